"""The names that released programs use. Add to these lists, and never take from them."""

import inspect
import re

import pytest

import copath
from command import run
from copath import paper

SOLVING = "method time_limit threads seed progress"
ARGUMENTS = [  # by position, and by keyword
    (copath.read, "source", "format weight"),
    (copath.solve, "graph", f"{SOLVING} weight keep ends td"),
    (copath.decide, "graph k", f"{SOLVING} td"),
    (copath.solve_many, "graphs", f"{SOLVING} executor weight keep ends"),
    (copath.verify, "graph solution", "weight keep ends"),
    (copath.order, "fragments", "weights weight keep ends time_limit threads seed progress"),
    (copath.Graph, "edges", "vertices weights"),
    (paper.kernel, "graph k", ""),
    (paper.deg_branch, "graph k ell D", "seed"),
    (paper.tw_copath, "graph k", "td threads seed"),
    (paper.copath, "graph k", "threads seed"),
    (paper.tw_copath_reference, "graph k", "repetitions seed"),
]
RUNNING = "--time-limit --threads --seed --json"
FLAGS = {
    "solve": f"{RUNNING} --method -o --output --plot --format --weight --keep --end --td "
    "--scheduler",
    "decide": f"{RUNNING} -k --method --format --td",
    "kernel": "-o --output --json --format",
    "verify": "--format --weight --keep --end",
    "order": f"{RUNNING} -o --output --plot --weight --keep --end",
}


@pytest.mark.parametrize(("function", "positional", "keywords"), ARGUMENTS)
def test_arguments_keep_their_names_and_places(function, positional, keywords):
    names = positional.split()
    bound = inspect.signature(function).bind(*names, **dict.fromkeys(keywords.split()))
    assert [bound.arguments[name] for name in names] == names


@pytest.mark.parametrize("command", FLAGS)
def test_flags_stay(command):
    listed = re.findall(r"^  (-[-\w]+)(?:, (--\w+))?", run(command, "--help").out, re.M)
    assert set(FLAGS[command].split()) <= {flag for names in listed for flag in names}
