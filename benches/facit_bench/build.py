"""Building the Rust contestants."""

import json
import shutil
import subprocess
from pathlib import Path

from .context import BENCHES


def harness() -> Path | None:
    return _release(BENCHES.parent, "harness")


def lang_tester() -> Path | None:
    return _release(BENCHES / "peers" / "lang_tester", "lang-tester-peer")


def _release(folder: Path, program: str) -> Path | None:
    """Where cargo put `program`, or None if it could not be built."""
    if not shutil.which("cargo"):
        return None
    command = ["cargo", "build", "--release", "--bin", program]
    command.append("--message-format=json-render-diagnostics")
    built = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=False)
    paths = (json.loads(line).get("executable") for line in built.stdout.splitlines())
    return next((Path(path) for path in paths if path), None)
