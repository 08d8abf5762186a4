"""`python -m benchmarks [NAME ...]`: measure, and exit with 1 if a target is not met."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from powerinv_sym.printing.tables import Table

NAMES = (
    "solvers",
    "cycle",
    "pricing",
    "random_demand",
    "sales",
    "widgets",
    "steps",
    "marking",
    "book",
)


def main(argv: Sequence[str] | None = None) -> int:
    """Print a table for each named module, from its `measure()`, and return the exit status."""
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks", description="Measure the performance targets."
    )
    choices = ", ".join(NAMES)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{choices} (default: all)")
    names = parser.parse_args(argv).names or NAMES
    if unknown := [name for name in names if name not in NAMES]:
        parser.error(f"there is no benchmark {unknown[0]!r}; they are {choices}")

    all_met = True
    for name in names:
        rows = []
        for what, ratio, most in import_module(f"benchmarks.{name}").measure():
            met = ratio <= most
            all_met = all_met and met
            rows.append((what, f"{ratio:.3g}", f"{most:g}", "met" if met else "NOT MET"))
        print(Table(name, ("compared", "ratio", "at most", ""), rows), end="\n\n", flush=True)
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
