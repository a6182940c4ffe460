"""The start of an OpenJ interpreter. Its lexer never gets past a blank."""

import sys


def tokenize(source: str) -> list[str]:
    tokens, position = [], 0
    while position < len(source):
        if source[position].isspace():
            continue
        tokens.append(source[position])
        position += 1
    return tokens


with open(sys.argv[1], encoding="utf-8") as file:
    print(tokenize(file.read()))
