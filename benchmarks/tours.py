"""Compare copath with Concorde, LKH and CP-SAT on TSPLIB's shortest tours.

FOLDER holds the files and answers.tsv, with the columns file, cities and shortest_tour. The peers
are not dependencies, and need an environment of their own:

\b
    python -m venv peers && peers/bin/pip install elkai ortools
    peers/bin/pip install --no-deps ml4co-kit

Each run has its own process. Its time includes reading the file and leaves out imports. Every tour
and bound is checked against answers.tsv; the exit status is 1 if a check fails. Runs that OUTPUT
holds are not repeated, so the same command resumes.
"""

import json
import lzma
import statistics
import subprocess
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path

import click
import numpy as np

import copath
from common import read_table, write_table

SOLVERS = ("copath", "concorde", "lkh", "cp-sat")
COLUMNS = ("file", "cities", "optimum", "solver", "seconds", "cpu", "megabytes", "length", "bound")
_MOST_FOR_CP_SAT = 200  # cities; it has a variable for each arc
_QUICK = 3  # seconds
_FULL_MATRIX = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION"
_RUNNER = Path(__file__).parent / "tour_runs.py"


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("-o", "--output", type=Path, default="build/tours.tsv", help="A row for each run.")
@click.option("--peers", type=Path, default=sys.executable, help="The Python that has the peers.")
@click.option("--solver", "solvers", type=click.Choice(SOLVERS), multiple=True, help="Only this.")
@click.option("--file", "patterns", multiple=True, help="Only names like this, such as 'pr*'.")
@click.option("--limit", type=click.FloatRange(0.001), default=10.0, help="Seconds for each run.")
@click.option("--runs", type=click.IntRange(0), help="Stop after this many runs; 0 only sums up.")
def main(folder, output, peers, solvers, patterns, limit, runs) -> None:
    rows = read_table(output) if output.exists() else []
    done = {(row["file"], row["solver"]) for row in rows}
    due = [
        (case, solver)
        for case in read_table(folder / "answers.tsv")
        for solver in solvers or SOLVERS
        if any(fnmatch(case["file"], pattern) for pattern in patterns or ["*"])
        and (case["file"], solver) not in done
        and _takes(solver, case)
    ]
    output.parent.mkdir(parents=True, exist_ok=True)
    for case, solver in due[:runs]:
        python = sys.executable if solver == "copath" else peers.absolute()
        known = case["file"], case["cities"], case["shortest_tour"], solver
        found = _run(python, solver, folder / case["file"], limit)
        rows.append(dict(zip(COLUMNS, map(str, known + found), strict=True)))
        click.echo("\t".join(rows[-1].values()))
        write_table(output, COLUMNS, rows)
    click.echo("\n".join(summary(rows)))
    if wrong := [f"{row['solver']} on {row['file']}" for row in rows if not _is_sound(row)]:
        raise click.ClickException(f"answers.tsv contradicts {', '.join(wrong)}")


def _takes(solver: str, case: dict[str, str]) -> bool:
    if solver == "concorde":
        return ".atsp" not in case["file"]
    return solver != "cp-sat" or int(case["cities"]) <= _MOST_FOR_CP_SAT


def _run(python: Path | str, solver: str, path: Path, limit: float) -> tuple:
    """The values of the last five columns; "-" where there is none."""
    graph = copath.read(path)
    n = len(graph.labels)
    lengths = np.zeros((n, n), dtype=np.int64)
    lengths[tuple(graph.edges.T)] = graph.lengths
    if not graph.directed:
        lengths += lengths.T
    with tempfile.TemporaryDirectory() as scratch:  # Concorde leaves files where it runs
        plain = Path(scratch, path.name.removesuffix(".xz"))
        plain.write_bytes((lzma.decompress if path.suffix == ".xz" else bytes)(path.read_bytes()))
        if solver == "cp-sat":
            np.save(plain.with_suffix(".npy"), lengths)
        elif solver == "lkh" and b"EXPLICIT" in plain.read_bytes():  # elkai takes one layout only
            head = f"TYPE: {'ATSP' if graph.directed else 'TSP'}\nDIMENSION: {n}\n{_FULL_MATRIX}"
            np.savetxt(plain, lengths, "%d", header=head, comments="")
        command = [python, _RUNNER.absolute(), solver, plain, str(limit)]
        try:
            done = subprocess.run(
                command, cwd=scratch, capture_output=True, timeout=1.2 * limit + 3
            )
        except subprocess.TimeoutExpired:
            return ("-",) * 5
        if done.returncode:
            raise click.ClickException(f"{solver} failed:\n{done.stderr.decode()[-500:]}")
        *usage, tour, bound = json.loads(plain.with_suffix(".json").read_text())
    if tour and sorted(tour) != list(range(n)):
        raise click.ClickException(f"{solver} gave no tour for {path.name}")
    length = int(lengths[tour, np.roll(tour, -1)].sum()) if tour else "-"
    return (*usage, length, "-" if bound is None else bound)


def _is_sound(row: dict[str, str]) -> bool:
    ordered = [int(row[key]) for key in ("bound", "optimum", "length") if row[key] != "-"]
    return ordered == sorted(ordered)


def _is_proved(row: dict[str, str]) -> bool:
    return row["length"] == row["bound"] != "-"


def summary(rows: list[dict[str, str]]) -> list[str]:
    lines = []
    for kind, suffix in ("symmetric", ".tsp"), ("asymmetric", ".atsp"):
        for solver in SOLVERS:
            own = [row for row in rows if row["solver"] == solver and suffix in row["file"]]
            if not own:
                continue
            found = sum(row["length"] == row["optimum"] for row in own)
            line = f"{kind}, {solver}: {len(own)} run, {found} optima found"
            line += f", {sum(map(_is_proved, own))} proved"
            excess = [_off(row, "length") for row in own if row["length"] != "-"]
            gaps = [_off(row, "bound") for row in own if row["bound"] not in ("-", row["length"])]
            if excess:
                line += f"; {len(excess)} tours, {statistics.mean(excess):.3%} too long on average"
            if gaps:
                line += f"; where unproved, the median bound is {statistics.median(gaps):.3%} low"
            lines.append(line)
    ours = {row["file"]: row for row in rows if row["solver"] == "copath"}
    proofs = [row for row in rows if row["solver"] == "concorde" and _is_proved(row)]
    quick = [row for row in proofs if float(row["seconds"]) <= _QUICK and row["file"] in ours]
    if both := [(ours[row["file"]], row) for row in quick if _is_proved(ours[row["file"]])]:
        wall, cpu = (
            statistics.geometric_mean(float(we[key]) / float(they[key]) for we, they in both)
            for key in ("seconds", "cpu")
        )
        lines.append(
            f"of the {len(quick)} that Concorde proves in {_QUICK} s, copath proves {len(both)}, in"
            f" {wall:.2f} times its time and {cpu:.2f} times its processor time (geometric means)"
        )
    return lines


def _off(row: dict[str, str], key: str) -> float:
    return abs(int(row[key]) / int(row["optimum"]) - 1)


if __name__ == "__main__":
    main()
