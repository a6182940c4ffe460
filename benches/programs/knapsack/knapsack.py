"""A dynamic-programming table: the best load for every capacity."""


def main() -> None:
    capacity = 17000
    best = [0] * (capacity + 1)
    for item in range(1, 501):
        weight = item * 37 % 211 + 1
        worth = item * 91 % 503 + 1
        for room in range(capacity, weight - 1, -1):
            packed = best[room - weight] + worth
            if packed > best[room]:  # noqa: PLR1730 (a call of max is slower)
                best[room] = packed
    print(best[capacity])


main()
