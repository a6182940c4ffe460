"""Turns Gameparser source into tuples."""

import re

import common
from common import COMPARISONS, Cursor, Node, Token

TOKEN = re.compile(
    r"""(?P<space>[ \t\n]+|\#[^\n]*)
      | (?P<number>[0-9]+)
      | (?P<name>[A-Za-z][A-Za-z0-9_]*)
      | (?P<global>\$[A-Za-z0-9_]+)
      | (?P<string>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')
      | (?P<symbol>\.\.\.?|<<|[<>=!]=|[-<>=+*/.,()\[\]{}])""",
    re.VERBOSE,
)
BUILT_INS = ("write", "read", "str", "wait", "cls")
METHODS = ("append", "insert", "remove")
STATEMENTS = ("break", "case", "def", "else", "event", "for", "if", "in", "init", "prop", "run", "switch", "while")
KEYWORDS = {*BUILT_INS, *METHODS, *STATEMENTS, "and", "false", "len", "load", "new", "not", "or", "true"}
ESCAPES = {"n": "\n", "t": "\t", '"': '"', "'": "'", "\\": "\\"}


class Parser(Cursor):
    def __init__(self, tokens: list[Token]) -> None:
        super().__init__(tokens)
        # By kind and name.
        self.definitions: dict[tuple[str, str], Node] = {}
        self.loops = 0

    def program(self) -> list[Node]:
        statements = []
        while not self.accept("eof"):
            if keyword := self.accept("def", "prop", "event"):
                name = self.name()
                self.definitions[keyword.kind, name] = self.definition(keyword.kind)
            else:
                statements.append(self.statement())
        return statements

    def definition(self, kind: str) -> Node:
        if kind == "def":
            self.expect("(")
            return (self.items(self.name, ")"), self.block())
        self.expect("{")
        self.expect("init")
        if kind == "prop":
            parts = self.definition("def")
        else:
            init = self.block()
            self.expect("run")
            parts = (init, self.block())
        self.expect("}")
        return parts

    def block(self) -> list[Node]:
        self.expect("{")
        statements = []
        while not self.accept("}"):
            statements.append(self.statement())
        return statements

    def loop_body(self) -> list[Node]:
        self.loops += 1
        body = self.block()
        self.loops -= 1
        return body

    def statement(self) -> Node:
        if self.accept("if"):
            return ("if", self.expression(), self.block(), self.block() if self.accept("else") else [])
        if self.accept("switch"):
            subject, cases = self.bracketed(), list[Node]()
            while not cases or self.peek() == "case":
                self.expect("case")
                cases.append((self.bracketed(), self.block()))
            return ("switch", subject, cases)
        if self.accept("while"):
            return ("while", self.expression(), self.loop_body())
        if self.accept("for"):
            name = self.name()
            self.expect("in")
            return ("for", name, self.expression(), self.loop_body())
        if self.loops and self.accept("break"):
            return ("break",)
        node = self.expression()
        if node[0] in ("variable", "index", "member") and self.accept("="):
            return ("assign", node, self.expression())
        return node

    def bracketed(self) -> Node:
        self.expect("(")
        node = self.expression()
        self.expect(")")
        return node

    def arguments(self) -> list[Node]:
        self.expect("(")
        return self.items(self.expression, ")")

    def is_on_same_line(self, kind: str) -> bool:
        return self.peek() == kind and self.tokens[self.position].line == self.tokens[self.position - 1].line

    def expression(self) -> Node:
        return self.left(self.logic, "<<")

    def logic(self) -> Node:
        return self.left(self.negation, "and", "or")

    def negation(self) -> Node:
        if self.accept("not"):
            return ("not", self.negation())
        node = self.sum()
        symbol = self.accept(*COMPARISONS)
        return ("binary", symbol.kind, node, self.sum()) if symbol else node

    def sum(self) -> Node:
        return self.left(self.product, "+", "-")

    def product(self) -> Node:
        return self.left(self.unary, "*", "/")

    def unary(self) -> Node:
        if sign := self.accept("+", "-"):
            return ("sign", sign.kind, self.unary())
        node = self.primary()
        while self.is_on_same_line("[") or self.peek() == ".":
            if self.accept("["):
                node = ("index", node, self.expression())
                self.expect("]")
                continue
            self.expect(".")
            kind, text, _ = self.expect("name", "len", *METHODS)
            if kind in METHODS:
                node = ("method", node, kind, self.arguments())
            else:
                node = ("len", node) if kind == "len" else ("member", node, text)
        return node

    def primary(self) -> Node:
        if self.accept("("):
            node = ("group", self.expression())
            dots = self.accept("..", "...")
            result = ("range", dots.kind, node, self.expression()) if dots else node
            self.expect(")")
            return result
        if self.accept("["):
            return ("list", self.items(self.expression, "]"))
        if built_in := self.accept(*BUILT_INS):
            return ("built-in", built_in.kind, self.arguments())
        if self.accept("load"):
            self.expect("(")
            load = ("load", self.name(), self.expression() if self.accept(",") else None)
            self.expect(")")
            return load
        return self.atom(self.expect("number", "string", "true", "false", "name", "global"))

    def atom(self, token: Token) -> Node:
        kind, text, _ = token
        if kind == "name" and self.is_on_same_line("("):
            return ("call", text, self.arguments())
        if kind == "name" and self.peek(1) == "new" and self.accept("."):
            self.expect("new")
            return ("new", text, self.arguments())
        if kind in ("name", "global"):
            return ("variable", text)
        if kind == "string":
            return ("constant", re.sub(r"\\(.)", lambda escape: ESCAPES.get(escape[1], escape[0]), text[1:-1]))
        return ("constant", int(text) if kind == "number" else kind == "true")


def parse(source: str) -> tuple[list[Node], dict[tuple[str, str], Node]]:
    """Gives the statements and the definitions."""
    parser = Parser(common.tokenize(source, TOKEN, KEYWORDS))
    return parser.program(), parser.definitions
