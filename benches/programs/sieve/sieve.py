"""Filling and striding through a list: the sieve of Eratosthenes, several times over."""


def main() -> None:
    limit = 250000
    count = 0
    for _ in range(26):
        composite = [False] * limit
        for n in range(2, limit):
            if not composite[n]:
                count += 1
                for multiple in range(n * n, limit, n):
                    composite[multiple] = True
    print(count)


main()
