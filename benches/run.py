#!/usr/bin/env python3
"""Run Facit's benchmarks beside their peers, and print the results as Markdown."""

import sys

from facit_bench.cli import main

if __name__ == "__main__":
    sys.exit(main())
