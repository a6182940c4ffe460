"""Building and comparing short strings: additive Roman numerals."""


def numeral(n: int) -> str:
    text = ""
    while n >= 1000:
        text += "M"
        n -= 1000
    while n >= 100:
        text += "C"
        n -= 100
    while n >= 10:
        text += "X"
        n -= 10
    while n >= 1:
        text += "I"
        n -= 1
    return text


def main() -> None:
    rises = 0
    previous = ""
    for _ in range(50):
        for n in range(1, 4000):
            text = numeral(n)
            if text > previous:
                rises += 1
            previous = text
    print(rises)
    print(previous)


main()
