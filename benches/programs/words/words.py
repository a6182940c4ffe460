"""Building one long text, then scanning it a character at a time."""


def main() -> None:
    text = "".join(["answer " if i % 3 == 0 else "key " for i in range(800000)])
    words = vowels = 0
    for letter in text:
        if letter == " ":
            words += 1
        elif letter in "ae":
            vowels += 1
    print(words)
    print(vowels)


main()
