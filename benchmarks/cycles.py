"""Hamiltonian cycles and directed graphs, each run as a whole process.

cycles.py cycle GRAPH...   `decide --cycle` on each graph, renumbered; where it fails, CP-SAT too
cycles.py arcs GRAPH...    `solve --directed` on each graph
cycles.py dag VERTICES...  `solve --directed` on a million random arcs, beside SciPy's matching
cycles.py stream FILE      `decide --cycle` beside `solve`, on a file of many graphs
"""

import argparse
import signal
import sys
import tempfile
from collections import Counter
from pathlib import Path

from common import run, run_batch, run_copath

# These run in processes of their own, so that this one stays small.
RANDOM_DAG = """
import sys, numpy as np
n, rng = int(sys.argv[1]), np.random.default_rng(0)
pairs = np.unique(np.sort(rng.integers(n, size=(2 * 10**6, 2)), axis=1), axis=0)
arcs = rng.permutation(pairs[pairs[:, 0] < pairs[:, 1]])[: 10**6]
np.savetxt(sys.argv[2], rng.permutation(n)[arcs], fmt="%d")
"""
SCIPY = """
import signal, sys
signal.alarm(int(sys.argv[3]))
import numpy as np
from scipy.sparse import csgraph, csr_array
n, arcs = int(sys.argv[1]), np.loadtxt(sys.argv[2], dtype=np.int32)
matrix = csr_array((np.ones(len(arcs), bool), arcs.T), shape=(n, n))
print((csgraph.maximum_bipartite_matching(matrix) >= 0).sum())
"""
CP_SAT = """
import sys
from ortools.sat.python import cp_model
ends = [int(word) - 1 for word in open(sys.argv[1]).read().split()[4:]]
model, solver = cp_model.CpModel(), cp_model.CpSolver()
model.add_circuit([(v, ends[at ^ 1], model.new_bool_var("")) for at, v in enumerate(ends)])
solver.parameters.num_workers = 1
solver.parameters.linearization_level = 0
solver.parameters.max_time_in_seconds = float(sys.argv[2])
print({cp_model.OPTIMAL: "yes", cp_model.INFEASIBLE: "no"}.get(solver.solve(model), "unknown"))
"""


def cycle(file, limit):
    import copath
    from measure import write_graph
    from suite import renumbered

    with tempfile.TemporaryDirectory() as folder:
        graph = write_graph(Path(folder), *renumbered(copath.read(file), 0))
        found, seconds, _ = run_copath("decide", graph, "--cycle", "--time-limit", limit)
        ours = f"{found['answer']} {seconds:.2f} s"
        if found["answer"] != "unknown":
            return ours
        theirs = run(sys.executable, "-c", CP_SAT, graph, limit)
        return f"{ours}; CP-SAT: {theirs.output.decode().strip()} {theirs.seconds:.2f} s"


def arcs(file, limit):
    found, seconds, megabytes = run_copath("solve", file, "--directed", "--time-limit", limit)
    kept, paths = found["edges"] - found["k"], len(found["paths"])
    return f"{found['status']}, {kept} arcs in {paths} paths, {seconds:.2f} s, {megabytes:.0f} MB"


def dag(vertices, limit):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "arcs.txt")
        run(sys.executable, "-c", RANDOM_DAG, vertices, file)
        peer = sys.executable, "-c", SCIPY, vertices, file, limit
        output, seconds, megabytes = run(*peer, statuses=(0, -signal.SIGALRM))
        theirs = f"{int(output)} arcs" if output else "stopped"
        return f"{arcs(file, limit)}; SciPy: {theirs}, {seconds:.2f} s, {megabytes:.0f} MB"


def stream(file, _limit):
    _, solving, _ = run_batch("solve", file)
    records, deciding, _ = run_batch("decide", file, "--cycle")
    answers = dict(Counter(record["answer"] for record in records))
    return f"{answers} {deciding:.1f} s, {deciding / solving:.2f} times as long as solve"


if __name__ == "__main__":
    kinds = {kind.__name__: kind for kind in (cycle, arcs, dag, stream)}
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("kind", choices=kinds)
    parser.add_argument("inputs", nargs="+")
    parser.add_argument("--limit", type=int, default=10, help="seconds for each run")
    options = parser.parse_args()
    for name in options.inputs:
        print(Path(name).name, kinds[options.kind](name, options.limit), flush=True)
