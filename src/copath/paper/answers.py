"""tw-copath and copath as the paper asks them, on top of `decide`."""

import os
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from copath.errors import Interrupted
from copath.paper.inputs import plain_graph
from copath.runtime.call import whole_number
from copath.solution import Decision
from copath.solver.api import decide


@dataclass(frozen=True, slots=True, kw_only=True)
class Answer(Decision):
    """A `Decision` whose `deleted`, with a yes, has exactly k edges."""


def tw_copath(
    graph: Any,
    k: int,
    *,
    td: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> Answer:
    """Decide k-Co-Path Set by Cut&Count on the kernel, in O*(4^width) time (Theorem 2).

    A yes comes with its paths; a no is wrong with chance at most `error_bound`. `td` is a PACE
    .td file with a tree decomposition of the graph.

    Raises:
        LimitError: the tables would not fit in memory.

    >>> answer = tw_copath([(1, 2), (2, 3), (3, 1), (3, 4)], 1)
    >>> bool(answer), len(answer.paths)
    (True, 1)
    """
    return _exactly(graph, k, method="cutcount", td=td, threads=threads, seed=seed)


def copath(graph: Any, k: int, *, threads: int | None = None, seed: int = 0) -> Answer:
    """Decide k-Co-Path Set by kernel, deg-branch with D = 10 and Cut&Count (Algorithm 2).

    A yes comes with its paths; a no is wrong with chance at most `error_bound`.

    Raises:
        LimitError: the tables of a reduced instance would not fit in memory.

    >>> [bool(copath([(1, 2), (2, 3), (3, 1)], k)) for k in range(5)]
    [False, True, True, True, False]
    """
    return _exactly(graph, k, method="copath", threads=threads, seed=seed)


def _exactly(graph: Any, k: int, **options: Any) -> Answer:
    labelled = plain_graph(graph)
    k = whole_number("k", k, 0)
    if k > len(labelled.edges):
        return Answer(answer="no", error_bound=0.0, notes=labelled.notes)
    try:
        return _with_k_deletions(decide(labelled, k, **options), k)
    except Interrupted as interrupt:
        raise Interrupted(_with_k_deletions(interrupt.solution, k)) from None


def _with_k_deletions(found: Decision, k: int) -> Answer:
    if found.paths is None or found.deleted is None:
        return Answer(answer=found.answer, error_bound=found.error_bound, notes=found.notes)
    deleted = found.deleted
    singles: list[list[Hashable]] = []
    for path in found.paths:
        while len(deleted) < k and len(path) > 1:
            deleted.append((path[-2], path[-1]))
            singles.append([path.pop()])
    paths = found.paths + singles
    return Answer(answer="yes", error_bound=0.0, paths=paths, deleted=deleted, notes=found.notes)
