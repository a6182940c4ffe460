"""A failing case whose two 8 MiB outputs have no line in common."""

from .context import Context
from .report import Findings, Measure

LINE_BYTES = 16
# One line short of 8 MiB, the most that a case may print.
LINES = 8 * 1024 * 1024 // LINE_BYTES - 1


def measure(context: Context) -> Findings:
    """The time is that of the whole run, which also reads the case and starts `cat`."""
    source, stdout = _lines("actual"), _lines("wanted")
    context.write("diff/unlike.toml", f"source = '''\n{source}'''\nstdout = '''\n{stdout}'''\nlang = 'openj'\n")
    arguments = ["diff", "--lang", "openj", "--cmd", "cat {file}"]
    contestant = context.suite("harness", arguments, 1, status="fail")
    times = context.referee.race("diff", [contestant], context.rounds, cpu=False)
    name = "a diff of two 8 MiB outputs with nothing in common"
    return Findings([Measure(name, times[contestant.name], " s")])


def _lines(word: str) -> str:
    digits = LINE_BYTES - len(word) - len(" \n")
    return "".join(f"{word} {number:0{digits}}\n" for number in range(LINES))
