"""Dunder, as a student might write it. Nil is `None`."""

import re
import sys
from dataclasses import dataclass

import common
from common import COMPARISONS, Cursor, Fault, Node, Return, Token, Value

TOKEN = re.compile(
    r"""(?P<space>[ \t]+|(?:\#|//)[^\n]*|/\*[\s\S]*?\*/(?:(?:(?!/\*)[\s\S])*\*/)?)
      | (?P<newline>\n)
      | (?P<number>(?:[0-9]*\.)?[0-9]+(?![A-Za-z0-9_.]))
      | (?P<name>[a-z][A-Za-z0-9_]*|_[A-Za-z0-9_]+)
      | (?P<string>"[^"]*"|'[^']*')
      | (?P<symbol>==|!=|<=|>=|/(?!\*)|[-+*=<>(){}|,;])""",
    re.VERBOSE,
)
KEYWORDS = {"def", "else", "false", "if", "print", "return", "true", "while"}
CARRY_ON = ("else", "+", "-", "*", "/", "=", ",", "|", "{", *COMPARISONS)


def without_spare_newlines(tokens: list[Token]) -> list[Token]:
    kept: list[Token] = []
    brackets = []
    for token in tokens:
        if token.kind in ("(", "{"):
            brackets.append(token.kind)
        elif token.kind in (")", "}") and brackets:
            brackets.pop()
        while token.kind == "else" and kept and kept[-1].kind == "newline":
            kept.pop()
        is_spare = brackets[-1:] == ["("] or (kept and kept[-1].kind in CARRY_ON)
        if token.kind != "newline" or not is_spare:
            kept.append(token)
    return kept


class Parser(Cursor):
    def statements(self, close: str) -> list[Node]:
        statements: list[Node] = []
        while True:
            while self.accept("newline", ";"):
                pass
            if self.accept(close):
                return statements
            if close == "end" and self.peek() == "name" and self.tokens[self.position].text == "end":
                self.name()
                return statements
            statements.append(self.statement())
            if self.peek() not in ("newline", ";", close):
                raise self.unexpected()

    def block(self) -> list[Node]:
        while self.accept("newline"):
            pass
        self.expect("{")
        return self.statements("}")

    def statement(self) -> Node:
        if self.accept("print"):
            return ("print", self.expression())
        if self.accept("return"):
            is_bare = self.peek() in ("newline", ";", "}", "eof")
            return ("return", ("constant", None) if is_bare else self.expression())
        if self.accept("if"):
            return self.branch()
        if self.accept("while"):
            return ("while", self.condition(), self.block())
        if self.accept("def"):
            return self.definition()
        node = self.expression()
        return ("bare", node) if node[0] == "variable" else node

    def condition(self) -> Node:
        self.expect("(")
        node = self.expression()
        self.expect(")")
        return node

    def branch(self) -> Node:
        condition, body = self.condition(), self.block()
        if not self.accept("else"):
            return ("if", condition, body, [])
        return ("if", condition, body, [self.branch()] if self.accept("if") else self.block())

    def definition(self) -> Node:
        name = self.name()
        self.expect("(")
        parameters = self.items(self.name, ")")
        ahead = 0
        while self.peek(ahead) == "newline":
            ahead += 1
        body = self.statements("end") if ahead and self.peek(ahead) != "{" else self.block()
        return ("assign", name, ("lambda", parameters, body))

    def expression(self) -> Node:
        if self.peek() == "name" and self.peek(1) == "=":
            name = self.name()
            self.expect("=")
            return ("assign", name, self.expression())
        return self.left(self.sum, *COMPARISONS)

    def sum(self) -> Node:
        return self.left(self.term, "+", "-")

    def term(self) -> Node:
        return self.left(self.unary, "*", "/")

    def unary(self) -> Node:
        if sign := self.accept("+", "-"):
            return ("sign", sign.kind, self.unary())
        node = self.primary()
        while self.accept("("):
            node = ("call", node, self.items(self.expression, ")"))
        return node

    def primary(self) -> Node:
        if self.peek() == "(":
            return ("group", self.condition())
        if self.accept("{"):
            self.expect("|")
            return ("lambda", self.items(self.name, "|"), self.statements("}"))
        kind, text, _ = self.expect("number", "string", "true", "false", "name")
        if kind == "number":
            return ("constant", float(text) if "." in text else int(text))
        if kind == "name":
            return ("variable", text)
        return ("constant", text[1:-1] if kind == "string" else kind == "true")


