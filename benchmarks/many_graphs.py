"""Time `copath solve` on a graph6 file as a whole process, on all cores and on one.

Usage: python benchmarks/many_graphs.py FILE.g6[.xz]
"""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    command = [sys.executable, "-m", "copath", "solve", parser.parse_args().file, "--json"]
    for name, flags in ("all cores", []), ("--threads 1", ["--threads", "1"]):
        with tempfile.TemporaryFile() as output:
            started = time.perf_counter()
            subprocess.run(command + flags, stdout=output, check=True)
            seconds = time.perf_counter() - started
            output.seek(0)
            statuses = Counter(json.loads(line)["status"] for line in output)
        print(f"{name:12} {seconds:6.2f} s  {dict(statuses)}")
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"peak memory of the main process: {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
