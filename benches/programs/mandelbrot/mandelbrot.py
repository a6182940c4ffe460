"""Float arithmetic: the steps that the points of a grid take to escape."""


def escape_time(cx: float, cy: float) -> int:
    x = y = 0.0
    for step in range(100):
        xx, yy = x * x, y * y
        if xx + yy > 4.0:
            return step
        y = 2.0 * x * y + cy
        x = xx - yy + cx
    return 100


def main() -> None:
    size = 400
    total = 0
    for row in range(size):
        for column in range(size):
            total += escape_time(3.0 * column / size - 2.0, 2.0 * row / size - 1.0)
    print(total)


main()
