"""`harness run` of a one-line program, beside `lua5.4` on the same."""

from .checks import prints
from .context import Context
from .programs import LUA
from .referee import Contestant
from .report import Findings, Measure, Table, figure, milliseconds, ratio, worst

# A run takes about a millisecond, so it takes many to get a steady median.
RUNS_PER_ROUND = 50


def measure(context: Context) -> Findings:
    rounds = context.rounds * RUNS_PER_ROUND
    times = context.referee.race("start-up", _contestants(context), rounds, cpu=False)
    ratios = {name: ratio(seconds, times[LUA]) for name, seconds in times.items()}
    which, value = worst({each.title: ratios[each.title] for each in context.languages})
    rows = [[name, milliseconds(times[name]), figure(ratios[name])] for name in times]
    return Findings(
        [Measure(f"a one-line program ÷ {LUA}, worst ({which})", value)],
        [Table("Start-up", ["language", "time", f"÷ {LUA}"], rows)],
    )


def _contestants(context: Context) -> list[Contestant]:
    check = prints("42\n")
    lua = context.write("line.lua", "print(6 * 7)\n")
    contestants = [Contestant(LUA, ["lua5.4", lua], check)]
    for language in context.languages:
        source = language.program([language.show.format("6 * 7")])
        path = context.write(f"line.{language.extension}", source)
        contestants.append(context.vm(language.title, path, check))
    return contestants
