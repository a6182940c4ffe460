"""What every section is handed: the programs to run, and the user's choices."""

from dataclasses import dataclass
from pathlib import Path

from .checks import Check, reports
from .languages import Language
from .process import Command
from .referee import Contestant, Referee

BENCHES = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Context:
    referee: Referee
    harness: Path
    earlier: Path | None
    python: str
    languages: list[Language]
    programs: list[str]
    rounds: int
    cpu_time: bool
    all_peers: bool

    def write(self, name: str, text: str) -> Path:
        """Save a generated file in the scratch folder."""
        path = self.referee.scratch / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def vm(self, name: str, program: Path, check: Check) -> Contestant:
        return Contestant(name, [self.harness, "run", "--engine", "vm", program], check)

    def suite(self, name: str, arguments: Command, results: int, status: str = "pass") -> Contestant:
        """`harness test`, checked through its JSON and timed with its usual output."""
        return Contestant(
            name,
            [self.harness, "test", *arguments],
            reports(status, results),
            status=0 if status == "pass" else 1,
            check_flags=["--format", "json"],
        )
