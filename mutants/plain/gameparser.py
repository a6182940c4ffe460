"""Gameparser, as a student might write it, for output that is no terminal. Nil is `None`."""

import re
import sys
from dataclasses import dataclass

import common
from common import Break, Fault, Node, Value
from gameparser_syntax import parse

QUOTED = str.maketrans({'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t"})
ARITIES = {
    "write": (0, 1),
    "read": (0, 1),
    "str": (1,),
    "wait": (1,),
    "cls": (0,),
    "append": (1,),
    "insert": (2,),
    "remove": (0, 1),
}
# The variables of a call or an event, and then one table for each `for` that is running there.
Scopes = list[dict[str, Value]]


@dataclass(eq=False)
class Object:
    prop: str
    members: dict[str, Value]


def of_type(kind: type, value: Value) -> Value:
    if type(value) is not kind:
        raise Fault("type", f"expected {kind.__name__}")
    return value


def text(value: Value, within: tuple[int, ...] = ()) -> str:
    if type(value) is list:
        if id(value) in within:
            return "[...]"
        return "[" + ", ".join([text(item, (*within, id(value))) for item in value]) + "]"
    if value is None:
        return "nil" if within else ""
    if type(value) is str:
        return '"' + value.translate(QUOTED) + '"' if within else value
    if type(value) is Object:
        return f"#<{value.prop}>"
    return str(value).lower()


def write(value: Value, within: tuple[int, ...] = ()) -> None:
    if type(value) is list and id(value) not in within:
        for item in value:
            write(item, (*within, id(value)))
        return
    line = "[...]" if type(value) is list else text(value)
    common.write(line if line.endswith("\n") else line + "\n")


def equal(left: Value, right: Value) -> bool:
    if type(left) is type(right) is list:
        return left is right or (len(left) == len(right) and all(map(equal, left, right)))
    return common.equal(left, right)


def matches(subject: Value, case: Value) -> bool:
    if type(subject) is str and type(case) is int:
        number = re.match(r"[ \t]*[+-]?[0-9]+", subject)
        return bool(number and int(number[0]) == case)
    return equal(subject, case)


def is_true(value: Value) -> bool:
    return value is not False and value is not None


def binary(symbol: str, left: Value, right: Value) -> Value:
    if symbol in ("==", "!="):
        return equal(left, right) == (symbol == "==")
    if symbol in common.ORDER:
        return common.ordered(symbol, left, right)
    if symbol == "<<":
        return method("append", left, [right])
    if symbol == "+" and type(left) is type(right) and type(left) in (str, list):
        return left + right
    if symbol == "*" and type(left) in (str, list) and type(right) is int:
        return common.repeat(left, right)
    if symbol == "-" and type(left) is type(right) is list:
        return [item for item in left if not any(equal(item, other) for other in right)]
    return common.arithmetic(symbol, left, right)


def position(sequence: Value, index: Value) -> int:
    if type(sequence) not in (list, str):
        raise Fault("type", "only a list or a string has positions")
    if not -len(sequence) <= of_type(int, index) < len(sequence):
        raise Fault("index", f"there is no position {index}")
    return int(index)


def check_arity(name: str, given: list[Value]) -> None:
    if len(given) not in ARITIES[name]:
        raise Fault("arity", f"wrong number of arguments to {name}")


def method(name: str, receiver: Value, given: list[Value]) -> Value:
    check_arity(name, given)
    items = of_type(list, receiver)
    if name == "remove":
        return items.pop(position(items, given[0] if given else -1))
    if name == "append":
        items.append(given[0])
    elif 0 <= of_type(int, given[0]) <= len(items):
        items.insert(given[0], given[1])
    else:
        raise Fault("index", f"nothing can be put at {given[0]}")
    return items


def built_in(name: str, given: list[Value]) -> Value:
    check_arity(name, given)
    if name == "str":
        return text(given[0])
    if name == "wait" and of_type(int, given[0]) < 0:
        raise Fault("type", "the time is negative")
    if name == "write" or (name == "read" and given):
        write(given[0] if given else "")
    return common.read_line() if name == "read" else None


def numbers(first: int, last: int, is_inclusive: bool) -> list[int]:
    step = 1 if first <= last else -1
    return list(range(first, last + step if is_inclusive else last, step))


class Evaluator:
    def __init__(self, definitions: dict[tuple[str, str], Node]) -> None:
        self.definitions = definitions
        self.globals: dict[str, Value] = {}
        self.events: dict[str, dict[str, Value]] = {}
        self.calls = 0

    def holder(self, name: str, scopes: Scopes) -> dict[str, Value]:
        if name.startswith("$"):
            return self.globals
        return next((scope for scope in reversed(scopes) if name in scope), scopes[0])

    def block(self, statements: list[Node], scopes: Scopes) -> Value:
        value = None
        for statement in statements:
            value = self.statement(statement, scopes)
        return value

    def statement(self, node: Node, scopes: Scopes) -> Value:
        match node:
            case ("assign", target, source):
                return self.assign(target, source, scopes)
            case ("if", condition, body, otherwise):
                return self.block(body if of_type(bool, self.value(condition, scopes)) else otherwise, scopes)
            case ("switch", source, cases):
                subject = self.value(source, scopes)
                for case, body in cases:
                    if matches(subject, self.value(case, scopes)):
                        return self.block(body, scopes)
            case ("while", condition, body):
                while of_type(bool, self.value(condition, scopes)) and self.goes_on(body, scopes):
                    pass
            case ("for", name, source, body):
                for item in of_type(list, self.value(source, scopes)):
                    if not self.goes_on(body, [*scopes, {name: item}]):
                        break
            case ("break",):
                raise Break
            case _:
                return self.value(node, scopes)
        return None

    def goes_on(self, body: list[Node], scopes: Scopes) -> bool:
        try:
            self.block(body, scopes)
        except Break:
            return False
        return True

    def assign(self, target: Node, source: Node, scopes: Scopes) -> Value:
        if target[0] == "variable":
            value = self.value(source, scopes)
            self.holder(target[1], scopes)[target[1]] = value
        elif target[0] == "index":
            items, index, value = self.values([target[1], target[2], source], scopes)
            of_type(list, items)[position(items, index)] = value
        else:
            owner, value = self.values([target[1], source], scopes)
            of_type(Object, owner).members[target[2]] = value
        return value

    def values(self, nodes: list[Node], scopes: Scopes) -> list[Value]:
        return [self.value(node, scopes) for node in nodes]

    def value(self, node: Node, scopes: Scopes) -> Value:
        match node:
            case ("constant", value):
                return value
            case ("variable", name):
                return look_up(self.holder(name, scopes), name)
            case ("binary", "and" | "or" as symbol, left, right):
                value = self.value(left, scopes)
                return value if is_true(value) == (symbol == "or") else self.value(right, scopes)
            case ("binary", symbol, left, right):
                return binary(symbol, self.value(left, scopes), self.value(right, scopes))
            case ("not", operand):
                return not is_true(self.value(operand, scopes))
            case ("sign", sign, operand):
                negated = common.negate(self.value(operand, scopes))
                return negated if sign == "-" else -negated
            case ("list", items):
                return self.values(items, scopes)
            case ("range", dots, first, last):
                first, last = self.values([first, last], scopes)
                return numbers(of_type(int, first), of_type(int, last), dots == "..")
            case ("index", source, index):
                sequence, index = self.values([source, index], scopes)
                index = position(sequence, index)
                return sequence[index]
            case ("len", source):
                value = self.value(source, scopes)
                return len(value if type(value) is str else of_type(list, value))
            case ("member", source, name):
                return look_up(of_type(Object, self.value(source, scopes)).members, name)
            case ("method", source, name, arguments):
                return method(name, self.value(source, scopes), self.values(arguments, scopes))
            case ("built-in", name, arguments):
                return built_in(name, self.values(arguments, scopes))
            case ("call", name, arguments):
                return self.call("def", name, self.values(arguments, scopes))
            case ("new", name, arguments):
                return self.call("prop", name, self.values(arguments, scopes))
            case ("load", name, picture):
                if picture and not of_type(str, self.value(picture, scopes)).endswith((".jpg", ".png")):
                    raise Fault("type", "that is no picture")
                return self.load(name)
        return self.value(node[1], scopes)

    def definition(self, kind: str, name: str) -> Node:
        if (kind, name) not in self.definitions:
            raise Fault("name", f"there is no {kind} {name}")
        return self.definitions[kind, name]

    def deeper(self, body: list[Node], variables: dict[str, Value]) -> Value:
        if self.calls == common.MAX_CALLS:
            raise Fault("limit", "too many nested calls")
        self.calls += 1
        value = self.block(body, [variables])
        self.calls -= 1
        return value

    def call(self, kind: str, name: str, given: list[Value]) -> Value:
        parameters, body = self.definition(kind, name)
        if len(given) != len(parameters):
            raise Fault("arity", f"wrong number of arguments to {name}")
        own = dict(zip(parameters, given, strict=False))
        value = self.deeper(body, own)
        if kind == "prop":
            return Object(name, {member: own[member] for member in own if member not in parameters})
        return value

    def load(self, name: str) -> bool:
        init, body = self.definition("event", name)
        if name not in self.events:
            self.events[name] = {}
            self.deeper(init, self.events[name])
        self.deeper(body, self.events[name])
        return True


def look_up(variables: dict[str, Value], name: str) -> Value:
    if name not in variables:
        raise Fault("name", f"there is no {name}")
    return variables[name]


def run(source: str) -> Value:
    statements, definitions = parse(source)
    return Evaluator(definitions).block(statements, [{}])


def main() -> int:
    return common.run_file(run)


if __name__ == "__main__":
    sys.exit(main())
