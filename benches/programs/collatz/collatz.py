"""Integer division and unpredictable branches: the longest Collatz chain."""


def chain_length(n: int) -> int:
    steps = 0
    while n != 1:
        n = n // 2 if n % 2 == 0 else 3 * n + 1
        steps += 1
    return steps


def main() -> None:
    longest, best = 0, 1
    for start in range(1, 80000 + 1):
        steps = chain_length(start)
        if steps > longest:
            longest, best = steps, start
    print(best)
    print(longest)


main()
