"""C--, as a student might write it. `None` is no value."""

import math
import re
import sys

import common
from cmm_syntax import Function, parse
from common import Break, Fault, Node, Return, Value


class Char(str):
    pass


class Array(list[Value]):
    def __init__(self, element: str, items: list[Value]) -> None:
        super().__init__(items)
        self.element = element


SCALAR_TYPES = {int: "int", float: "float", bool: "bool", Char: "char", str: "string"}
INPUTS = {"int": r"[+-]?[0-9]+", "float": r"[+-]?([0-9]*\.)?[0-9]+([eE][+-]?[0-9]+)?"}
MEMBERS = {"size": 0, "append": 1, "pop": 0, "conga": 1}


def type_of(value: Value) -> str:
    return value.element + "[]" if type(value) is Array else SCALAR_TYPES[type(value)]


def fitted(kind: str, value: Value) -> Value:
    if type_of(value) != kind:
        raise Fault("type", f"expected {kind}, found {type_of(value)}")
    return value


def rounded(value: Value) -> Value:
    if type(value) is not float or not abs(value) < 1e8:
        return value
    whole = math.floor(abs(value) * 1e7 + 0.5)
    if (whole + 0.5) / 1e7 <= abs(value):
        whole += 1
    return math.copysign(whole / 1e7, value) if whole else 0.0


def power(base: Value, exponent: Value) -> Value:
    if not (common.is_number(base) and common.is_number(exponent)):
        raise Fault("type", "** needs two numbers")
    if type(base) is type(exponent) is int:
        if exponent < 0:
            raise Fault("type", "the exponent is negative")
        return base**exponent
    base, exponent = common.to_float(base), common.to_float(exponent)
    try:
        return math.pow(base, exponent)
    except ValueError:
        return math.inf if base == 0 else math.nan
    except OverflowError:
        return -math.inf if base < 0 and exponent % 2 == 1 else math.inf


def equal(left: Value, right: Value) -> bool:
    if type(left) is type(right) is Array:
        return len(left) == len(right) and all(map(equal, left, right))
    if type(left) is type(right) is bool:
        return left == right
    return common.ordered("<=", left, right) and common.ordered(">=", left, right)


def binary(symbol: str, left: Value, right: Value) -> Value:
    if symbol in ("==", "!="):
        return equal(left, right) == (symbol == "==")
    if symbol in common.ORDER:
        return common.ordered(symbol, left, right)
    return rounded(power(left, right) if symbol == "**" else common.arithmetic(symbol, left, right))


def show(value: Value) -> str:
    if type(value) is Array:
        return "[" + ", ".join(map(show, value)) + "]"
    if type(value) is bool:
        return "true" if value else "false"
    return value if isinstance(value, str) else common.show_number(value)


def read(kind: str) -> Value:
    if kind not in ("int", "float", "string", "char"):
        raise Fault("type", f"{kind} cannot be read")
    line = common.read_line()
    if kind == "string":
        return line
    if kind == "char" and len(line) == 1:
        return Char(line)
    if kind == "char" or not re.fullmatch(INPUTS[kind], line.strip(" \t")):
        raise Fault("input", f"the line is no {kind}")
    return int(line) if kind == "int" else rounded(float(line))


def position(container: Value, index: Value) -> int:
    if type(container) not in (Array, str) or type(index) is not int:
        raise Fault("type", "this cannot be indexed so")
    if not 0 <= index < len(container):
        raise Fault("index", f"there is no position {index}")
    return index


def element(container: Value, index: Value) -> Value:
    index = position(container, index)
    value = container[index]
    return value if type(container) is Array else Char(value)


def ungrouped(node: Node) -> Node:
    return ungrouped(node[1]) if node[0] == "group" else node


