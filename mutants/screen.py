"""Prints a digest of what a plain interpreter does with each program that standard input lists as JSON.

Each program runs in a fork, which is far quicker than a fresh Python. `plant.py` uses this to see which cases a fault
can have changed. Usage: screen.py FOLDER MODULE
"""

import hashlib
import importlib
import json
import os
import resource
import signal
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

SECONDS = 2
MOST_OUTPUT = 1 << 20
MOST_MEMORY = 2 << 30


def run_in_child(main: Callable[[], int], folder: Path) -> None:
    status = 1
    try:
        for number, name in enumerate(["stdin", "stdout", "stderr"]):
            os.dup2(os.open(folder / name, os.O_RDWR | os.O_CREAT | (os.O_TRUNC if number else 0)), number)
        resource.setrlimit(resource.RLIMIT_FSIZE, (MOST_OUTPUT, MOST_OUTPUT))
        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
        signal.alarm(SECONDS)
        sys.argv[1:] = [str(folder / "program")]
        status = main()
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(status)


def digest(main: Callable[[], int], folder: Path, source: str, stdin: str) -> str:
    (folder / "program").write_bytes(source.encode())
    (folder / "stdin").write_bytes(stdin.encode())
    child = os.fork()
    if child == 0:
        run_in_child(main, folder)
    _, status = os.waitpid(child, 0)
    streams = [(folder / name).read_bytes() for name in ("stdout", "stderr")]
    return hashlib.sha256(repr((status, streams)).encode()).hexdigest()


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])
    entry = importlib.import_module(sys.argv[2]).main
    with tempfile.TemporaryDirectory() as scratch:
        digests = [digest(entry, Path(scratch), source, stdin) for source, stdin in json.load(sys.stdin)]
    print(json.dumps(digests))
