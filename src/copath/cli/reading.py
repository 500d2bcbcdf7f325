"""What the commands read: graphs, and names that must be matched to a graph's labels."""

import re
import unicodedata
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from copath.cli import console
from copath.cli.loading import loading
from copath.errors import InputError
from copath.formats import read_many, read_pairs
from copath.graph import Graph
from copath.solution import Solution
from copath.solver.api import solve

Stream = Iterator[tuple[int, Graph | InputError]]  # each graph, after the position of its source

_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,99})(\.0+)?")  # 007 is not vertex 7


def check_standard_input(*sources: str | None) -> None:
    if sources.count("-") > 1:
        raise InputError("standard input can be read only once; give the other input as a file")


def read_keep(source: str | None) -> list[tuple[str, str]]:
    if source is None:
        return []
    notes: list[str] = []
    pairs = read_pairs(source, notes)
    if not pairs:
        notes.append(f"{source} lists no edges")
    console.notes(f"--keep: {note}" for note in notes)
    return pairs


def one_or_many(sources: Sequence[str], scheduler: str | None, **how: Any) -> Graph | Stream:
    """The graph, if there is just one and it is to be solved here. `how` is for `read_many`."""
    stream = (
        (at, graph) for at, source in enumerate(sources) for graph in read_many(source, **how)
    )
    with loading(*sources):
        first = list(islice(stream, 2))
    if len(first) != 1 or len(sources) > 1 or scheduler is not None:
        return chain(first, stream)
    if isinstance(graph := first[0][1], InputError):
        raise graph
    return graph


def demands(
    graph: Graph, keep: Sequence[tuple[str, str]], ends: Sequence[str], start: str | None
) -> dict[str, Any]:
    """From text to the keywords of `solve` and `verify`."""
    *pairs, tips, first = respell(graph, [*keep, ends, [] if start is None else [start]])
    return {"keep": pairs, "ends": tips, "start": first[0] if first else None}


def solve_spelled(
    graph: Graph,
    keep: Sequence[tuple[str, str]],
    ends: Sequence[str],
    start: str | None,
    **settings: Any,
) -> Solution:
    return solve(graph, **demands(graph, keep, ends, start), **settings)


def respell(graph: Graph, rows: Sequence[Sequence[Hashable]]) -> list[list[Hashable]]:
    """Turn each name into the graph's label. One that has none stays, to be reported."""
    names = set(chain.from_iterable(rows))
    if len(graph.labels) and isinstance(graph.labels[0], str):
        found = _match_text(graph.labels, names)
    else:
        texts = (name for name in names if isinstance(name, str))
        found = {text: int(match[1]) for text in texts if (match := _INTEGER.fullmatch(text))}
    return [[found.get(name, name) for name in row] for row in rows]


def _match_text(labels: Sequence[Hashable], names: set[Hashable]) -> dict[Hashable, Hashable]:
    """Editors and shells differ in how they encode an accent; the exact spelling comes first."""
    strangers = names.difference(labels) if names else names
    alike: dict[str, list[Hashable]] = {_plain(name): [] for name in strangers}
    for label in labels if strangers else ():
        alike.get(_plain(label), []).append(label)
    return {name: same[0] for name in strangers if len(same := alike[_plain(name)]) == 1}


def _plain(name: Hashable) -> str:
    return unicodedata.normalize("NFC", str(name)).replace("\N{NO-BREAK SPACE}", " ")
