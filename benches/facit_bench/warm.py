"""`--warm` on the interpreters of `examples/class`, beside `xargs -P` and beside cold grading."""

import json
import shlex
import shutil
import subprocess
import tomllib
from pathlib import Path

from .checks import mentions
from .context import BENCHES, Context
from .referee import Contestant
from .report import Findings, Measure, Table, figure, milliseconds, ratio

SUBMISSIONS = BENCHES.parent / "examples/class/submissions"
CLASS_SIZE = 20
CLASS_CASES = 100
JOBS = "2"


def measure(context: Context) -> Findings:
    python = shutil.copytree(SUBMISSIONS / "correct", context.referee.scratch / "correct")
    # As after any first run, so that a cold start need not compile its modules.
    subprocess.run([context.python, "-m", "compileall", "-q", python], check=True)
    ruby = str(SUBMISSIONS / "lexical-scope/openj.rb")
    commands = {
        "a right Python interpreter": [context.python, str(python / "main.py")],
        "a Ruby one": ["ruby", ruby],
        "the same with `--disable-gems`": ["ruby", "--disable-gems", ruby],
    }
    races = {name: _beside_xargs(context, name, command) for name, command in commands.items()}
    races[f"{CLASS_SIZE} submissions"] = _grading(context, python)
    measures, rows = [], []
    for name, (count, times) in races.items():
        (peer, cold), (ours, warm) = times.items()
        measures.append(Measure(f"{name}, {ours} ÷ {peer}", ratio(warm, cold)))
        rows.append([name, str(count), milliseconds(cold), milliseconds(warm), figure(ratio(warm, cold))])
    return Findings(measures, [Table("Warm starts", ["interpreter", "cases", "cold", "warm", "ratio"], rows)])


def _passing_cases(context: Context, command: list[str]) -> list[dict[str, str]]:
    """OpenJ's own cases that need no input and that `command` passes. A control counts as a case."""
    arguments = ["--lang", "openj", "--cmd", shlex.join(command), "--warm", "--format", "json"]
    run = subprocess.run([context.harness, *arguments], capture_output=True, check=False)
    passed = {it["case"] for it in json.loads(run.stdout)["results"] if it["status"] == "pass"}
    cases = []
    for path in sorted((BENCHES.parent / "conformance/openj").glob("*.toml")):
        for case in tomllib.loads(path.read_text())["case"]:
            if f"openj/{path.stem}/{case['name']}" in passed and "stdin" not in case:
                cases.append({key: case[key] for key in ("source", "stdout", "error") if key in case})
                if "control" in case:
                    cases.append({"source": case["control"], "stdout": "...", "compare": "pattern"})
    return cases


def _write_suite(context: Context, name: str, cases: list[dict[str, str]]) -> str:
    tables = [
        f'[[case]]\nname = "{number}"\n'
        + "".join(f"{key} = {json.dumps(it, ensure_ascii=False)}\n" for key, it in case.items())
        for number, case in enumerate(cases)
    ]
    return str(context.write(f"{name}.toml", 'lang = "openj"\n' + "".join(tables)))


def _beside_xargs(context: Context, name: str, command: list[str]) -> tuple[int, dict[str, float]]:
    cases = _passing_cases(context, command)
    files = [str(context.write(f"warm/{number}.oj", case["source"])) for number, case in enumerate(cases)]
    xargs = ["xargs", "-0", "-a", str(context.write("warm/paths", "\0".join(files))), "-n1", "-P", JOBS, *command]
    arguments = [_write_suite(context, "warm", cases), "--cmd", shlex.join(command), "--warm", "-j", JOBS]
    lines = subprocess.run(xargs, capture_output=True, check=False).stdout.count(b"\n")
    contestants = [
        # Its status says that some of the commands failed, as those that expect an error must.
        Contestant(f"`xargs -P{JOBS}`", xargs, mentions("\n", lines), status=123),
        context.suite("`--warm`", arguments, len(cases)),
    ]
    return len(cases), context.referee.race(name, contestants, context.rounds, cpu=False)


def _grading(context: Context, interpreter: Path) -> tuple[int, dict[str, float]]:
    """Each submission is the right interpreter, and every tenth case expects something else."""
    cases = _passing_cases(context, [context.python, str(interpreter / "main.py")])
    cases = cases[:: len(cases) // CLASS_CASES][:CLASS_CASES]
    for case in cases[9::10]:
        case["stdout"] = "something else"
    for number in range(CLASS_SIZE):
        shutil.copytree(SUBMISSIONS / "correct", f"class/{number}", ignore=shutil.ignore_patterns("harness.toml"))
    grade = [str(context.harness), "grade", "class", _write_suite(context, "assignment", cases), "--lang", "openj"]
    grade += ["--cmd", f"{context.python} main.py", "--out", "marks", "--fresh", "-j", JOBS]
    check = mentions("90.0%", CLASS_SIZE)
    contestants = [Contestant("`grade`", grade, check), Contestant("`grade --warm`", [*grade, "--warm"], check)]
    return len(cases), context.referee.race("grading", contestants, context.rounds, cpu=False)
