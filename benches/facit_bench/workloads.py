"""Programs that do some work `count` times over, and then print `count`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .checks import prints
from .context import Context
from .languages import Language
from .referee import Contestant


@dataclass(frozen=True)
class Workload:
    name: str
    language: Language
    source: Callable[[int], str]

    @property
    def title(self) -> str:
        return f"{self.name} in {self.language.title}"

    def tenfold(self, context: Context, count: int) -> list[Contestant]:
        """The program at `count`, named "small", and at ten times that, named "large"."""
        return [self._at(context, "small", count), self._at(context, "large", 10 * count)]

    def _at(self, context: Context, size: str, count: int) -> Contestant:
        path = context.write(f"{size}.{self.language.extension}", self.source(count))
        return context.vm(size, path, prints(f"{count}\n"))


def templates(folder: Path, languages: list[Language]) -> Iterator[Workload]:
    """The programs in `folder`, where the word `COUNT` stands for the count."""
    for path in sorted(folder.iterdir()):
        for language in languages:
            if path.suffix == f".{language.extension}":
                yield _template(path, language)


def _template(path: Path, language: Language) -> Workload:
    text = path.read_text(encoding="utf-8")
    name = path.stem.replace("_", " ")
    return Workload(name, language, lambda count: text.replace("COUNT", str(count)))
