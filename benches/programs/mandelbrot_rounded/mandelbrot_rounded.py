"""The Mandelbrot program with C--'s floats, rounded after each operation."""

from math import floor


def rounded(x: float) -> float:
    a = abs(x)
    if a >= 1e8:
        return x
    n = floor(a * 1e7 + 0.5)
    if (n + 0.5) / 1e7 <= a:
        n += 1
    return -n / 1e7 if x < 0.0 else n / 1e7


def escape_time(cx: float, cy: float) -> int:
    x = y = 0.0
    for step in range(100):
        xx, yy = rounded(x * x), rounded(y * y)
        if rounded(xx + yy) > 4.0:
            return step
        y = rounded(rounded(rounded(2.0 * x) * y) + cy)
        x = rounded(rounded(xx - yy) + cx)
    return 100


def main() -> None:
    size = 110
    total = 0
    for row in range(size):
        for column in range(size):
            cx = rounded(rounded(rounded(3.0 * column) / size) - 2.0)
            cy = rounded(rounded(rounded(2.0 * row) / size) - 1.0)
            total += escape_time(cx, cy)
    print(total)


main()