class Evaluator:
    def __init__(self, functions: dict[str, Function]) -> None:
        self.functions = functions
        self.scopes: list[dict[str, Value]] = []
        self.result = "void"
        self.calls = 0

    def holder(self, name: str) -> dict[str, Value]:
        for scope in reversed(self.scopes):
            if name in scope:
                return scope
        raise Fault("name", f"there is no variable {name}")

    def block(self, statements: list[Node]) -> None:
        scopes = self.scopes
        scopes.append({})
        try:
            for statement in statements:
                self.statement(statement)
        finally:
            scopes.pop()

    def statement(self, node: Node) -> None:
        match node:
            case ("declare", kind, name, source):
                self.scopes[-1][name] = fitted(kind, self.value(source, kind))
            case ("assign", target, symbol, source):
                self.assign(target, symbol, source)
            case ("print", operand):
                common.write((show(self.value(operand)) if operand else "") + "\n")
            case ("if", branches, otherwise):
                for condition, body in branches:
                    if self.holds(condition):
                        self.block(body)
                        return
                self.block(otherwise)
            case ("while", condition, body):
                self.loop(condition, body, None)
            case ("for", first, condition, step, body):
                self.block([first, ("rounds", condition, body, step)])
            case ("rounds", condition, body, step):
                self.loop(condition, body, step)
            case ("break",):
                raise Break
            case ("return", result):
                raise Return(self.value(result, self.result) if result else None)
            case _:
                self.evaluate(node, "")

    def loop(self, condition: Node, body: list[Node], step: Node | None) -> None:
        while self.holds(condition):
            try:
                self.block(body)
            except Break:
                break
            if step:
                self.statement(step)

    def holds(self, condition: Node) -> bool:
        value = self.value(condition)
        if type(value) not in (bool, int, float):
            raise Fault("type", "a condition is a bool or a number")
        return bool(value)

    def assign(self, target: Node, symbol: str, source: Node) -> None:
        if target[0] == "variable":
            scope = self.holder(target[1])
            old = scope[target[1]]
            new = binary(symbol, old, self.value(source)) if symbol else self.value(source, type_of(old))
            scope[target[1]] = fitted(type_of(old), new)
            return
        array, index = self.value(target[1]), self.value(target[2])
        if symbol:
            new = binary(symbol, element(array, index), self.value(source))
        else:
            new = self.value(source, array.element if type(array) is Array else "")
        if type(array) is not Array:
            raise Fault("type", "only an array can be changed")
        index = position(array, index)
        array[index] = fitted(array.element, new)

    def value(self, node: Node, slot: str = "") -> Value:
        """`slot` is the type of the place for which it is the whole value."""
        value = self.evaluate(node, slot)
        if value is None:
            raise Fault("type", "the call has no value")
        return value

    def evaluate(self, node: Node, slot: str) -> Value:
        match node:
            case ("variable", name):
                return self.holder(name)[name]
            case ("binary", "&&", left, right):
                return self.holds(left) and self.holds(right)
            case ("binary", "||", left, right):
                return self.holds(left) or self.holds(right)
            case ("binary", symbol, left, right):
                return binary(symbol, self.value(left), self.value(right))
            case ("float", number):
                return rounded(number)
            case ("char", letter):
                return Char(letter)
            case ("group", inner):
                return self.evaluate(inner, slot)
            case ("negate", operand):
                return rounded(common.negate(self.value(operand)))
            case ("index", container, index):
                return element(self.value(container), self.value(index))
            case ("array", []):
                return Array(slot.removesuffix("[]") if slot.endswith("[]") else "int", [])
            case ("array", elements):
                items = [self.value(item) for item in elements]
                kind = type_of(items[0]).removesuffix("[]")
                return Array(kind, [fitted(kind, item) for item in items])
            case ("input",):
                return read(slot if slot not in ("", "void") else "int")
            case ("member", receiver, name, arguments):
                return self.member(ungrouped(receiver), name, arguments)
            case ("call", name, arguments):
                if name not in self.functions:
                    raise Fault("name", f"there is no function {name}")
                return self.call(self.functions[name], arguments)
        return node[1]

    def member(self, source: Node, name: str, arguments: list[Node]) -> Value:
        place = None
        if source[0] == "index":
            place = (self.value(source[1]), self.value(source[2]))
        receiver = element(*place) if place else self.value(source)
        slot = receiver.element if name == "append" and type(receiver) is Array else ""
        given = [self.value(argument, "" if number else slot) for number, argument in enumerate(arguments)]
        if name not in MEMBERS:
            raise Fault("name", f"there is no member {name}")
        if type(receiver) is not Array and not (type(receiver) is str and name in ("size", "conga")):
            raise Fault("type", f"{type_of(receiver)} has no {name}")
        if len(given) != MEMBERS[name]:
            raise Fault("arity", f"wrong number of arguments to {name}")
        if name == "size":
            return len(receiver)
        if type(receiver) is Array:
            return change_array(receiver, name, given)
        if not isinstance(given[0], str) or not (place or source[0] == "variable"):
            raise Fault("type", "conga adds a text to a variable")
        joined = str(receiver) + given[0]
        if place:
            place[0][position(*place)] = joined
        else:
            self.holder(source[1])[source[1]] = joined
        return None

    def call(self, function: Function, arguments: list[Node]) -> Value:
        slots = [kind for kind, _ in function.parameters] + [""] * len(arguments)
        given = [self.value(argument, slot) for argument, slot in zip(arguments, slots, strict=False)]
        if len(given) != len(function.parameters):
            raise Fault("arity", "wrong number of arguments")
        if self.calls == common.MAX_CALLS:
            raise Fault("limit", "too many nested calls")
        own = {name: fitted(kind, value) for (kind, name), value in zip(function.parameters, given, strict=False)}
        caller = (self.scopes, self.result)
        self.scopes, self.result = [own], function.result
        self.calls += 1
        result = None
        try:
            self.block(function.body)
        except Return as jump:
            result = jump.value
        self.calls -= 1
        self.scopes, self.result = caller
        if (result is None) != (function.result == "void"):
            raise Fault("type", "the function gives the wrong number of results")
        return result if result is None else fitted(function.result, result)


def change_array(array: Array, member: str, given: list[Value]) -> Value:
    if member == "pop":
        if not array:
            raise Fault("index", "the array is empty")
        return array.pop()
    if member == "append":
        array.append(fitted(array.element, given[0]))
    elif type(given[0]) is Array:
        array.extend([fitted(array.element, item) for item in given[0]])
    else:
        raise Fault("type", "conga adds an array to an array")
    return None


def run(source: str) -> None:
    functions, start = parse(source)
    Evaluator(functions).call(start, [])


def main() -> int:
    return common.run_file(run)


if __name__ == "__main__":
    sys.exit(main())
