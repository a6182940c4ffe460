"""What a contestant must print before its time counts."""

import json
from collections import Counter
from collections.abc import Callable
from itertools import zip_longest

from .process import RunError

Check = Callable[[str], None]


def prints(expected: str) -> Check:
    """The output is exactly `expected`."""

    def check(output: str) -> None:
        pairs = zip_longest(output.splitlines(True), expected.splitlines(True))
        for number, (actual, wanted) in enumerate(pairs, 1):
            if actual != wanted:
                raise RunError(f"line {number} is {actual!r:.80}, not {wanted!r:.80}")

    return check


def mentions(text: str, times: int) -> Check:
    """The output holds `text` just so many times."""

    def check(output: str) -> None:
        if (actual := output.count(text)) != times:
            raise RunError(f"printed {text!r} {actual} times, not {times}")

    return check


def reports(status: str, count: int) -> Check:
    """The output is the harness's JSON, with `count` results that all have `status`."""

    def check(output: str) -> None:
        try:
            actual = Counter(each["status"] for each in json.loads(output)["results"])
        except (ValueError, KeyError, TypeError) as error:
            raise RunError(f"printed no results as JSON: {error}") from error
        if actual != {status: count}:
            raise RunError(f"reported {dict(actual)}, not {count} of {status!r}")

    return check
