"""benchmarks/compare.py: its checks and its arithmetic, never its times."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import corpus

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"


@pytest.fixture
def load(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return import_module


def test_a_comparison_resumes_and_notices_a_wrong_answer(tmp_path, load):
    (tmp_path / "bowtie.txt").write_text("1 2\n2 3\n3 1\n3 4\n4 5\n5 3\n3 6\n")
    header = "file\tgroup\tpaths_at_least\tpaths_at_most\nabsent.txt\tother\t1\t1\n"
    out = tmp_path / "out"

    def compare(paths, *options):
        (tmp_path / "answers.tsv").write_text(f"{header}bowtie.txt\tsmall\t{paths}\t{paths}\n")
        command = [sys.executable, BENCHMARKS / "compare.py", tmp_path, "-o", out, *options]
        command += ["--group=small", "--limit=60"]
        command += ["--solver=copath", "--solver=process", "--solver=highs"]
        done = subprocess.run(command, capture_output=True, text=True)
        return done, load("common").read_table(out / "graphs.tsv")

    done, first = compare(2, "--runs=1")
    assert (done.returncode, len(first)) == (0, 1), done.stderr
    done, runs = compare(1)
    assert runs[:1] == first
    assert [(run["paths"], run["bound"]) for run in runs] == [("2", "2")] * 3
    assert done.returncode == 1
    assert "highs says at least 2 paths, but answers.tsv has 1" in done.stdout
    assert (runs[0]["graph"], runs[0]["vertices"], runs[0]["edges"]) == ("bowtie.txt", "6", "7")
    assert "<svg" in (out / "proved.svg").read_text()


def test_the_mean_charges_the_limit_for_whatever_is_not_proved_in_time(load):
    report, suite = load("report"), load("suite")

    def run(seconds, bound=3):
        return {"seconds": seconds, "paths": 3, "bound": bound, "limit": 10}

    killed = {"failure": "killed", "limit": 10}
    runs = {
        "a": {"copath": run(0.01), "scip": killed, "highs": run(1, bound=2), "cp-sat": run(11)},
        "b": {"copath": run(12, bound=2), "scip": run(4), "highs": run(1)},
    }
    rows = [report.Row(suite.Case(name, None), found) for name, found in runs.items()]
    summary = report.summary(rows, 10)
    assert "geometric mean of 2 graphs: 10.0 " in summary
    assert "A peer is faster on: b (HiGHS, 10.0 times)" in summary
    assert "Fault" not in summary


@pytest.mark.parametrize(
    ("kept", "valid"),
    [
        ([(1, 0), (1, 2), (0, 3)], True),
        ([(0, 1), (1, 2), (2, 0)], False),
        ([(0, 1), (0, 2), (0, 3)], False),
        ([(0, 1), (1, 0)], False),
        ([(1, 3)], False),
        ([(0, 6)], False),
    ],
)
def test_solutions_are_checked(load, kept, valid):
    edges = np.array([(0, 1), (1, 2), (2, 0), (0, 3)])
    assert load("suite").is_linear_forest(4, edges, np.array(kept)) == valid


def test_the_highs_peer_matches_brute_force(load):
    solve, improve = load("peers.driver").solve, load("peers.highs").improve
    for n, edges, paths in corpus.solved():
        if n < 20:
            kept, bound = solve(improve, n, np.array(edges), 60, 1)
            assert n - len(kept) == bound == paths
