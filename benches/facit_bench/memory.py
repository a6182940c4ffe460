"""The peak memory of making and dropping ten million values, beside that of one million."""

import sys

from .context import BENCHES, Context
from .report import Findings, Measure, Table, figure, ratio, worst
from .workloads import templates

MILLION = 1_000_000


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
    return Findings([Measure(name, value)], [Table("Peak memory", header, rows)])
