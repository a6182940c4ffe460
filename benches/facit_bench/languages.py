"""The five languages, and enough of their syntax to generate simple programs."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Language:
    """A language; the fields after `extension` are `str.format` templates."""

    id: str
    title: str
    extension: str
    main: str = "{}"
    declare: str = "{} = {}"
    assign: str = "{} = {}"
    loop: str = "while ({}) {{ {} }}"
    show: str = "print {}"

    def program(self, statements: Iterable[str]) -> str:
        return self.main.format("\n".join(statements)) + "\n"


LANGUAGES = (
    Language("openj", "OpenJ", "oj", main="def main() {{ {} }}"),
    Language(
        "swesharp",
        "SWE#",
        "swe",
        declare="Tal {} = {}",
        loop="medans {} gor {} slutmedans",
        show="skriv {}",
    ),
    Language("dunder", "Dunder", "dun"),
    Language(
        "cmm",
        "C--",
        "cmm",
        main="void codeGoBrrr() {{ {} }}",
        declare="int {} = {};",
        assign="{} = {};",
        show="print({});",
    ),
    Language("gameparser", "Gameparser", "game", show="write({})"),
)
