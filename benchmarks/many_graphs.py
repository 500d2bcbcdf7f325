"""Time `copath solve` on a graph6 file as a whole process, on all cores and on one.

Usage: python benchmarks/many_graphs.py FILE.g6[.xz]
"""

import argparse
from collections import Counter

from common import run_batch


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    file = parser.parse_args().file
    # The records make this process large, and the next child's peak with it.
    for name, flags in ("all cores", []), ("--threads 1", ["--threads", 1]):
        records, seconds, megabytes = run_batch("solve", file, *flags)
        statuses = dict(Counter(record["status"] for record in records))
        print(f"{name:12} {seconds:6.2f} s  {statuses}", "" if flags else f"{megabytes:.0f} MB")


if __name__ == "__main__":
    main()
