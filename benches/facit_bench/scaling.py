"""How the time grows with ten times the work."""

from collections.abc import Iterator
from functools import partial

from .context import BENCHES, Context
from .languages import Language
from .report import Findings, Measure, Table, figure, milliseconds, ratio, worst
from .workloads import Workload, templates

APPENDS = 500_000
STATEMENTS = 20_000
NAMES = 10_000

# A C-- name has no digits.
DIGITS_TO_LETTERS = str.maketrans("0123456789", "abcdefghij")


def measure(context: Context) -> Findings:
    ratios, rows = {}, []
    for workload, count in _workloads(context):
        title, pair = workload.title, workload.tenfold(context, count)
        times = context.referee.race(title, pair, context.rounds, context.cpu_time)
        ratios[title] = ratio(times["large"], times["small"])
        cells = map(milliseconds, times.values())
        rows.append([title, f"{count:,}", *cells, figure(ratios[title])])
    which, value = worst(ratios)
    header = ["work", "n", "time for n", "for 10 n", "ratio"]
    return Findings(
        [Measure(f"time for ten times the work, worst ({which})", value)],
        [Table("Ten times the work", header, rows)],
    )


def _workloads(context: Context) -> Iterator[tuple[Workload, int]]:
    for workload in templates(BENCHES / "growth", context.languages):
        yield workload, APPENDS
    for each in context.languages:
        yield Workload("statements", each, partial(_long_source, each)), STATEMENTS
    for each in context.languages:
        yield Workload("names", each, partial(_many_names, each)), NAMES


def _long_source(language: Language, count: int) -> str:
    steps = [language.assign.format("total", "total + 1")] * count
    first, last = language.declare.format("total", 0), language.show.format("total")
    return language.program([first, *steps, last])


def _many_names(language: Language, count: int) -> str:
    steps = [language.declare.format(_name(number + 1), f"{_name(number)} + 1") for number in range(count)]
    first = language.declare.format(_name(0), 0)
    return language.program([first, *steps, language.show.format(_name(count))])


def _name(number: int) -> str:
    return f"v_{number:06}".translate(DIGITS_TO_LETTERS)
