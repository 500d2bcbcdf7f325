"""The figures with weights: python benchmarks/weighted.py [FILE...] [--only TEXT] [--time-limit S]

Without files it runs the simulated inputs. A graph file gets seeded weights from 1 to 100, unless
--weight names its own. Each run has its own process. A gap is cost minus bound, over the cost.
"""

import argparse
import time
from itertools import combinations
from pathlib import Path

import numpy as np

import copath
from common import in_new_process, own_megabytes


def contigs(dice, count=150_000):
    """Ends 2i and 2i + 1 of contigs in a row. Links reach up to three contigs on, and fade; a
    tenth of the true ones are missing, and there are two false ones for each contig."""
    order = dice.permutation(count)
    entries = 2 * order + dice.integers(0, 2, count)
    pairs, links = [], []
    for reach, mean in enumerate([12, 4, 1], 1):
        pairs.append(np.column_stack([entries[:-reach] ^ 1, entries[reach:]]))
        seen = dice.poisson(dice.gamma(2, mean / 2, count - reach))
        links.append(seen * (dice.random(count - reach) > 0.1))
    pairs.append(dice.integers(0, 2 * count, (2 * count, 2)))
    links.append(dice.geometric(0.3, 2 * count))
    pairs, links = np.concatenate(pairs), np.concatenate(links)
    wanted = (links > 0) & (pairs[:, 0] // 2 != pairs[:, 1] // 2)
    keep = np.arange(2 * count).reshape(-1, 2)
    weights = np.concatenate([links[wanted], np.zeros(count, dtype=int)])
    return np.concatenate([pairs[wanted], keep]), weights, keep.tolist()


def cliques(dice, size, count):
    one = np.array(list(combinations(range(size), 2)))
    edges = (one + size * np.arange(count)[:, None, None]).reshape(-1, 2)
    return edges, dice.integers(1, 101 if count > 1 else 10**6, len(edges)), None


SIMULATED = {
    "150,000 contigs": contigs,
    "20,000 triangles": lambda dice: cliques(dice, 3, 20_000),
    "20,000 K6": lambda dice: cliques(dice, 6, 20_000),
    "K1000": lambda dice: cliques(dice, 1000, 1),
}


def measure(source, options):
    dice, keep = np.random.default_rng(options.seed), None
    if source in SIMULATED:
        edges, weights, keep = SIMULATED[source](dice)
    else:
        read = copath.read(source, weight=options.weight)
        edges = read.edges
        weights = read.weights if options.weight else dice.integers(1, 101, len(edges))
    graph = copath.Graph(zip(*edges.T.tolist(), strict=True), weights=weights)
    started = time.perf_counter()
    solution = copath.solve(graph, keep=keep, time_limit=options.time_limit)
    seconds = time.perf_counter() - started
    megabytes = own_megabytes()
    gap = solution.cost - solution.lower_bound
    shown = f"{gap / solution.cost:.4%}" if gap else "proved"
    name = Path(source).name.partition(".")[0]
    return (
        f"| {name} | {len(graph.labels):,} | {len(graph.edges):,} | {solution.cost:,} | {shown} "
        f"| {seconds:.2f} | {megabytes:.0f} |"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--only", default="")
    parser.add_argument("--weight")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print("| input | vertices | edges | cost | gap | seconds | peak MB |")
    print("| --- | --: | --: | --: | --: | --: | --: |")
    for source in options.files or SIMULATED:
        if options.only in source:
            print(in_new_process(measure, source, options), flush=True)


if __name__ == "__main__":
    main()
