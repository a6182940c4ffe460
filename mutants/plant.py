#!/usr/bin/env python3
"""Plants ordinary mistakes in plain interpreters, and counts how many the suite catches and names first.

A fault in `faults/SET/LANG.toml` has a `name`, the rules that it `breaks`, and edits: each text to `find` stands once in the
interpreter, and is replaced by `put`. See docs/suite-strength.md.
"""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
OUTPUT = ROOT / "target" / "planted"
LANGUAGES = ["openj", "swesharp", "dunder", "cmm", "gameparser"]
SETS = ["held-out", "tuning"]

Table = dict[str, Any]


class Program(NamedTuple):
    case: str
    source: str
    stdin: str


def faults_of(name: str, lang: str) -> list[Table]:
    return list(tomllib.loads((HERE / "faults" / name / f"{lang}.toml").read_text())["fault"])


def module_of(lang: str) -> str:
    return "main" if lang == "openj" else lang


def files_of(lang: str) -> list[Path]:
    if lang == "openj":
        return sorted((ROOT / "examples/class/submissions/correct").glob("*.py"))
    return [HERE / "plain/common.py", *sorted((HERE / "plain").glob(f"{lang}*.py"))]


def planted(lang: str, fault: Table) -> Path:
    """Writes the interpreter with the fault to a folder of its own."""
    texts = {path.name: path.read_text() for path in files_of(lang)}
    for edit in fault["edit"]:
        holders = [name for name, text in texts.items() for _ in range(text.count(edit["find"]))]
        if len(holders) != 1:
            sys.exit(f"{lang}: {fault['name']}: {edit['find']!r} stands {len(holders)} times, and not once")
        texts[holders[0]] = texts[holders[0]].replace(edit["find"], edit["put"])
    folder = OUTPUT / lang / "".join(letter if letter.isalnum() else "-" for letter in fault["name"])
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name, text in texts.items():
        compile(text, f"{lang}: {fault['name']}: {name}", "exec")
        (folder / name).write_text(text)
    return folder


def programs_of(lang: str) -> tuple[list[Program], set[str]]:
    """The sources and controls of the language's cases, and the ids of the cases that are not plain text."""
    programs, others = [], set()
    for path in [*(ROOT / "conformance" / lang).glob("*.toml"), *(ROOT / "conformance/portable").glob("*.toml")]:
        defaults = tomllib.loads(path.read_text())
        for case in (defaults | own for own in defaults["case"]):
            case_id = f"{path.parent.name}/{path.stem}/{case['name']}"
            texts = [case.get("source"), case.get("control")]
            if "sources" in case:
                texts = [case["sources"].get(lang), case.get("control", {}).get(lang)]
            for text in (text for text in texts if text is not None):
                if isinstance(text, str) and isinstance(case.get("stdin", ""), str):
                    programs.append(Program(case_id, text, case.get("stdin", "")))
                else:
                    others.add(case_id)
    return programs, others


class Bench:
    """One language's right interpreter and its results, from which a faulty one differs in a few cases."""

    def __init__(self, lang: str, harness: str) -> None:
        self.lang = lang
        self.harness = harness
        self.programs, self.unscreened = programs_of(lang)
        folder = planted(lang, {"name": "right", "edit": []})
        self.digests = self.screen(folder)
        self.results = self.judge(folder, [])
        if self.results["causes"]:
            sys.exit(f"{lang}: the interpreter fails without a fault: {self.results['causes'][0]}")

    def screen(self, folder: Path) -> list[str]:
        command = [sys.executable, str(HERE / "screen.py"), str(folder), module_of(self.lang)]
        listed = json.dumps([[program.source, program.stdin] for program in self.programs])
        return list(json.loads(subprocess.check_output(command, input=listed, text=True)))

    def judge(self, folder: Path, cases: list[str]) -> Table:
        interpreter = shlex.join([sys.executable, "-S", str(folder / f"{module_of(self.lang)}.py")])
        command = [self.harness, "conformance", "--lang", self.lang, "--cmd", interpreter, "--format", "json"]
        command += ["--timeout", "3" if cases else "30", *(f"--case={case}" for case in cases)]
        return dict(json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=False).stdout))

    def causes(self, fault: Table) -> list[Table]:
        """What the harness makes of the whole suite. A case that the fault does not change keeps its result."""
        folder = planted(self.lang, fault)
        digests = zip(self.programs, self.digests, self.screen(folder), strict=True)
        changed = self.unscreened | {program.case for program, before, after in digests if before != after}
        anew = {it["case"]: it for it in self.judge(folder, sorted(changed))["results"]} if changed else {}
        results = self.results | {"results": [anew.get(it["case"], it) for it in self.results["results"]]}
        (folder / "results.json").write_text(json.dumps(results))
        command = [self.harness, "report", str(folder / "results.json"), "--format", "json"]
        return list(json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)["causes"])


def measure(lang: str, faults: list[Table], harness: str) -> tuple[int, int]:
    """Prints each miss, and gives the numbers caught and named first."""
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(Bench(lang, harness).causes, faults))
    caught = named = 0
    for fault, causes in zip(faults, found, strict=True):
        caught += bool(causes)
        if not causes:
            print(f"{lang}: {fault['name']}: not caught")
        elif causes[0].get("rule") in fault["breaks"]:
            named += 1
        else:
            print(f"{lang}: {fault['name']}: first is {causes[0].get('rule', 'no rule')} ({causes[0]['summary']})")
    print(f"{lang}: {len(faults)} planted, {caught} caught, {named} named first", flush=True)
    return caught, named


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", choices=SETS, default=SETS[0])
    parser.add_argument("--lang", choices=LANGUAGES, action="append")
    parser.add_argument("--harness", default=str(ROOT / "target/debug/harness"))
    parser.add_argument("--check", action="store_true", help="only see that every fault can be planted")
    arguments = parser.parse_args()
    rows = []
    for lang in arguments.lang or LANGUAGES:
        if arguments.check:
            print(f"{lang}: {len([planted(lang, it) for name in SETS for it in faults_of(name, lang)])} faults")
            continue
        faults = faults_of(arguments.set, lang)
        rows.append((len(faults), *measure(lang, faults, arguments.harness)))
    if rows:
        total, caught, named = map(sum, zip(*rows, strict=True))
        print(
            f"in all: {total} planted, {caught} caught ({caught / total:.1%}), {named} named first ({named / total:.1%})"
        )


if __name__ == "__main__":
    main()
