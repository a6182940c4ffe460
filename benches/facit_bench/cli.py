"""The command line: choose sections, run them, print their tables."""

import argparse
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from . import build, builtin, diff, external, machine, memory, programs, scaling, startup, warm
from .context import Context
from .languages import LANGUAGES
from .referee import Referee
from .report import Findings, summary

INTERPRETER_SECTIONS = {
    "programs": programs.measure,
    "startup": startup.measure,
    "scaling": scaling.measure,
    "memory": memory.measure,
}
HARNESS_SECTIONS = {
    "external": external.measure,
    "warm": warm.measure,
    "builtin": builtin.measure,
    "diff": diff.measure,
}
SECTIONS = INTERPRETER_SECTIONS | HARNESS_SECTIONS

EPILOG = """\
example, while tuning:
  benches/run.py --harness target/quick/harness --few-peers -l dunder -p fib closures

The status is 1 if a contestant failed or printed the wrong output, and 2 if the
benchmarks could not start.
"""


def main() -> int:
    parser = _parser()
    options = parser.parse_args()
    sections = options.section or (["programs"] if options.program else list(SECTIONS))
    tools = machine.tools_needed(sections, options.python, not options.few_peers)
    if missing := [tool for tool in tools if not shutil.which(tool)]:
        parser.error(f"install {', '.join(missing)} first")
    harness = options.harness or build.harness()
    if not harness or not harness.is_file():
        parser.error("found no harness program: build it, and name it with --harness")
    with TemporaryDirectory(prefix="facit-bench-") as scratch:
        context = _context(options, harness.resolve(), Path(scratch))
        # Away from the project, so that no harness.toml applies.
        with chdir(scratch):
            findings = {name: SECTIONS[name](context) for name in sections}
    if not (tables := _tables(findings)):
        parser.error("none of those programs is written in those languages")
    print(machine.describe(context, sections), *tables, sep="\n\n")
    if failures := context.referee.failures:
        print("failed:", *failures, sep="\n  ", file=sys.stderr)
    return 1 if failures else 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description="Run Facit's benchmarks beside their peers, and print Markdown.",
        epilog=EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    selections = {
        "section": list(SECTIONS),
        "lang": [language.id for language in LANGUAGES],
        "program": programs.names(),
    }
    for name, choices in selections.items():
        flags, about = (f"-{name[0]}", f"--{name}"), "only these, of: %(choices)s"
        add(*flags, nargs="+", action="extend", choices=choices, metavar="NAME", help=about)
    add("-r", "--rounds", type=_count, default=3, help="timed runs of each (default: 3)")
    add("--harness", type=Path, metavar="PATH", help="time this, and build no release")
    add(
        "--earlier",
        type=lambda path: Path(path).resolve(),
        metavar="PATH",
        help="another harness, whose `vm` the programs race too",
    )
    add("--python", default=machine.SYSTEM_PYTHON, metavar="PATH", help="the CPython to race (default: %(default)s)")
    add("--few-peers", action="store_true", help="race only lua5.4 and xargs")
    add("--cpu-time", action="store_true", help="compare CPU time in programs and scaling: steadier on a busy machine")
    return parser


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError("give a whole number, 1 or more")
    return int(text)


def _context(options: argparse.Namespace, harness: Path, scratch: Path) -> Context:
    python = shutil.which(options.python) or options.python
    return Context(
        referee=Referee(scratch),
        harness=harness,
        earlier=options.earlier,
        python=str(Path(python).absolute()),
        languages=[each for each in LANGUAGES if each.id in (options.lang or [each.id])],
        programs=options.program or programs.names(),
        rounds=options.rounds,
        cpu_time=options.cpu_time,
        all_peers=not options.few_peers,
    )


def _tables(findings: dict[str, Findings]) -> list[str]:
    groups = {"The interpreters": INTERPRETER_SECTIONS, "The harness": HARNESS_SECTIONS}
    tables = [
        summary(title, (each for name in findings if name in group for each in findings[name].measures))
        for title, group in groups.items()
    ]
    tables += [table for found in findings.values() for table in found.details]
    return [table.markdown().rstrip() for table in tables if table.rows]
