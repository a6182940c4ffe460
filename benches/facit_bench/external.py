"""Trivial external cases: the harness beside `xargs -P` and other test runners.

Everybody starts `cat` once for each case, and each case is a file of its own.
"""

import shutil
import sys

from . import build
from .checks import mentions
from .context import Context
from .referee import Contestant
from .report import Findings, Measure, Table, figure, milliseconds, ratio

CASES = 2_000
JOBS = "2"
# The full path, because lit replaces a bare `cat` with a slower one in Python.
CAT = shutil.which("cat") or "cat"
XARGS, PLAIN = f"`xargs -P{JOBS}`", "`harness`"
SANDBOXED = {name: f"`harness --sandbox`, by {name}" for name in ("namespaces", "landlock")}
LANG_TESTER = "lang_tester"

LIT_CONFIG = """\
import lit.formats
config.name = "trivial"
config.test_format = lit.formats.ShTest()
config.suffixes = [".txt"]
"""


def measure(context: Context) -> Findings:
    contestants = [_xargs(context), *_harnesses(context), *_other_runners(context)]
    times = context.referee.race("external cases", contestants, context.rounds, cpu=False)
    rows = [[name, milliseconds(seconds), figure(ratio(seconds, times[XARGS]))] for name, seconds in times.items()]
    table = Table(f"{CASES:,} external cases", ["runner", "time", f"÷ {XARGS}"], rows)
    return Findings(_measures(times), [table])


def _measures(times: dict[str, float]) -> list[Measure]:
    pairs = [(PLAIN, XARGS), (PLAIN, LANG_TESTER), *((name, XARGS) for name in SANDBOXED.values())]
    return [
        Measure(f"{CASES:,} external cases, {ours} ÷ {peer}", ratio(times[ours], times[peer]))
        for ours, peer in pairs
        if peer in times
    ]


def _write_cases(context: Context, folder: str, extension: str, text: str) -> list[str]:
    """One file for each case; `{0}` in `text` stands for the line that it prints."""
    return [
        str(context.write(f"{folder}/{number}.{extension}", text.format(f"case {number}"))) for number in range(CASES)
    ]


def _xargs(context: Context) -> Contestant:
    paths = context.write("paths", "\0".join(_write_cases(context, "xargs", "txt", "{0}\n")))
    command = ["xargs", "-0", "-a", str(paths), "-n1", "-P", JOBS, CAT]
    return Contestant(XARGS, command, mentions("case ", CASES))


def _harnesses(context: Context) -> list[Contestant]:
    case = 'lang = "openj"\nsource = "{0}\\n"\nstdout = "{0}\\n"\n'
    _write_cases(context, "external", "toml", case)
    arguments = ["external", "--lang", "openj", "--cmd", f"{CAT} {{file}}", "-j", JOBS]
    return [
        context.suite(PLAIN, arguments, CASES),
        *(context.suite(name, [*arguments, "--sandbox", "--isolation", how], CASES) for how, name in SANDBOXED.items()),
    ]


def _other_runners(context: Context) -> list[Contestant]:
    if not context.all_peers:
        return []
    runners = {LANG_TESTER: _lang_tester, "turnt": _turnt, "lit": _lit}
    found = {name: runner(context) for name, runner in runners.items()}
    if missing := [name for name, runner in found.items() if runner is None]:
        print(f"not installed, so left out: {', '.join(missing)}", file=sys.stderr)
    return [runner for runner in found.values() if runner]


def _lang_tester(context: Context) -> Contestant | None:
    if not (program := build.lang_tester()):
        return None
    _write_cases(context, "lang_tester", "txt", "{0}\n")
    command = [str(program), "lang_tester", JOBS, CAT]
    return Contestant(LANG_TESTER, command, mentions(f" {CASES} passed", 1), checked_stream="stderr")


def _turnt(context: Context) -> Contestant | None:
    if not shutil.which("turnt"):
        return None
    context.write("turnt/turnt.toml", f'command = "{CAT} {{filename}}"\n')
    _write_cases(context, "turnt", "out", "{0}\n")
    paths = _write_cases(context, "turnt", "txt", "{0}\n")
    # turnt chooses its own number of threads.
    return Contestant("turnt", ["turnt", "--parallel", *paths], mentions("\nok ", CASES))


def _lit(context: Context) -> Contestant | None:
    if not shutil.which("lit"):
        return None
    context.write("lit/lit.cfg", LIT_CONFIG)
    # lit compares nothing itself, so grep stands in for FileCheck.
    _write_cases(context, "lit", "txt", f"RUN: {CAT} %s | grep -x '{{0}}'\n{{0}}\n")
    return Contestant("lit", ["lit", "-j", JOBS, "lit"], mentions("PASS: ", CASES))
