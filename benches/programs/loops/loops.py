"""Three nested integer loops around a branch."""


def main() -> None:
    size = 235
    total = 0
    for i in range(size):
        for j in range(size):
            for k in range(size):
                if i + j > k:
                    total += i * j - k
                else:
                    total -= 1
    print(total)


main()
