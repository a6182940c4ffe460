"""OpenJ's values and operators. Nil is `None`, an array is a list and a hash is a dict."""

import math
import operator
import re
from typing import Any

Value = Any

MAX_DEPTH = 2000
PLAIN = {"+": operator.add, "-": operator.sub, "*": operator.mul}
ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
QUOTED = str.maketrans({'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"})


class OpenJError(Exception):
    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind


def is_true(value: Value) -> bool:
    return value is not None and value is not False


def is_number(value: Value) -> bool:
    return type(value) in (int, float)


def deeper(depth: int) -> int:
    if depth > MAX_DEPTH:
        raise OpenJError("limit", "a container holds itself")
    return depth + 1


def binary(symbol: str, left: Value, right: Value) -> Value:
    if symbol in ("==", "!=", "<>"):
        return equal(left, right) == (symbol == "==")
    if symbol == "xor":
        return is_true(left) != is_true(right)
    if symbol in ORDER:
        if is_number(left) and is_number(right) or type(left) is type(right) is str:
            return ORDER[symbol](left, right)
        raise OpenJError("type", f"{symbol} compares two numbers or two strings")
    if symbol == "+" and type(left) is type(right) and type(left) in (str, list):
        return left + right
    left, right = number(left), number(right)
    if type(left) is type(right) is int:
        return on_integers(symbol, left, right)
    return on_floats(symbol, to_float(left), to_float(right))


def number(value: Value) -> Value:
    if value is not None and not is_number(value):
        raise OpenJError("type", "arithmetic needs numbers")
    return 0 if value is None else value


def to_float(value: float) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def on_integers(symbol: str, left: int, right: int) -> Value:
    if symbol in PLAIN:
        return PLAIN[symbol](left, right)
    if right == 0:
        raise OpenJError("zero-division", "division by zero")
    if symbol == "%":
        return left % right
    return to_float(left) / to_float(right) if left % right and left < right else left // right


def on_floats(symbol: str, left: float, right: float) -> Value:
    if symbol in PLAIN:
        return PLAIN[symbol](left, right)
    if symbol == "/":
        return left / right if right else left * math.copysign(math.inf, right)
    if right == 0 or math.isinf(left):
        return math.nan
    rest = math.fmod(left, right)
    return rest + right if rest and (rest < 0) != (right < 0) else rest


def equal(left: Value, right: Value, depth: int = 0) -> bool:
    if type(left) is type(right) is list:
        return len(left) == len(right) and all(equal(a, b, deeper(depth)) for a, b in zip(left, right, strict=True))
    if type(left) is type(right) is dict:
        return left.keys() == right.keys() and all(equal(left[k], right[k], deeper(depth)) for k in left)
    return (type(left) is type(right) or is_number(left) and is_number(right)) and bool(left == right)


def checked(container: Value, key: Value) -> Value:
    """Returns `key`, if `container` can be indexed with it."""
    if type(container) is dict and type(key) in (int, str):
        return key
    if type(container) not in (list, str) or type(key) is not int:
        raise OpenJError("type", "this value cannot be indexed with this key")
    if not 0 <= key < len(container):
        raise OpenJError("index", f"there is no position {key}")
    return key


def load(container: Value, key: Value) -> Value:
    checked(container, key)
    return container.get(key) if type(container) is dict else container[key]


def store(container: Value, key: Value, value: Value) -> None:
    if type(container) is str:
        raise OpenJError("type", "a string cannot be changed")
    container[checked(container, key)] = value


def lines(value: Value, depth: int = 0) -> str:
    """What `print` writes."""
    if type(value) is list:
        return "".join([lines(element, deeper(depth)) for element in value])
    text: str = value if type(value) is str else inspect(value, depth)
    return text if text.endswith("\n") else text + "\n"


def inspect(value: Value, depth: int) -> str:
    if type(value) is list:
        return "[" + ", ".join([inspect(element, deeper(depth)) for element in value]) + "]"
    if type(value) is dict:
        entries = [f"{inspect(key, depth)}=>{inspect(value[key], deeper(depth))}" for key in value]
        return "{" + ", ".join(entries) + "}"
    if type(value) is str:
        return '"' + value.translate(QUOTED) + '"'
    if type(value) is float:
        return show_float(value)
    return "nil" if value is None else str(value).lower()


def show_float(value: float) -> str:
    if not math.isfinite(value):
        return {"inf": "Infinity", "-inf": "-Infinity", "nan": "NaN"}[repr(value)]
    digits, _, exponent = repr(value).partition("e")
    if not exponent and abs(value) >= 1e15 and value.is_integer():
        digits, _, exponent = f"{value:.15e}".partition("e")
        digits = digits.rstrip("0").rstrip(".")
    digits += "" if "." in digits else ".0"
    return f"{digits}e{exponent}" if exponent else digits


def from_input(line: str) -> Value:
    word = line.strip(" \t")
    if re.fullmatch(r"[+-]?[0-9]+", word):
        return int(word)
    return float(word) if re.fullmatch(r"[+-]?([0-9]+|[0-9]*\.[0-9]+)([eE][+-]?[0-9]+)?", word) else line
