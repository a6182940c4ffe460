"""Results, and their form in Markdown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import isnan, nan

ABSENT = "-"


@dataclass(frozen=True)
class Measure:
    """A figure beside its target."""

    name: str
    value: float
    target: str
    met: bool
    unit: str = ""

    def row(self) -> list[str]:
        verdict = "yes" if self.met else "**no**"
        return [self.name, figure(self.value, self.unit), self.target, verdict]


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


def at_most(name: str, value: float, bound: float, unit: str = "") -> Measure:
    return Measure(name, value, f"{bound:g}{unit} or less", value <= bound, unit)


def at_least(name: str, value: float, bound: float) -> Measure:
    return Measure(name, value, f"{bound:g} or more", value >= bound)


def below(name: str, value: float, bound: float, unit: str = "") -> Measure:
    return Measure(name, value, f"under {bound:g}{unit}", value < bound, unit)


def summary(title: str, measures: Iterable[Measure]) -> Table:
    header = ["measure", "measured", "target", "met"]
    return Table(title, header, [measure.row() for measure in measures])


def figure(value: float, unit: str = "", decimals: int = 2) -> str:
    return "failed" if isnan(value) else f"{value:,.{decimals}f}{unit}"


def milliseconds(seconds: float) -> str:
    return figure(seconds * 1000, " ms", 2 if seconds < 0.01 else 0)


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else nan


def worst(values: dict[str, float]) -> tuple[str, float]:
    """The largest entry; a failed one is worse than any."""
    return max(values.items(), key=lambda entry: (isnan(entry[1]), entry[1]))
