"""Many small built-in cases on both engines: time, memory, growth and a second core."""

from .context import Context
from .languages import Language
from .report import Findings, Measure, ratio

MANY, FEW = 100_000, 10_000
CASES_PER_FILE = 100
ENGINES = 2


def measure(context: Context) -> Findings:
    many, few = _write_suite(context, MANY), _write_suite(context, FEW)
    parallel = context.suite("-j 2", [many, "-j", "2"], ENGINES * MANY)
    serial = context.suite("-j 1", [many, "-j", "1"], ENGINES * MANY)
    tenth = context.suite("a tenth", [few, "-j", "2"], ENGINES * FEW)
    title = f"{MANY:,} built-in cases"
    times = context.referee.race(title, [parallel, serial, tenth], context.rounds, cpu=False)
    seconds = times[parallel.name]
    peak = context.referee.peak_mib(title, parallel, check=False)
    return Findings(
        [
            Measure(f"{title} on both engines, `-j 2`", seconds, " s"),
            Measure("the same, peak memory", peak, " MiB"),
            Measure(f"the same ÷ {FEW:,} cases", ratio(seconds, times[tenth.name])),
            Measure("the same, `-j 1` ÷ `-j 2`", ratio(times[serial.name], seconds)),
        ]
    )


def _write_suite(context: Context, count: int) -> str:
    folder = f"builtin-{count}"
    for file, first in enumerate(range(0, count, CASES_PER_FILE)):
        language = context.languages[file % len(context.languages)]
        cases = (_case(language, first + each) for each in range(CASES_PER_FILE))
        context.write(f"{folder}/{language.id}/{file}.toml", "\n".join(cases))
    return folder


def _case(language: Language, number: int) -> str:
    """A loop of ten rounds. No two cases have the same source."""
    step = language.assign.format("n", "n + 1")
    source = language.program(
        [
            language.declare.format("n", number),
            language.loop.format(f"n < {number + 10}", step),
            language.show.format("n * 2"),
        ]
    )
    return (
        f"[[case]]\nname = \"counts-from-{number}\"\nsource = '''\n{source}'''\nstdout = \"{(number + 10) * 2}\\n\"\n"
    )
