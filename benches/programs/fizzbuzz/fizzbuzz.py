"""Printing a million lines."""

import sys


def main() -> None:
    write = sys.stdout.write
    for n in range(1, 1000001):
        if n % 15 == 0:
            write("FizzBuzz\n")
        elif n % 3 == 0:
            write("Fizz\n")
        elif n % 5 == 0:
            write("Buzz\n")
        else:
            write(f"{n}\n")


main()