class Scope:
    def __init__(self, outer: "Scope | None", is_call: bool) -> None:
        self.names: dict[str, Value] = {}
        self.outer = outer
        self.is_call = is_call

    def holder(self, name: str) -> "Scope | None":
        scope: Scope | None = self
        while scope and name not in scope.names:
            scope = scope.outer
        return scope

    def read(self, name: str) -> Value:
        holder = self.holder(name)
        return holder.names[name] if holder else False

    def assign(self, name: str, value: Value) -> None:
        scope = self
        while name not in scope.names and scope.outer and not scope.is_call:
            scope = scope.outer
        (scope if name in scope.names else self).names[name] = value


@dataclass(eq=False)
class Function:
    parameters: list[str]
    body: list[Node]
    scope: Scope


def is_true(value: Value) -> bool:
    return value is not False and value is not None


def show(value: Value) -> str:
    if value is None:
        return ""
    if type(value) is bool:
        return "true" if value else "false"
    if type(value) is Function:
        return "<function>"
    return value if type(value) is str else common.show_number(value)


def binary(symbol: str, left: Value, right: Value) -> Value:
    if symbol in ("==", "!="):
        return common.equal(left, right) == (symbol == "==")
    if symbol in common.ORDER:
        return common.ordered(symbol, left, right)
    if symbol == "+" and type(left) is type(right) is str:
        return left + right
    if symbol == "*" and type(left) is str and type(right) is int:
        return common.repeat(left, right)
    return common.arithmetic(symbol, left, right)


class Evaluator:
    def __init__(self) -> None:
        self.calls = 0

    def block(self, statements: list[Node], scope: Scope) -> Value:
        value = None
        for statement in statements:
            value = self.value(statement, scope)
        return value

    def value(self, node: Node, scope: Scope) -> Value:
        match node:
            case ("constant", value):
                return value
            case ("variable", name):
                return scope.read(name)
            case ("binary", symbol, left, right):
                return binary(symbol, self.value(left, scope), self.value(right, scope))
            case ("assign", name, source):
                value = self.value(source, scope)
                scope.assign(name, value)
                return value
            case ("call", callee, arguments):
                if callee[0] == "variable" and not scope.holder(callee[1]):
                    raise Fault("name", f"there is no function {callee[1]}")
                function = self.value(callee, scope)
                return self.call(function, [self.value(argument, scope) for argument in arguments], scope)
            case ("if", condition, body, otherwise):
                return self.block(body if is_true(self.value(condition, scope)) else otherwise, scope)
            case ("while", condition, body):
                return self.loop(condition, body, Scope(scope, is_call=False))
            case ("return", result):
                raise Return(self.value(result, scope))
            case ("print", operand):
                common.write(show(self.value(operand, scope)) + "\n")
                return None
            case ("sign", sign, operand):
                negated = common.negate(self.value(operand, scope))
                return negated if sign == "-" else -negated
            case ("lambda", parameters, body):
                if len(set(parameters)) < len(parameters):
                    raise Fault("name", "two parameters have one name")
                return Function(parameters, body, scope)
            case ("bare", variable):
                value = self.value(variable, scope)
                return self.call(value, [], scope) if type(value) is Function and not value.parameters else value
        return self.value(node[1], scope)

    def loop(self, condition: Node, body: list[Node], scope: Scope) -> Value:
        last = None
        while is_true(self.value(condition, scope)):
            last = self.block(body, scope)
        return last

    def call(self, function: Value, arguments: list[Value], caller: Scope) -> Value:
        if type(function) is not Function:
            raise Fault("type", "only a function can be called")
        if len(arguments) != len(function.parameters):
            raise Fault("arity", "wrong number of arguments")
        if self.calls == common.MAX_CALLS:
            raise Fault("limit", "too many nested calls")
        own = Scope(function.scope, is_call=True)
        own.names.update(zip(function.parameters, arguments, strict=False))
        self.calls += 1
        try:
            return self.block(function.body, own)
        except Return as jump:
            return jump.value
        finally:
            self.calls -= 1


def run(source: str) -> Value:
    program = Parser(without_spare_newlines(common.tokenize(source, TOKEN, KEYWORDS))).statements("eof")
    try:
        return Evaluator().block(program, Scope(None, is_call=True))
    except Return as end:
        return end.value


def main() -> int:
    return common.run_file(run)


if __name__ == "__main__":
    sys.exit(main())
