"""What the commands read beside a graph, matched to that graph's labels."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

from copath.errors import InputError
from copath.formats import read_pairs
from copath.graph import Graph
from copath.solution import Solution
from copath.solving import solve


def check_standard_input(*sources: str | None) -> None:
    if sources.count("-") > 1:
        raise InputError("standard input can be read only once; give the other input as a file")


def read_keep(source: str | None) -> list[tuple[str, str]]:
    return [] if source is None else read_pairs(source)


def solve_spelled(
    graph: Graph, keep: Iterable[tuple[str, str]], ends: Iterable[str], **settings: Any
) -> Solution:
    """`solve`, with the constraints as text."""
    pairs = [respell(graph, pair) for pair in keep]
    return solve(graph, keep=pairs, ends=respell(graph, ends), **settings)


def respell(graph: Graph, names: Iterable[Hashable]) -> list[Hashable]:
    """The labels of a graph from a file are all integers or all strings; make `names` alike."""
    if len(graph.labels) and isinstance(graph.labels[0], str):
        return [str(name) for name in names]
    return [_as_integer(name) if isinstance(name, str) else name for name in names]


def _as_integer(text: str) -> int | str:
    with suppress(ValueError):
        if str(number := int(text)) == text:  # 007 is not vertex 7
            return number
    return text
