"""An OpenJ interpreter that keeps every rule of the definition."""

import sys
import threading

from evaluator import Evaluator
from syntax import Parser
from values import OpenJError


def read_source(path: str) -> str:
    with open(path, "rb") as file:
        data = file.read()
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def run(path: str, errors: list[str]) -> None:
    try:
        Evaluator(Parser(read_source(path)).program()).call("main", [])
    except OpenJError as error:
        errors.append(f"error[{error.kind}]: {error}")
    except (RecursionError, MemoryError):
        errors.append("error[limit]: the program is too deep or too large")


def main() -> int:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    # Python's own stack is too small for the 10,000 calls that OpenJ promises.
    sys.setrecursionlimit(300_000)
    threading.stack_size(256 << 20)
    errors: list[str] = []
    thread = threading.Thread(target=run, args=(sys.argv[1], errors))
    thread.start()
    thread.join()
    for error in errors:
        print(error, file=sys.stderr)
    return len(errors)


if __name__ == "__main__":
    sys.exit(main())
