"""Turns C-- source into tuples. A type is its name, with `[]` after it for an array."""

import re
from typing import NamedTuple

import common
from common import Cursor, Node, Token

LETTER = "A-Za-zåäöÅÄÖ_"
TOKEN = re.compile(
    rf"""(?P<space>[ \t\n]+|(?:\#|//)[^\n]*)
      | (?P<number>(?:[0-9]*\.)?[0-9]+)
      | (?P<main>codeGo[Bb]rr+(?![{LETTER}0-9]))
      | (?P<name>(?:[a-zåäö][{LETTER}]*|True|False)(?![{LETTER}0-9]))
      | (?P<text>"[^"\n]*")
      | (?P<letter>'[^\n]')
      | (?P<symbol>\*\*=?|&&|\|\||\+\+|--|[-+*/=!<>]=|[-+*/%<>=()\[\]{{}},;.])""",
    re.VERBOSE,
)
SCALARS = ("int", "float", "bool", "char", "string")
STATEMENTS = ("if", "elif", "else", "while", "for", "break", "return", "print")
KEYWORDS = {*SCALARS, *STATEMENTS, "void", "array", "input", "True", "False"}
LEVELS = [("||",), ("&&",), ("==", "!="), ("<", "<=", ">", ">="), ("+", "-"), ("*", "/", "%")]
CHANGES = ("=", "+=", "-=", "*=", "/=", "**=", "++", "--")


class Function(NamedTuple):
    result: str
    parameters: list[tuple[str, str]]
    body: list[Node]


class Parser(Cursor):
    def __init__(self, tokens: list[Token]) -> None:
        super().__init__(tokens)
        self.loops = 0

    def program(self) -> tuple[dict[str, Function], Function]:
        functions = {}
        while self.peek(1) != "main":
            result = "void" if self.accept("void") else self.type()
            name = self.name()
            self.expect("(")
            parameters = self.items(lambda: (self.type(), self.name()), ")")
            functions[name] = Function(result, parameters, self.block())
        for kind in ("void", "main", "(", ")"):
            self.expect(kind)
        main = Function("void", [], self.block())
        self.expect("eof")
        return functions, main

    def type(self) -> str:
        if not self.accept("array"):
            return self.expect(*SCALARS).kind
        self.expect("<")
        element = self.expect(*SCALARS).kind
        self.expect(">")
        return element + "[]"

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
            branches = [(self.bracketed(), self.block())]
            while self.accept("elif"):
                branches.append((self.bracketed(), self.block()))
            return ("if", branches, self.block() if self.accept("else") else [])
        if self.accept("while"):
            return ("while", self.bracketed(), self.loop_body())
        if self.accept("for"):
            return self.for_loop()
        node = self.simple()
        self.expect(";")
        return node

    def for_loop(self) -> Node:
        self.expect("(")
        first = self.declaration() if self.peek() in (*SCALARS, "array") else self.assignment(self.expression())
        self.expect(";")
        condition = self.expression()
        self.expect(";")
        step = self.assignment(self.expression())
        self.expect(")")
        return ("for", first, condition, step, self.loop_body())

    def simple(self) -> Node:
        if self.peek() in (*SCALARS, "array"):
            return self.declaration()
        if self.loops and self.accept("break"):
            return ("break",)
        if self.accept("return"):
            return ("return", None if self.peek() == ";" else self.expression())
        if self.accept("print"):
            self.expect("(")
            operand = None if self.peek() == ")" else self.expression()
            self.expect(")")
            return ("print", operand)
        node = self.expression()
        return self.assignment(node) if self.peek() in CHANGES else node

    def declaration(self) -> Node:
        kind, name = self.type(), self.name()
        self.expect("=")
        return ("declare", kind, name, self.expression())

    def assignment(self, target: Node) -> Node:
        if (target[1] if target[0] == "index" else target)[0] != "variable":
            raise self.unexpected()
        change = self.expect(*CHANGES).kind
        if change in ("++", "--"):
            return ("assign", target, change[0], ("constant", 1))
        return ("assign", target, change[:-1], self.expression())

    def bracketed(self) -> Node:
        self.expect("(")
        node = self.expression()
        self.expect(")")
        return node

    def expression(self, level: int = 0) -> Node:
        if level == len(LEVELS):
            return self.unary()
        return self.left(lambda: self.expression(level + 1), *LEVELS[level])

    def unary(self) -> Node:
        if self.accept("-"):
            return ("negate", self.unary())
        node = self.postfix()
        return ("binary", "**", node, self.unary()) if self.accept("**") else node

    def postfix(self) -> Node:
        node = self.primary()
        while token := self.accept("[", "."):
            if token.kind == "[":
                node = ("index", node, self.expression())
                self.expect("]")
            else:
                member = self.name()
                self.expect("(")
                node = ("member", node, member, self.items(self.expression, ")"))
        return node

    def primary(self) -> Node:
        if self.peek() == "(":
            return ("group", self.bracketed())
        if self.accept("["):
            return ("array", self.items(self.expression, "]"))
        kind, text, _ = self.expect("number", "text", "letter", "True", "False", "name", "input")
        if kind == "input":
            self.expect("(")
            self.expect(")")
            return ("input",)
        if kind == "name":
            return ("call", text, self.items(self.expression, ")")) if self.accept("(") else ("variable", text)
        if kind == "number":
            return ("float", float(text)) if "." in text else ("constant", int(text))
        if kind == "letter":
            return ("char", text[1])
        return ("constant", text[1:-1] if kind == "text" else kind == "True")


def parse(source: str) -> tuple[dict[str, Function], Function]:
    """Gives the functions by name, and the main one."""
    return Parser(common.tokenize(source, TOKEN, KEYWORDS)).program()
