"""What the benchmarks share: whole processes, peak memory and tables. It imports nothing heavy,
since a child's peak memory starts at its parent's."""

import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

COPATH = sys.executable, "-m", "copath"
_BYTES_A_UNIT = 1 if sys.platform == "darwin" else 1024  # of ru_maxrss


class Run(NamedTuple):
    output: bytes
    seconds: float
    megabytes: float


def run(*command: object, statuses: Sequence[int] = (0,)) -> Run:
    """One whole process. Any exit status but these ends the benchmark."""
    arguments = list(map(str, command))
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        with subprocess.Popen(arguments, stdout=output, stderr=errors) as child:
            _, ending, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        output.seek(0)
        errors.seek(0)
        if os.waitstatus_to_exitcode(ending) not in statuses:
            sys.exit(f"failed: {' '.join(arguments)}\n{errors.read().decode()}")
        return Run(output.read(), seconds, usage.ru_maxrss * _BYTES_A_UNIT / 1e6)


def run_batch(*arguments: object) -> tuple[list[dict], float, float]:
    """The JSON records, seconds and peak megabytes of one command of copath."""
    answered = (0, 1, 3) if arguments[0] == "decide" else (0,)
    output, seconds, megabytes = run(*COPATH, *arguments, "--json", statuses=answered)
    return list(map(json.loads, output.splitlines())), seconds, megabytes


def run_copath(*arguments: object) -> tuple[dict, float, float]:
    """The same, for a command that gives one record."""
    (record,), seconds, megabytes = run_batch(*arguments)
    return record, seconds, megabytes


def in_new_process(function: Callable, *arguments: object):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def own_megabytes() -> float:
    """The peak of this process; on Linux without what it took over from its parent."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _BYTES_A_UNIT / 1e6


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def write_table(path: Path, columns: Sequence[str], rows: Iterable[dict]) -> None:
    """Atomically, so that a run that is cut short can resume. A missing value is a dash."""
    lines = [columns, *([str(row.get(column, "-")) for column in columns] for row in rows)]
    (draft := path.with_suffix(".part")).write_text(
        "".join("\t".join(line) + "\n" for line in lines), encoding="utf-8"
    )
    draft.replace(path)
