"""Compare copath with SCIP, HiGHS and CP-SAT (pip install '.[peers]').

Runs each solver on the graphs of FOLDER, or on generated ones, renumbered by the seed. Solve time
leaves out imports and reading; the solver "process" is `copath solve` as a whole. Every solution
is checked, also against FOLDER/answers.tsv (columns file, group, paths_at_least, paths_at_most).

Prints a summary, and writes graphs.tsv and proved.svg. Runs that graphs.tsv holds are not repeated,
so the same command resumes. The exit status is 1 if a check failed.
"""

import sys
import tempfile
from fnmatch import fnmatch
from importlib.util import find_spec
from pathlib import Path

import click
import numpy as np

import copath
import report
import suite
from common import read_table, write_table
from measure import SOLVERS, measure, write_graph

_PACKAGES = {"scip": "pyscipopt", "highs": "highspy", "cp-sat": "ortools"}
_COLUMNS = {
    **{"graph": str, "vertices": int, "edges": int},
    **{"solver": str, "limit": float, "threads": int, "seed": int},
    **{"seconds": float, "megabytes": int, "paths": int, "bound": int},
    **{"proof": str, "failure": str},
}
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_SOLVER = click.Choice(SOLVERS)


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("folder", type=_FOLDER, required=False)
@click.option("-o", "--output", type=Path, default="build/compare", help="Folder to write to.")
@click.option("--group", "groups", multiple=True, help="Only this group of answers.tsv.")
@click.option("--graph", "patterns", multiple=True, help="Only names like this, such as 'road*'.")
@click.option("--solver", "solvers", type=_SOLVER, multiple=True, help="Only this solver.")
@click.option("--limit", type=click.FloatRange(0.001), default=10.0, help="Seconds for each run.")
@click.option("--threads", type=click.IntRange(1), default=2, help="Cores for each run.")
@click.option("--seed", type=click.IntRange(0), default=0, help="For renumbering and generating.")
@click.option("--runs", type=click.IntRange(0), help="Stop after this many runs; 0 only redraws.")
@click.option("--forget", type=_SOLVER, multiple=True, help="First drop this solver's results.")
def main(folder, output, groups, patterns, solvers, limit, threads, seed, runs, forget) -> None:
    solvers = solvers or SOLVERS
    needed = [_PACKAGES[solver] for solver in solvers if solver in _PACKAGES and runs != 0]
    if missing := [name for name in (*needed, "matplotlib", "networkx") if not find_spec(name)]:
        raise click.UsageError(f"{', '.join(missing)} not found; pip install '.[peers]'")
    cases = [
        case
        for case in (suite.from_folder(folder) if folder else suite.generated(seed))
        if (not groups or case.group in groups)
        and (not patterns or any(fnmatch(case.name, pattern) for pattern in patterns))
    ]
    if not cases:
        raise click.UsageError("no graph is selected")
    output.mkdir(parents=True, exist_ok=True)
    log = Log(output / "graphs.tsv", {"limit": limit, "threads": threads, "seed": seed})
    log.forget({case.name for case in cases}, forget)
    for case in cases:
        due = [solver for solver in solvers if solver not in log.runs(case.name)][:runs]
        try:
            run_case(case, due, log)
        except copath.InputError as error:
            click.echo(f"skipped {case.name}: {error}", err=True)
            continue
        if runs is not None:
            runs -= len(due)

    rows = [report.Row(case, found) for case in cases if (found := log.runs(case.name, solvers))]
    if not rows:
        raise click.UsageError("there are no results for these graphs and settings")
    report.plot(rows, limit, output / "proved.svg")
    click.echo(report.summary(rows, limit))
    if left := len(cases) * len(solvers) - sum(len(row.runs) for row in rows):
        click.echo(f"{left} runs are still missing", err=True)
    sys.exit(any(row.faults() for row in rows))


class Log:
    """A row for each run. Those of other settings are kept and ignored."""

    def __init__(self, path: Path, settings: dict) -> None:
        self.path, self.settings = path, settings
        self._records = [
            {column: _COLUMNS[column](text) for column, text in row.items() if text != "-"}
            for row in (read_table(path) if path.exists() else [])
        ]

    def runs(self, graph: str, solvers=SOLVERS) -> dict[str, dict]:
        return {run["solver"]: run for run in self._records if self._is_of(run, {graph}, solvers)}

    def add(self, run: dict) -> None:
        self._save([*self._records, run | self.settings])

    def forget(self, graphs: set[str], solvers) -> None:
        self._save([run for run in self._records if not self._is_of(run, graphs, solvers)])

    def _is_of(self, run: dict, graphs: set[str], solvers) -> bool:
        ours = all(run[key] == value for key, value in self.settings.items())
        return ours and run["graph"] in graphs and run["solver"] in solvers

    def _save(self, records: list[dict]) -> None:
        self._records = records
        write_table(self.path, list(_COLUMNS), records)


def run_case(case: suite.Case, solvers: list[str], log: Log) -> None:
    if not solvers:
        return
    n, edges = suite.renumbered(case.load(), log.settings["seed"])
    with tempfile.TemporaryDirectory() as scratch:
        write_graph(Path(scratch), n, edges)
        for solver in solvers:
            run = measure(solver, Path(scratch), log.settings["limit"], log.settings["threads"])
            if "kept" in run:
                kept = np.array(run.pop("kept"), dtype=np.int64).reshape(-1, 2)
                run["seconds"] = round(run["seconds"], 5)
                valid = suite.is_linear_forest(n, edges, kept)
                run = run | {"paths": n - len(kept)} if valid else {"failure": "invalid"}
            log.add(
                {"graph": case.name, "solver": solver, "vertices": n, "edges": len(edges)} | run
            )
            outcome = run.get("failure") or "{bound}..{paths} in {seconds:.4f} s".format_map(run)
            click.echo(f"{case.name}  {solver}  {outcome}", err=True)


if __name__ == "__main__":
    main()
