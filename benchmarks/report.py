"""The summary and the plot of a comparison."""

from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from measure import PEERS, SOLVERS
from suite import Case

_TITLES = dict(zip(SOLVERS, ("copath", "whole process", "SCIP", "HiGHS", "CP-SAT"), strict=True))


@dataclass(frozen=True)
class Row:
    """The runs on one graph, by solver."""

    case: Case
    runs: dict[str, dict]

    @property
    def name(self) -> str:
        return self.case.name.removesuffix(".xz").removesuffix(".gz").removesuffix(".gr")

    @property
    def best_peer(self) -> str | None:
        peers = [peer for peer in PEERS if peer in self.runs]
        return min(peers, key=lambda peer: charged(self.runs[peer]), default=None)

    @property
    def ratio(self) -> float | None:
        if self.best_peer is None or "copath" not in self.runs:
            return None
        return charged(self.runs[self.best_peer]) / charged(self.runs["copath"])

    def faults(self) -> list[str]:
        """Crashes, invalid solutions, and any bound above anybody's solution."""
        ranges = {"answers.tsv": self.case.known} if self.case.known else {}
        found = []
        for solver, run in self.runs.items():
            if "failure" not in run:
                ranges[solver] = run["bound"], run["paths"]
            elif run["failure"] != "killed" or solver not in PEERS:
                found.append(f"{self.name}: {solver}: {run['failure']}")
        return found + [
            f"{self.name}: {prover} says at least {bound} paths, but {finder} has {paths}"
            for prover, (bound, _) in ranges.items()
            for finder, (_, paths) in ranges.items()
            if bound > paths
        ]


def proved(run: dict) -> bool:
    return "failure" not in run and run["paths"] == run["bound"] and run["seconds"] <= run["limit"]


def charged(run: dict) -> float:
    return run["seconds"] if proved(run) else run["limit"]


def summary(rows: list[Row], limit: float) -> str:
    lines = []
    for solver in _solvers(rows):
        runs = [row.runs[solver] for row in rows if solver in row.runs]
        count = sum(map(proved, runs))
        longest = max((run["seconds"] for run in runs if proved(run)), default=0)
        lines.append(
            f"- {_TITLES[solver]}: {count} of {len(runs)} proved within {limit:g} s,"
            f" the slowest in {_number(longest)} s"
        )
    if whole := [row for row in rows if "megabytes" in row.runs.get("process", {})]:
        most, name = max((row.runs["process"]["megabytes"], row.name) for row in whole)
        lines.append(f"- Largest whole process: {most:,} MB, on {name}")
    if compared := [row for row in rows if row.ratio is not None]:
        mean = geometric_mean(row.ratio for row in compared)
        lines.append(
            f"- Best peer's solve time over copath's, geometric mean of {len(compared)} graphs:"
            f" {mean:.1f} (a time-out counts as {limit:g} s)"
        )
        losses = [
            f"{row.name} ({_TITLES[row.best_peer]}, {1 / row.ratio:.1f} times)"
            for row in compared
            if row.ratio < 1
        ]
        lines.append(f"- A peer is faster on: {', '.join(losses) or 'none'}")
    faults = [fault for row in rows for fault in row.faults()]
    lines += [f"- Fault on {fault}" for fault in faults]
    if not faults:
        lines.append("- Every solution is valid, and no bound contradicts a solution")
    return "\n".join(lines)


def plot(rows: list[Row], limit: float, path: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    solvers = [solver for solver in _solvers(rows) if solver != "process"] or ["process"]
    times = {
        solver: sorted(
            row.runs[solver]["seconds"]
            for row in rows
            if solver in row.runs and proved(row.runs[solver])
        )
        for solver in solvers
    }
    first = min([limit, *(seconds[0] for seconds in times.values() if seconds)]) / 2
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for (solver, seconds), style in zip(times.items(), ("-", "--", "-.", ":"), strict=False):
        counts = [*range(len(seconds) + 1), len(seconds)]
        label = f"{_TITLES[solver]} ({len(seconds)})"
        axes.step([first, *seconds, limit], counts, style, where="post", label=label)
    axes.set(xscale="log", xlim=(first, limit), ylim=(0, 1.03 * len(rows)))
    axes.set(xlabel="seconds", ylabel=f"graphs proved optimal, of {len(rows)}")
    axes.yaxis.get_major_locator().set_params(integer=True)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    with matplotlib.rc_context({"svg.hashsalt": "copath"}):  # the same results, the same file
        figure.savefig(path, format="svg", metadata={"Date": None})


def _solvers(rows: list[Row]) -> list[str]:
    return [solver for solver in SOLVERS if any(solver in row.runs for row in rows)]


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}" if value >= 0.1 else f"{value:.2g}"
