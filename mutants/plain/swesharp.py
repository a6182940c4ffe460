"""SWE#, as a student might write it. `inget` is `None`."""

import random
import re
import sys
from dataclasses import dataclass, field

import common
from common import COMPARISONS, Cursor, Fault, Node, Return, Token, Value

LETTER = "A-Za-z_À-ÖØ-öø-ÿ"
TOKEN = re.compile(
    rf"""(?P<space>[ \t\f\v\n]+|\#[^\n]*)
      | (?P<number>[0-9]+(?:\.[0-9]+)?(?![{LETTER}0-9.]))
      | (?P<name>[{LETTER}][{LETTER}0-9]*)
      | (?P<string>"[^"\n]*"|[”“][^”\n]*”)
      | (?P<symbol><=|>=|==|!=|[-<>=+*/(),])""",
    re.VERBOSE,
)
TYPES = {"Tal": int, "Flyt": float, "Text": str, "Sanning": bool, "Inget": type(None)}
WORDS = {"sant": True, "falskt": False, "inget": None, "Inget": None}
STATEMENTS = {"skriv", "om", "medans", "funktion", "tillbaka", "gor"}
ENDS = {"annarsom", "annars", "slutom", "slutmedans", "slutfunktion"}
KEYWORDS = {*TYPES, *WORDS, *STATEMENTS, *ENDS}


@dataclass
class Function:
    """The code outside all functions is one too, with no `outer`."""

    outer: "Function | None" = None
    result: str = "Inget"
    parameters: list[tuple[str, str]] = field(default_factory=list)
    body: list[Node] = field(default_factory=list)
    local_names: set[str] = field(default_factory=set)
    functions: dict[str, "Function"] = field(default_factory=dict)
    has_return: bool = False


class Parser(Cursor):
    def __init__(self, tokens: list[Token]) -> None:
        super().__init__(tokens)
        self.current = Function()

    def program(self) -> Function:
        self.current.body = self.block()
        self.expect("eof")
        return self.current

    def block(self) -> list[Node]:
        statements = []
        while self.peek() not in ENDS and self.peek() != "eof":
            statements.append(self.statement())
        return statements

    def statement(self) -> Node:
        if kind := self.accept(*TYPES):
            return self.function(kind.text) if self.accept("funktion") else self.declaration(kind.text)
        if self.accept("skriv"):
            return ("print", self.expression())
        if self.accept("om"):
            return self.branches()
        if self.accept("medans"):
            return self.loop()
        if self.current.outer and self.accept("tillbaka"):
            self.current.has_return = True
            return ("return", self.expression())
        if self.peek() == "name" and self.peek(1) == "=":
            name = self.name()
            self.expect("=")
            return ("assign", name, self.expression())
        return self.expression()

    def declaration(self, kind: str) -> Node:
        name = self.name()
        self.current.local_names.add(name)
        return ("declare", kind, name, self.expression() if self.accept("=") else None)

    def function(self, result: str) -> Node:
        name, outer = self.name(), self.current
        self.current = function = Function(outer, result)
        if self.accept("("):
            function.parameters = self.items(lambda: (self.expect(*TYPES).text, self.name()), ")")
        function.local_names = {parameter for _, parameter in function.parameters}
        if len(function.local_names) < len(function.parameters):
            raise Fault("syntax", "two parameters have one name")
        function.body = self.block()
        self.expect("slutfunktion")
        if not function.has_return:
            raise Fault("syntax", "the function has no tillbaka")
        self.current = outer
        outer.functions[name] = function
        return ("constant", None)

    def branches(self) -> Node:
        condition = self.expression()
        self.expect("gor")
        branches = [(condition, self.block())]
        while self.accept("annarsom"):
            condition = self.expression()
            self.accept("gor")
            branches.append((condition, self.block()))
        otherwise = self.block() if self.accept("annars") else []
        self.expect("slutom")
        return ("if", branches, otherwise)

    def loop(self) -> Node:
        condition = self.expression()
        self.expect("gor")
        body = self.block()
        self.expect("slutmedans")
        return ("while", condition, body)

    def expression(self) -> Node:
        node = self.sum()
        symbol = self.accept(*COMPARISONS)
        return ("binary", symbol.kind, node, self.sum()) if symbol else node

    def sum(self) -> Node:
        return self.left(self.product, "+", "-")

    def product(self) -> Node:
        return self.left(self.unary, "*", "/")

    def unary(self) -> Node:
        if self.accept("-"):
            return ("negate", self.unary())
        if self.accept("("):
            node = self.expression()
            self.expect(")")
            return node
        kind, text, _ = self.expect("number", "string", "name", *WORDS)
        if kind == "number":
            return ("constant", float(text) if "." in text else int(text))
        if kind == "name":
            return ("call", text, self.items(self.expression, ")")) if self.accept("(") else ("variable", text)
        return ("constant", text[1:-1] if kind == "string" else WORDS[kind])


