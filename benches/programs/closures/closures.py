"""Making, composing and calling closures."""

from collections.abc import Callable

Step = Callable[[int], int]


def adder(amount: int) -> Step:
    return lambda n: n + amount


def compose(first: Step, second: Step) -> Step:
    return lambda n: second(first(n))


def double(n: int) -> int:
    return n * 2


def main() -> None:
    total = 0
    for i in range(600000):
        shift = compose(adder(i), double)
        total += shift(1) + shift(2)
    print(total)


main()
