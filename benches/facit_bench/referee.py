"""The method: check each contestant, time them in turns, and take medians."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import isnan, nan
from pathlib import Path
from statistics import median
from typing import Literal

from .checks import Check
from .process import Command, Cost, RunError, run

Stream = Literal["stdout", "stderr"]


@dataclass(frozen=True)
class Contestant:
    name: str
    command: Command
    check: Check
    status: int = 0
    checked_stream: Stream = "stdout"
    # Added to the command in the run that is checked, and not in those that are timed.
    check_flags: Command = ()


@dataclass
class Referee:
    """Takes measurements. One that fails is NaN, as is all that is computed from it."""

    scratch: Path
    failures: list[str] = field(default_factory=list)

    def race(self, title: str, contestants: Sequence[Contestant], rounds: int, cpu: bool) -> dict[str, float]:
        """Median seconds by name. The checked run also warms the caches."""
        print(title, file=sys.stderr)
        fit = [each for each in contestants if self._passes(title, each)]
        times: dict[str, list[float]] = {each.name: [] for each in fit}
        for _ in range(rounds):
            for each in fit:
                cost = self._time(title, each)
                times[each.name].append(cost.cpu_seconds if cpu else cost.wall_seconds)
            fit.reverse()
        return {each.name: _median(times.get(each.name, [nan])) for each in contestants}

    def peak_mib(self, title: str, contestant: Contestant, check: bool = True) -> float:
        """The peak resident memory of one run, as `wait4` gives it to GNU time.

        A child of this process would start out with Python's own peak as its figure.
        """
        figure = self.scratch / "peak"
        command = ["time", "-f", "%M", "-o", figure, *contestant.command]
        with self.noting_failure(f"{title}, {contestant.name}"):
            output = self.output_of(command, contestant.status)
            if check:
                contestant.check(output)
            return int(figure.read_text().split()[-1]) / 1024
        return nan

    def output_of(self, command: Command, status: int = 0, stream: Stream = "stdout") -> str:
        run(command, status, self.scratch / "stdout", self.scratch / "stderr")
        return (self.scratch / stream).read_bytes().decode(errors="replace")

    @contextmanager
    def noting_failure(self, title: str) -> Iterator[None]:
        """Report a `RunError` and go on, so that one fault costs one figure."""
        try:
            yield
        except RunError as error:
            self.failures.append(title)
            print(f"FAILED {title}: {error}", file=sys.stderr)

    def _passes(self, title: str, contestant: Contestant) -> bool:
        command = [*contestant.command, *contestant.check_flags]
        with self.noting_failure(f"{title}, {contestant.name}"):
            contestant.check(self.output_of(command, contestant.status, contestant.checked_stream))
            return True
        return False

    def _time(self, title: str, contestant: Contestant) -> Cost:
        with self.noting_failure(f"{title}, {contestant.name}"):
            return run(contestant.command, contestant.status)
        return Cost(nan, nan)


def _median(times: Sequence[float]) -> float:
    return nan if any(map(isnan, times)) else median(times)
