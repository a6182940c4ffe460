"""Running one command, and reading what it cost."""

import os
import signal
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

DEADLINE_SECONDS = 60
NOWHERE = Path(os.devnull)


class RunError(Exception):
    """A command gave no result that is worth timing."""


@dataclass(frozen=True)
class Cost:
    wall_seconds: float
    cpu_seconds: float


def run(command: Command, status: int = 0, stdout: Path = NOWHERE, stderr: Path = NOWHERE) -> Cost:
    """Run `command`, which must exit with `status` before the deadline."""
    started = time.perf_counter()
    child = _spawn(command, stdout, stderr)
    actual, cpu_seconds = _wait(child)
    cost = Cost(time.perf_counter() - started, cpu_seconds)
    if actual != status:
        complaint = stderr.read_text(errors="replace")[:600].rstrip()
        raise RunError(f"exit status {actual}, not {status}\n{complaint}".rstrip())
    return cost


def _spawn(command: Command, stdout: Path, stderr: Path) -> int:
    # Without O_APPEND, two `cat`s under xargs can write over each other.
    write = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | os.O_APPEND
    streams = [
        (os.POSIX_SPAWN_OPEN, 0, NOWHERE, os.O_RDONLY, 0),
        (os.POSIX_SPAWN_OPEN, 1, stdout, write, 0o600),
        (os.POSIX_SPAWN_OPEN, 2, stderr, write, 0o600),
    ]
    try:
        return os.posix_spawnp(command[0], tuple(command), os.environ, file_actions=streams, setpgroup=0)
    except OSError as error:
        raise RunError(f"cannot start {command[0]}: {error.strerror}") from error


def _wait(child: int) -> tuple[int, float]:
    # An alarm, because `subprocess` waits for a deadline by polling, which blurs times.
    signal.signal(signal.SIGALRM, _give_up)
    signal.alarm(DEADLINE_SECONDS)
    try:
        _, status, usage = os.wait4(child, 0)
    except (RunError, KeyboardInterrupt):
        os.killpg(child, signal.SIGKILL)
        os.waitpid(child, 0)
        raise
    finally:
        signal.alarm(0)
    return os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime


def _give_up(*_: object) -> None:
    raise RunError(f"still running after {DEADLINE_SECONDS} s")
