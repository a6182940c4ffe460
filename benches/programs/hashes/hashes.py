"""Hash lookups: a tally of scattered integer keys."""


def main() -> None:
    tally: dict[int, int] = {}
    most = 0
    seed = 1
    for _ in range(4000000):
        seed = seed * 16807 % 2147483647
        key = seed % 20000 * 7919
        tally[key] = count = tally.get(key, 0) + 1
        if count > most:  # noqa: PLR1730 (a call of max is slower)
            most = count
    print(len(tally))
    print(most)


main()
