"""Walks the tree. A statement gives `None` to go on, `BREAK`, or the results of a `return`."""

import sys
from collections import defaultdict

import values
from syntax import Function, Node
from values import OpenJError, Value, is_true

MAX_CALLS = 20_000
BREAK: list[Value] = []


class Evaluator:
    def __init__(self, functions: dict[str, Function]) -> None:
        self.functions = functions
        # Every name has a stack of the live scopes that hold it, so a read is quick at any depth.
        self.holders: defaultdict[str, list[dict[str, Value]]] = defaultdict(list)
        self.own_scopes: list[dict[str, Value]] = []
        self.globals: dict[str, Value] = {}
        self.calls = 0

    def call(self, name: str, arguments: list[Node]) -> list[Value]:
        if name not in self.functions:
            raise OpenJError("name", f"there is no function {name}")
        parameters, body = self.functions[name]
        given = [self.value(argument) for argument in arguments]
        if len(given) != len(parameters):
            raise OpenJError("arity", f"{name} takes {len(parameters)} arguments")
        if self.calls == MAX_CALLS:
            raise OpenJError("limit", "too many nested calls")
        callers, self.own_scopes, self.calls = self.own_scopes, [{}], self.calls + 1
        for parameter, value in zip(parameters, given, strict=True):
            self.create(parameter, value)
        results = self.block(body)
        self.leave_scope()
        self.own_scopes, self.calls = callers, self.calls - 1
        return results or []

    def leave_scope(self) -> None:
        for name in self.own_scopes.pop():
            self.holders[name].pop()

    def read(self, name: str) -> Value:
        holders = self.holders[name]
        return holders[-1][name] if holders else self.globals.get(name.removeprefix("@"))

    def create(self, name: str, value: Value) -> None:
        scope = self.globals if name[0] == "@" else self.own_scopes[-1]
        if scope is not self.globals and name not in scope:
            self.holders[name].append(scope)
        scope[name.removeprefix("@")] = value

    def assign(self, name: str, value: Value) -> None:
        for scope in reversed(self.own_scopes):
            if name in scope:
                scope[name] = value
                return
        self.create(name, value)

    def block(self, statements: list[Node]) -> list[Value] | None:
        for statement in statements:
            if (jump := self.statement(statement)) is not None:
                return jump
        return None

    def statement(self, node: Node) -> list[Value] | None:
        match node:
            case ("if", branches, otherwise):
                for condition, body in branches:
                    if is_true(self.value(condition)):
                        return self.block(body)
                return self.block(otherwise)
            case ("while", condition, body, step):
                return self.loop(condition, body, step)
            case ("for", first, loop):
                self.own_scopes.append({})
                self.start_loop(first)
                jump = self.statement(loop)
                self.leave_scope()
                return jump
            case ("break",):
                return BREAK
            case ("return", results):
                return [self.value(result) for result in results]
            case ("print", operands):
                sys.stdout.buffer.write((values.lines(self.results(*operands)) if operands else "\n").encode())
            case ("spread", names, call):
                for name, value in self.spread(names, call):
                    self.assign(name, value)
            case _:
                self.value(node)
        return None

    def start_loop(self, first: Node | None) -> None:
        match first:
            case ("assign", ("variable", name), source):
                self.create(name, self.value(source))
            case ("spread", names, call):
                for name, value in self.spread(names, call):
                    self.create(name, value)
            case tuple():
                self.value(first)

    def loop(self, condition: Node, body: list[Node], step: Node | None) -> list[Value] | None:
        while is_true(self.value(condition)):
            if (jump := self.block(body)) is not None:
                return None if jump is BREAK else jump
            if step:
                self.statement(step)
        return None

    def results(self, node: Node) -> list[Value]:
        return (self.call(node[1], node[2]) or [None]) if node[0] == "call" else [self.value(node)]

    def spread(self, names: list[str], call: Node) -> list[tuple[str, Value]]:
        return list(zip(names, self.results(call) + [None] * len(names), strict=False))

    def value(self, node: Node) -> Value:
        match node:
            case ("constant", value):
                return value
            case ("variable", name):
                return self.read(name)
            case ("chain", first, rest):
                return self.chain(self.value(first), rest)
            case ("call", _, _):
                return self.results(node)[0]
            case ("assign" | "step", target, change):
                return self.update(target, change)
            case ("index", container, key):
                return values.load(self.value(container), self.value(key))
            case ("group", inner):
                return self.value(inner)
            case ("not", operand):
                return not is_true(self.value(operand))
            case ("negate", operand):
                return -values.number(self.value(operand))
            case ("array", elements):
                return [self.value(element) for element in elements]
            case ("hash", entries):
                table: dict[Value, Value] = {}
                for key, value in entries:
                    values.store(table, self.value(key), self.value(value))
                return table
        return read_input()

    def chain(self, left: Value, rest: list[tuple[str, Node]]) -> Value:
        for symbol, right in rest:
            if symbol == "and":
                left = is_true(left) and is_true(self.value(right))
            elif symbol == "or":
                left = is_true(left) or is_true(self.value(right))
            else:
                left = values.binary(symbol, left, self.value(right))
        return left

    def update(self, target: Node, change: Node | str) -> Value:
        """`change` is the right side of `=`, or the sign of `++` or `--`."""
        place = (self.value(target[1]), self.value(target[2])) if target[0] == "index" else None
        if isinstance(change, str):
            value = values.binary(change, values.load(*place) if place else self.read(target[1]), 1)
        else:
            value = self.value(change)
        if place:
            values.store(*place, value)
        else:
            self.assign(target[1], value)
        return value


def read_input() -> Value:
    line = sys.stdin.buffer.readline().decode(errors="replace")
    if not line:
        raise OpenJError("input", "there is no line left to read")
    return values.from_input(line.removesuffix("\r\n").removesuffix("\n"))
