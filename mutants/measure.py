#!/usr/bin/env python3
"""Measures how many mutants of the interpreters the conformance suite catches. See docs/suite-strength.md."""

import argparse
import hashlib
import json
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OUTPUT = ROOT / "target" / "mutation"
CRATES = ["openj", "swesharp", "dunder", "cmm", "gameparser", "runtime"]
PROFILE = "--profile=mutants"
RUNNER = [PROFILE, "--test-package=first-failure", "--cargo-arg=--bin=first-failure"]
VERDICTS = {"CaughtMutant": "caught", "MissedMutant": "missed", "Timeout": "timed out", "Unviable": "unviable"}


def mutants_of(crate: str) -> dict[str, str]:
    """Maps cargo-mutants' name for each mutant to one without line and column, which outlasts edits."""
    command = ["cargo", "mutants", "--list", f"--package=facit-{crate}"]
    seen: Counter[str] = Counter()
    names = {}
    for placed in subprocess.check_output(command, cwd=ROOT, text=True).splitlines():
        name = re.sub(r"^interpreters/(\w+)/src/(\S+):\d+:\d+:", r"\1/\2:", placed)
        seen[name] += 1
        names[placed] = name if seen[name] == 1 else f"{name} #{seen[name]}"
    return names


def percentile(name: str, seed: int) -> float:
    return int.from_bytes(hashlib.sha256(f"{seed} {name}".encode()).digest()[:4]) / 2**32 * 100


def try_mutants(crate: str, names: dict[str, str]) -> dict[str, str]:
    """Gives the verdict on each mutant."""
    command = ["cargo", "mutants", f"--package=facit-{crate}", "--in-place", f"--output={OUTPUT}", *RUNNER]
    patterns = [f"--re=^{re.escape(placed)}$" for placed in names]
    # `--re` lets every mutant that deletes a field through, so the files are named too.
    patterns += {f"--file={placed.split(':')[0]}" for placed in names}
    language = {} if crate == "runtime" else {"MUTATED_LANGUAGE": crate}
    # The runner keeps the time itself, and `main` has tried it without a mutant.
    command += ["--timeout=900", "--baseline=skip", *patterns]
    run = subprocess.run(command, cwd=ROOT, env=os.environ | language, check=False)
    if run.returncode not in (0, 2, 3):  # all caught; some missed; some timed out
        sys.exit(run.returncode)
    outcomes = json.loads((OUTPUT / "mutants.out" / "outcomes.json").read_text())["outcomes"]
    return {names[name]: verdict(it) for it in outcomes if (name := it["scenario"]["Mutant"]["name"]) in names}


def verdict(outcome: dict[str, str]) -> str:
    log = (OUTPUT / "mutants.out" / outcome["log_path"]).read_text(errors="replace")
    return "timed out" if "\na case timed out\n" in log else VERDICTS[outcome["summary"]]


def read_harmless() -> set[str]:
    lines = (ROOT / "mutants" / "harmless.txt").read_text().splitlines()
    return {line.strip() for line in lines if line.startswith(" ")}


def report(verdicts: dict[str, str], harmless: set[str]) -> None:
    counts = Counter(verdicts.values())
    unexplained = [name for name, verdict in verdicts.items() if verdict == "missed" and name not in harmless]
    print(*(f"needs a case, or a line in harmless.txt: {name}" for name in unexplained), sep="\n")
    print(f"{len(verdicts)} mutants:", ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS.values()))
    if stopped := counts["caught"] + counts["timed out"]:
        print(f"{stopped / (stopped + counts['missed']):.1%} of those that compile are caught or time out")
        print(f"{stopped / (stopped + len(unexplained)):.1%} without the harmless ones")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("start", type=float, help="where the sample starts in the shuffled mutants, in percent")
    parser.add_argument("end", type=float, help="where it ends; 0 100 is every mutant")
    parser.add_argument("--seed", type=int, default=1, help="of the shuffle")
    parser.add_argument("--only", default="", metavar="REGEX", help="keep the mutants whose names match")
    parser.add_argument("--resume", action="store_true", help="try only new mutants, and survivors that need a case")
    return parser.parse_args()


def main() -> None:
    arguments, harmless, ledger = parse_arguments(), read_harmless(), OUTPUT / "verdicts.json"
    verdicts: dict[str, str] = json.loads(ledger.read_text()) if arguments.resume and ledger.exists() else {}

    def is_sampled(name: str) -> bool:
        is_inside = arguments.start <= percentile(name, arguments.seed) < arguments.end
        return bool(is_inside and re.search(arguments.only, name))

    def is_due(name: str) -> bool:
        return name not in verdicts or (verdicts[name] == "missed" and name not in harmless)

    # A suite that fails without a mutant would seem to catch them all.
    if subprocess.run(["cargo", "run", "-q", PROFILE, "--package=first-failure"], cwd=ROOT, check=False).returncode:
        sys.exit("the suite must pass before any mutant is tried")
    OUTPUT.mkdir(parents=True, exist_ok=True)
    sample: list[str] = []
    for crate in CRATES:
        names = {placed: name for placed, name in mutants_of(crate).items() if is_sampled(name)}
        sample += names.values()
        if due := {placed: name for placed, name in names.items() if is_due(name)}:
            verdicts |= try_mutants(crate, due)
            ledger.write_text(json.dumps(verdicts, indent=1))
    report({name: verdicts[name] for name in sample}, harmless)


if __name__ == "__main__":
    main()
