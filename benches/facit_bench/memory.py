"""Making and dropping ten million values must take no more memory than one million."""

import sys

from .context import BENCHES, Context
from .report import Findings, Table, at_most, figure, ratio, worst
from .workloads import templates

MILLION = 1_000_000
# "Flat", with room for the allocator's noise. A leak of one byte a value adds 9 MB.
FLAT = 1.2


def measure(context: Context) -> Findings:
    ratios, rows = {}, []
    for workload in templates(BENCHES / "garbage", context.languages):
        title, pair = workload.title, workload.tenfold(context, MILLION)
        print(title, file=sys.stderr)
        small, large = (context.referee.peak_mib(title, each) for each in pair)
        ratios[title] = ratio(large, small)
        cells = [figure(peak, " MiB", 1) for peak in (small, large)]
        rows.append([title, *cells, figure(ratios[title])])
    which, value = worst(ratios)
    name = f"peak memory, ten million values dropped ÷ one million, worst ({which})"
    header = ["made and dropped", "one million", "ten million", "ratio"]
    return Findings([at_most(name, value, FLAT)], [Table("Peak memory", header, rows)])
