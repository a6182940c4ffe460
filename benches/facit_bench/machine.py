"""The tools that a run needs, and a line that says where it was made."""

import os
import platform
import re
import subprocess
from pathlib import Path

from .context import Context

# A `python3` on the PATH is often a slower build, or a shim around one.
SYSTEM_PYTHON = "/usr/bin/python3"


def tools_needed(sections: list[str], python: str, all_peers: bool) -> list[str]:
    by_section = {
        "programs": ["lua5.4", "luajit", python] if all_peers else ["lua5.4"],
        "startup": ["lua5.4"],
        "memory": ["time"],
        "external": ["xargs"],
        "warm": ["xargs", "ruby", python],
        "builtin": ["time"],
    }
    return sorted({tool for each in sections for tool in by_section.get(each, [])})


def describe(context: Context, sections: list[str]) -> str:
    tools = tools_needed(sections, context.python, context.all_peers)
    flags = {"lua5.4": "-v", "luajit": "-v", context.python: "-V"}
    versions = [_version(tool, flag) for tool, flag in flags.items() if tool in tools]
    parts = [f"{_processor()}, {os.cpu_count()} cores", platform.system(), *versions]
    clock = "CPU time for programs and scaling" if context.cpu_time else "wall time"
    return f"{'; '.join(parts)}. Rounds: {context.rounds}; medians of {clock}."


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return model[1] if model else platform.machine()


def _version(tool: str, flag: str) -> str:
    banner = subprocess.run([tool, flag], capture_output=True, text=True, check=False)
    return " ".join(banner.stdout.split()[:2])
