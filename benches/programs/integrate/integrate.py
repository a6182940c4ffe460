"""Float arithmetic in one flat loop: pi by the midpoint rule."""


def main() -> None:
    slices = 8000000
    total = 0.0
    for i in range(slices):
        x = (i + 0.5) / slices
        total += 4.0 / (1.0 + x * x)
    print(total / slices)


main()
