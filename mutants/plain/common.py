"""What the plain interpreters share: errors, tokens, numbers, and running a file."""

import math
import operator
import re
import sys
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

Value = Any
Node = tuple[Any, ...]

MAX_CALLS = 12_000
PLAIN = {"+": operator.add, "-": operator.sub, "*": operator.mul}
ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


class Fault(Exception):
    def __init__(self, kind: str, message: str) -> None:
        super().__init__(f"error[{kind}]: {message}")


class Return(Exception):
    def __init__(self, value: Value) -> None:
        self.value = value


class Break(Exception):
    pass


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def tokenize(source: str, pattern: re.Pattern[str], keywords: set[str]) -> list[Token]:
    """The kind of a keyword or a symbol is its text, and that of any other token its group's name."""
    tokens, position, line = [], 0, 1
    while position < len(source):
        found = pattern.match(source, position)
        if not found:
            raise Fault("syntax", f"line {line}: unexpected character {source[position]!r}")
        kind, text, position = str(found.lastgroup), found[0], found.end()
        if kind != "space":
            tokens.append(Token(text if kind == "symbol" or text in keywords else kind, text, line))
        line += text.count("\n")
    return [*tokens, Token("eof", "the end of the file", line)]


class Cursor:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.position = 0

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[min(self.position + ahead, len(self.tokens) - 1)].kind

    def accept(self, *kinds: str) -> Token | None:
        if self.peek() not in kinds:
            return None
        self.position += 1
        return self.tokens[self.position - 1]

    def expect(self, *kinds: str) -> Token:
        if token := self.accept(*kinds):
            return token
        raise self.unexpected()

    def unexpected(self) -> Fault:
        token = self.tokens[min(self.position, len(self.tokens) - 1)]
        return Fault("syntax", f"line {token.line}: unexpected {token.text!r}")

    def items(self, item: Callable[[], Any], close: str) -> list[Any]:
        items: list[Any] = []
        while not self.accept(close):
            if items:
                self.expect(",")
            items.append(item())
        return items

    def left(self, operand: Callable[[], Node], *symbols: str) -> Node:
        node = operand()
        while token := self.accept(*symbols):
            node = ("binary", token.kind, node, operand())
        return node

    def name(self) -> str:
        return self.expect("name").text


def is_number(value: Value) -> bool:
    return type(value) in (int, float)


def to_float(value: float) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def arithmetic(symbol: str, left: Value, right: Value) -> Value:
    if not (is_number(left) and is_number(right)):
        raise Fault("type", f"{symbol} needs two numbers")
    if type(left) is type(right) is int:
        if symbol in PLAIN:
            return PLAIN[symbol](left, right)
        if right == 0:
            raise Fault("zero-division", "division by zero")
        return left // right if symbol == "/" else left % right
    left, right = to_float(left), to_float(right)
    if symbol in PLAIN:
        return PLAIN[symbol](left, right)
    if symbol == "/":
        return left / right if right else left * math.copysign(math.inf, right)
    return left % right if right else math.nan


def negate(value: Value) -> Value:
    if not is_number(value):
        raise Fault("type", "a sign needs a number")
    return -value


def repeat(sequence: Value, count: int) -> Value:
    if count < 0:
        raise Fault("type", "the count is negative")
    return sequence * (count if sequence else 0)


def ordered(symbol: str, left: Value, right: Value) -> bool:
    if (is_number(left) and is_number(right)) or (isinstance(left, str) and isinstance(right, str)):
        return bool(ORDER[symbol](left, right))
    raise Fault("type", f"{symbol} needs two numbers or two strings")


def equal(left: Value, right: Value) -> bool:
    return (type(left) is type(right) or (is_number(left) and is_number(right))) and bool(left == right)


def show_number(value: float) -> str:
    if type(value) is int:
        return str(value)
    if not math.isfinite(value):
        return {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}[repr(value)]
    digits, _, exponent = repr(value).partition("e")
    if not exponent and abs(value) >= 1e15 and value.is_integer():
        digits, _, exponent = f"{value:.15e}".partition("e")
        digits = digits.rstrip("0").rstrip(".")
    digits += "" if "." in digits else ".0"
    return f"{digits}e{exponent}" if exponent else digits


def write(text: str) -> None:
    sys.stdout.buffer.write(text.encode())


def read_line() -> str:
    line = sys.stdin.buffer.readline().decode(errors="replace")
    if not line:
        raise Fault("input", "there is no line left to read")
    return line.removesuffix("\r\n").removesuffix("\n")


def read_source(path: str) -> str:
    with open(path, "rb") as file:
        data = file.read()
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def run_file(run: Callable[[str], object]) -> int:
    """Gives the exit status."""
    statuses = []

    def work() -> None:
        try:
            run(read_source(sys.argv[1]))
            statuses.append(0)
        except Fault as fault:
            print(fault, file=sys.stderr)
        except (RecursionError, MemoryError):
            print(Fault("limit", "the program is too deep or too large"), file=sys.stderr)

    sys.set_int_max_str_digits(0)
    # Python's own stack is too small for the 10,000 calls that the languages promise.
    sys.setrecursionlimit(200_000)
    threading.stack_size(256 << 20)
    thread = threading.Thread(target=work)
    thread.start()
    thread.join()
    return statuses[0] if statuses else 1
