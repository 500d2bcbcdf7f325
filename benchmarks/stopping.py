"""How long `copath solve` takes to stop and write, at its time limit and after Ctrl-C.

Usage: python benchmarks/stopping.py GRAPH [--time-limit S], with a graph that takes longer.
"""

import argparse
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import COPATH, run


def after_interrupt(command: list[str], delay: float) -> float:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        time.sleep(delay)
        child.send_signal(signal.SIGINT)
        started = time.perf_counter()
        if child.wait() != 130:
            raise SystemExit("the run ended before Ctrl-C; choose a harder graph")
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph")
    parser.add_argument("--time-limit", type=float, default=3.0)
    options = parser.parse_args()
    limit = options.time_limit
    read = "import sys, copath; copath.read(sys.argv[1])"
    reading = run(sys.executable, "-c", read, options.graph).seconds
    print(f"start and reading: {reading:.2f} s; time limit: {limit:g} s")
    print("output    after reading  after Ctrl-C")
    with tempfile.TemporaryDirectory() as folder:
        for suffix in ".json", ".csv", ".txt", ".graphml":
            output = Path(folder, "paths" + suffix)
            command = [*COPATH, "solve", options.graph, "-o", str(output)]
            limited = run(*command, "--time-limit", limit).seconds - reading
            output.unlink()
            interrupted = after_interrupt(command, reading + limit)
            assert output.exists()
            print(f"{suffix:9} {limited:11.2f} s {interrupted:11.2f} s")


if __name__ == "__main__":
    main()
