"""Turns OpenJ source into a table of functions. A node is a tuple: its kind, then its parts."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from values import OpenJError

Node = tuple[Any, ...]
Function = tuple[list[str], list[Node]]

MAX_NESTING = 500
TOKEN = re.compile(
    r"""(?P<space>[ \t\n]+|//[^\n]*|/\*[\s\S]*?\*/)
      | (?P<number>[0-9]+(?:\.[0-9]+)?(?![A-Za-z0-9_.]))
      | (?P<name>@?[A-Za-z_][A-Za-z0-9_]*)
      | (?P<string>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')
      | (?P<symbol>\+\+|--|==|!=|<>|<=|>=|/(?!\*)|[-<>=+*%()\[\]{},:;])""",
    re.VERBOSE,
)
CAPITALISED = ["if", "elseif", "else", "while", "for", "not", "and", "xor", "or"]
LOWER_CASE = ["def", "return", "break", "print", "input", "true", "false"]
KEYWORDS = {word: word for word in CAPITALISED + LOWER_CASE}
KEYWORDS |= {word.capitalize(): word for word in CAPITALISED}
KEYWORDS |= {"elseIf": "elseif", "ElseIf": "elseif"}
ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
LEVELS = [
    ("or",),
    ("xor",),
    ("and",),
    ("not",),
    ("==", "!=", "<>", "<", "<=", ">", ">="),
    ("+", "-"),
    ("*", "/", "%"),
]
STARTS_EXPRESSION = ("number", "string", "name", "true", "false", "input", "not", "-", "(", "[", "{")


class Token(NamedTuple):
    kind: str
    text: str
    line: int


def tokenize(source: str) -> list[Token]:
    source = source.replace("\r\n", "\n").replace("\r", "\n")
    tokens, position, line = [], 0, 1
    while position < len(source):
        found = TOKEN.match(source, position)
        if not found:
            raise OpenJError("syntax", f"line {line}: unexpected {source[position]!r}")
        kind, text, position = str(found.lastgroup), found[0], found.end()
        if kind != "space":
            tokens.append(Token(text if kind == "symbol" else KEYWORDS.get(text, kind), text, line))
        line += text.count("\n")
    return [*tokens, Token("end", "the end of the file", line)]


def unquote(text: str) -> str:
    if text[0] == "'":
        return re.sub(r"\\(['\\])", r"\1", text[1:-1])
    return re.sub(r"\\(.)", lambda escape: ESCAPES.get(escape[1], escape[1]), text[1:-1])


def is_target(node: Node) -> bool:
    while node[0] == "index":
        node = node[1]
    return bool(node[0] == "variable")


class Parser:
    def __init__(self, source: str) -> None:
        self.tokens = tokenize(source)[::-1]
        self.functions: dict[str, Function] = {}
        self.nesting = 0

    def program(self) -> dict[str, Function]:
        while not self.accept("end"):
            self.expect("def")
            self.function()
        return self.functions

    def peek(self) -> str:
        return self.tokens[-1].kind

    def accept(self, *kinds: str) -> Token | None:
        return self.tokens.pop() if self.peek() in kinds else None

    def expect(self, kind: str) -> Token:
        if self.peek() != kind:
            raise self.unexpected(kind)
        return self.tokens.pop()

    def unexpected(self, wanted: str) -> OpenJError:
        _, text, line = self.tokens[-1]
        return OpenJError("syntax", f"line {line}: expected {wanted}, found {text}")

    def nested(self, rule: Callable[[], Node]) -> Node:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise OpenJError("limit", "the program is nested too deeply")
        node = rule()
        self.nesting -= 1
        return node

    def items(self, item: Callable[[], Any], close: str) -> list[Any]:
        items: list[Any] = []
        while not self.accept(close):
            if items:
                self.expect(",")
                if close in "]}" and self.accept(close):
                    break
            items.append(item())
        return items

    def name(self) -> str:
        if self.tokens[-1].text.startswith("@"):
            raise self.unexpected("a name")
        return self.expect("name").text

    def function(self) -> None:
        name = self.name()
        self.expect("(")
        self.functions[name] = (self.items(self.name, ")"), self.block())

    def block(self) -> list[Node]:
        self.expect("{")
        statements = []
        while not self.accept("}"):
            statements.append(self.nested(self.statement))
        return statements

    def statement(self) -> Node:
        keyword = self.accept("def", "if", "while", "for", "break", "print", "return")
        if not keyword:
            return self.simple()
        if keyword.kind == "def":
            self.function()
            return ("constant", None)
        if keyword.kind == "if":
            return self.branches()
        if keyword.kind == "while":
            return ("while", self.condition(), self.block(), None)
        if keyword.kind == "for":
            return self.for_loop()
        return ("break",) if keyword.kind == "break" else (keyword.kind, self.operands(keyword))

    def operands(self, keyword: Token) -> list[Node]:
        if self.tokens[-1].line != keyword.line or self.peek() not in STARTS_EXPRESSION:
            return []
        operands = [self.expression()]
        while keyword.kind == "return" and self.accept(","):
            operands.append(self.expression())
        return operands

    def condition(self) -> Node:
        self.expect("(")
        condition = self.expression()
        self.expect(")")
        return condition

    def branches(self) -> Node:
        branches = [(self.condition(), self.block())]
        while self.accept("elseif"):
            branches.append((self.condition(), self.block()))
        return ("if", branches, self.block() if self.accept("else") else [])

    def for_loop(self) -> Node:
        self.expect("(")
        first = self.optional(self.simple, ";")
        condition = self.optional(self.expression, ";") or ("constant", True)
        step = self.optional(self.simple, ")")
        return ("for", first, ("while", condition, self.block(), step))

    def optional(self, rule: Callable[[], Node], close: str) -> Node | None:
        node = None if self.peek() == close else rule()
        self.expect(close)
        return node

    def simple(self) -> Node:
        if self.peek() == "name" and self.tokens[-2].kind == ",":
            names = self.items(lambda: self.expect("name").text, "=")
            return ("spread", names, self.call())
        if self.peek() == "name" and self.tokens[-2].kind == "(":
            return self.call()
        node = self.operand() if self.peek() == "name" else None
        if node is None or node[0] not in ("assign", "step"):
            raise self.unexpected("a statement")
        return node

    def call(self) -> Node:
        name = self.name()
        self.expect("(")
        return ("call", name, self.items(self.expression, ")"))

    def expression(self) -> Node:
        return self.nested(lambda: self.binary(0))

    def binary(self, level: int) -> Node:
        if level == len(LEVELS):
            return self.unary()
        if LEVELS[level] == ("not",):
            if self.accept("not"):
                return ("not", self.nested(lambda: self.binary(level)))
            return self.binary(level + 1)
        first, rest = self.binary(level + 1), []
        while operator := self.accept(*LEVELS[level]):
            rest.append((operator.kind, self.binary(level + 1)))
        return ("chain", first, rest) if rest else first

    def unary(self) -> Node:
        return ("negate", self.nested(self.unary)) if self.accept("-") else self.operand()

    def operand(self) -> Node:
        node = self.primary()
        while self.accept("["):
            node = ("index", node, self.expression())
            self.expect("]")
        update = self.accept("=", "++", "--") if is_target(node) else None
        if not update:
            return node
        return ("assign", node, self.expression()) if update.kind == "=" else ("step", node, update.kind[0])

    def primary(self) -> Node:
        if self.peek() == "(":
            return ("group", self.condition())
        if self.peek() == "name" and self.tokens[-2].kind == "(":
            return self.call()
        if self.accept("["):
            return ("array", self.items(self.expression, "]"))
        if self.accept("{"):
            return ("hash", self.items(self.entry, "}"))
        token = self.accept("number", "string", "true", "false", "name", "input")
        if not token:
            raise self.unexpected("an expression")
        return atom(token)

    def entry(self) -> tuple[Node, Node]:
        key = self.expression()
        self.expect(":")
        return key, self.expression()


def atom(token: Token) -> Node:
    kind, text, _ = token
    if kind == "number":
        return ("constant", float(text) if "." in text else int(text))
    if kind == "string":
        return ("constant", unquote(text))
    if kind == "name":
        return ("variable", text)
    return ("input",) if kind == "input" else ("constant", kind == "true")
