"""Results, and their form in Markdown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import isnan, nan

ABSENT = "-"


@dataclass(frozen=True)
class Measure:
    """A figure for the summary."""

    name: str
    value: float
    unit: str = ""

    def row(self) -> list[str]:
        return [self.name, figure(self.value, self.unit)]


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        body = "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
        return f"### {self.title}\n\n{body}"


@dataclass(frozen=True)
class Findings:
    """What a section gives: its measures, and the tables behind them."""

    measures: list[Measure]
    details: list[Table] = field(default_factory=list)


def summary(title: str, measures: Iterable[Measure]) -> Table:
    return Table(title, ["measure", "measured"], [measure.row() for measure in measures])


def figure(value: float, unit: str = "", decimals: int = 2) -> str:
    return "failed" if isnan(value) else f"{value:,.{decimals}f}{unit}"


def milliseconds(seconds: float) -> str:
    return figure(seconds * 1000, " ms", 2 if seconds < 0.01 else 0)


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else nan


def worst(values: dict[str, float]) -> tuple[str, float]:
    """The largest entry; a failed one is worse than any."""
    return max(values.items(), key=lambda entry: (isnan(entry[1]), entry[1]))