def fitted(kind: str, value: Value) -> Value:
    if kind == "Flyt" and type(value) is int:
        return common.to_float(value)
    if type(value) is not TYPES[kind]:
        raise Fault("type", f"the value does not fit {kind}")
    return value


def show(value: Value) -> str:
    if value is None:
        return "inget"
    if type(value) is bool:
        return "sant" if value else "falskt"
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


def sumla(arguments: list[Value]) -> int:
    if len(arguments) != 2:
        raise Fault("arity", "sumla takes two arguments")
    low, high = sorted(fitted("Tal", argument) for argument in arguments)
    return random.randint(low, high)


# By name, a variable's type and value.
Variables = dict[str, tuple[str, Value]]


class Evaluator:
    def __init__(self, program: Function) -> None:
        self.function = program
        self.globals: Variables = {}
        self.locals = self.globals
        self.calls = 0

    def holder(self, name: str) -> Variables:
        variables = self.locals if name in self.function.local_names else self.globals
        if name not in variables:
            raise Fault("name", f"there is no variable {name}")
        return variables

    def holds(self, condition: Node) -> bool:
        return bool(fitted("Sanning", self.value(condition)))

    def block(self, statements: list[Node]) -> None:
        for statement in statements:
            self.statement(statement)

    def statement(self, node: Node) -> None:
        match node:
            case ("declare", kind, name, source):
                self.locals[name] = (kind, fitted(kind, self.value(source)) if source else None)
            case ("assign", name, source):
                value = self.value(source)
                variables = self.holder(name)
                kind = variables[name][0]
                variables[name] = (kind, fitted(kind, value))
            case ("print", operand):
                common.write(show(self.value(operand)) + "\n")
            case ("if", branches, otherwise):
                for condition, body in branches:
                    if self.holds(condition):
                        self.block(body)
                        return
                self.block(otherwise)
            case ("while", condition, body):
                while self.holds(condition):
                    self.block(body)
            case ("return", result):
                raise Return(self.value(result))
            case _:
                self.value(node)

    def value(self, node: Node) -> Value:
        match node:
            case ("variable", name):
                return self.holder(name)[name][1]
            case ("binary", symbol, left, right):
                return binary(symbol, self.value(left), self.value(right))
            case ("negate", operand):
                return common.negate(self.value(operand))
            case ("call", name, arguments):
                function = self.find(name)
                given = [self.value(argument) for argument in arguments]
                return self.call(function, given) if function else sumla(given)
        return node[1]

    def find(self, name: str) -> Function | None:
        """`None` is the built-in one."""
        level: Function | None = self.function
        while level and name not in level.functions:
            level = level.outer
        if not level and name != "sumla":
            raise Fault("name", f"there is no function {name}")
        return level.functions[name] if level else None

    def call(self, function: Function, given: list[Value]) -> Value:
        if len(given) != len(function.parameters):
            raise Fault("arity", "wrong number of arguments")
        if self.calls == common.MAX_CALLS:
            raise Fault("limit", "too many nested calls")
        pairs = zip(function.parameters, given, strict=False)
        own = {name: (kind, fitted(kind, value)) for (kind, name), value in pairs}
        caller = (self.function, self.locals)
        self.function, self.locals = function, own
        self.calls += 1
        result = None
        try:
            self.block(function.body)
        except Return as jump:
            result = jump.value
        self.calls -= 1
        self.function, self.locals = caller
        return fitted(function.result, result)


def run(source: str) -> None:
    program = Parser(common.tokenize(source, TOKEN, KEYWORDS)).program()
    Evaluator(program).block(program.body)


def main() -> int:
    return common.run_file(run)


if __name__ == "__main__":
    sys.exit(main())
