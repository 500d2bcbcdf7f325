"""Time and peak memory of reading large edge lists, each in a process of its own.

    python benchmarks/reading.py FOLDER [--edges 1000000 10000000] [--kinds numbers names]

The lists are random, and are written to FOLDER if they are not there yet. Needs Linux.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

# The first line, the form of the others, the edges for each vertex, and the weight to ask for.
KINDS = {
    "numbers": ("", "{0} {1}\n", 5, None),
    "names": ("", "vertex_{0}\tvertex_{1}\n", 5, None),
    "accents": ("", "gène_{0}\tgène_{1}\n", 5, None),
    "sparse-names": ("", "v{0} v{1}\n", 1, None),
    "weighted-csv": ("source,target,weight\n", '"n{0}","n{1}",{2}.5\r\n', 5, "weight"),
    "pace": ("p tw {n} {m}\n", "{0} {1}\n", 5, None),
}
PROGRAM = """
import re, sys
from copath.formats import read
graph = read(sys.argv[1], weight=sys.argv[2] or None)
print(len(graph.labels), re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


def write(path: Path, kind: str, m: int) -> None:
    head, form, density, _ = KINDS[kind]
    rng = np.random.default_rng(m)
    n = m // density
    with (partial := path.with_suffix(".part")).open("w", encoding="utf-8", newline="") as file:
        file.write(head.format(n=n, m=m))
        for done in range(0, m, 100_000):
            block = rng.integers(1, [[n + 1], [n + 1], [100]], (3, min(100_000, m - done)))
            file.write("".join(map(form.format, *block.tolist())))
    partial.rename(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--edges", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    print("kind\tedges\tvertices\tfile_MB\tseconds\tpeak_MB")
    for kind in arguments.kinds:
        for m in arguments.edges:
            if not (path := arguments.folder / f"{kind}-{m}.txt").exists():
                write(path, kind, m)
            start = time.perf_counter()
            command = [sys.executable, "-c", PROGRAM, path, KINDS[kind][3] or ""]
            n, peak = map(int, subprocess.check_output(command).split())
            seconds = time.perf_counter() - start
            size = path.stat().st_size
            print(f"{kind}\t{m}\t{n}\t{size / 1e6:.0f}\t{seconds:.2f}\t{peak * 1024 / 1e6:.0f}")


if __name__ == "__main__":
    main()
