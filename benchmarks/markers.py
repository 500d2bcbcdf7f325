"""The marker figures: real links, pairs and triples, and a simulated chromosome.

    python benchmarks/markers.py [--data FOLDER] [--only TEXT]

FOLDER holds *-links.csv, *-pairs.txt and *-triples.txt, and answers.tsv with the columns file and
least_cost. Times and memory are those of the whole process. The exit status is 1 after any miss.
"""

import argparse
import random
import runpy
import sys
import tempfile
from collections import Counter
from itertools import combinations, pairwise
from pathlib import Path

from common import read_table, run_copath

simulate = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "simulate.py"))["simulate"]

MARKERS, FRAGMENTS = 2000, 10_000
MOST_MEGABYTES = 1000


def broken(fragments, groups):
    """How many fragments the groups do not keep consecutive."""
    row = [marker for group in groups for marker in (*group, None)]
    place = {marker: at for at, marker in enumerate(row)}
    spots = ([place[marker] for marker in set(fragment)] for fragment in fragments)
    return sum(max(at) - min(at) + 1 != len(at) for at in spots)


def greedy_groups(fragments):
    """Join path ends, taking first the pairs that share the most fragments."""
    pairs = Counter(pair for fragment in fragments for pair in combinations(sorted(fragment), 2))
    path_of = {marker: [marker] for fragment in fragments for marker in fragment}
    for (u, v), _ in pairs.most_common():
        left, right = path_of[u], path_of[v]
        if left is not right and u in (left[0], left[-1]) and v in (right[0], right[-1]):
            joined = (left if left[-1] == u else left[::-1]) + (
                right if right[0] == v else right[::-1]
            )
            path_of.update(dict.fromkeys(joined, joined))
    return [path for marker, path in path_of.items() if path[0] == marker]


def report(name, record, seconds, megabytes, met, *more):
    met = met and megabytes <= MOST_MEGABYTES
    figures = f"cost {record['cost']:<7} bound {record['lower_bound']:<7}"
    usage = f"{seconds:5.1f} s {megabytes:4.0f} MB"
    print(f"{name:<24}{figures}{usage}  {'ok' if met else 'MISSED'}", *more, sep="  ", flush=True)
    return met


def real_file(path, least_cost):
    limit = 3 if "triples" not in path.name else 20 if least_cost != "-" else 60
    is_links = path.suffix == ".csv"
    command = ("solve", path, "--weight", "links") if is_links else ("order", path)
    record, seconds, megabytes = run_copath(*command, "--time-limit", limit)
    met = record["status"] == "optimal" and least_cost in ("-", str(record["cost"]))
    if not is_links:
        fragments = [line.split() for line in path.read_text().splitlines()]
        met = met and broken(fragments, record["groups"]) == record["cost"]
    return report(path.name, record, seconds, megabytes, met and seconds <= limit)


def simulation(name, error_rate):
    # Shuffled names, so that nothing can lean on them.
    names = [f"m{number}" for number in random.Random(0).sample(range(MARKERS), MARKERS)]
    fragments = [[names[at] for at in f] for f in simulate(MARKERS, FRAGMENTS, error_rate, 1)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fragments.txt")
        path.write_text("".join(" ".join(fragment) + "\n" for fragment in fragments))
        record, seconds, megabytes = run_copath("order", path, "--time-limit", 59)

    def recovered(groups):
        found = {frozenset(pair) for group in groups for pair in pairwise(group)}
        return f"{len(found & set(map(frozenset, pairwise(names)))) / (MARKERS - 1):.2%}"

    greedy = greedy_groups(fragments)
    met = broken(fragments, record["groups"]) == record["cost"] <= 1.01 * record["lower_bound"]
    beside = f"greedy: {recovered(greedy)}, cost {broken(fragments, greedy)}"
    adjacencies = f"true adjacencies {recovered(record['groups'])} ({beside})"
    return report(name, record, seconds, megabytes, met and seconds <= 60, adjacencies)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="without it, only simulations")
    parser.add_argument("--only", default="", metavar="TEXT", help="cases whose name holds this")
    options = parser.parse_args()
    met = []
    if options.data:
        rows = [r for r in read_table(options.data / "answers.tsv") if options.only in r["file"]]
        met += [real_file(options.data / row["file"], row["least_cost"]) for row in rows]
    for error_rate in 0, 0.05, 0.2:
        if options.only in (name := f"simulation-{error_rate:.0%}"):
            met.append(simulation(name, error_rate))
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
