"""The midpoint rule with C--'s floats, rounded after each operation."""

from math import floor


def rounded(x: float) -> float:
    a = abs(x)
    if a >= 1e8:
        return x
    n = floor(a * 1e7 + 0.5)
    if (n + 0.5) / 1e7 <= a:
        n += 1
    return -n / 1e7 if x < 0.0 else n / 1e7


def main() -> None:
    slices = 500000
    total = 0.0
    for i in range(slices):
        x = rounded(rounded(i + 0.5) / slices)
        total = rounded(total + rounded(4.0 / rounded(1.0 + rounded(x * x))))
    print(total)


main()
