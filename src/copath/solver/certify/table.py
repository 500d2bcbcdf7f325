"""For a narrow piece: Cut&Count finds the optimum, and the checker's plain table confirms it.

That table is slow, so the work here is to find an order of the vertices that keeps it small.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cache, partial
from itertools import chain
from math import comb, inf
from typing import NamedTuple

from copath.arrays import neighbour_lists
from copath.engines.cutcount import solve_if_narrow
from copath.engines.task import Task
from copath.model.instance import Instance
from copath.solver.certify.pieces import Json
from copath.treewidth.decomposition import TreeDecomposition
from copath.treewidth.heuristics import Heuristic, heuristics, min_degree

_WIDEST = 10
_MOST_EDGES = 100_000
_MOST_WORK = 2e7  # pairs of states, which is within the checker's limit
_SECONDS_A_PAIR = 1e-6
_SECONDS_AN_EDGE = 1e-5  # for counting the work
_SHARE = 0.1  # of the checker's time, for finding a better order


class _Order(NamedTuple):
    work: float
    vertices: list[int]

    def piece(self, bound: int) -> Json:
        return {"tree": [["table", self.vertices]]}


def table(task: Task) -> Iterator[float]:
    instance = task.instance
    if instance.m > _MOST_EDGES or min_degree(instance, 2 * _WIDEST) is None:
        return
    best, spent = _Order(inf, []), 0.0
    first: tuple[float, Heuristic] = 0.0, partial(min_degree, instance, _WIDEST)
    for seconds, heuristic in chain([first], heuristics(instance, _WIDEST, task.seed)):
        if task.stop or spent > _SHARE * _SECONDS_A_PAIR * min(best.work, _MOST_WORK):
            break
        if (found := heuristic()) is not None:
            best = min(best, _counted(instance, found))
        spent += (effort := seconds + _SECONDS_AN_EDGE * instance.m)
        yield effort
    if best.work <= _MOST_WORK:
        yield _SHARE * _SECONDS_A_PAIR * best.work  # branching may yet be quicker to check
        if solved := (yield from solve_if_narrow(instance, task.best, task.stop, task.seed, inf)):
            task.offer(solved[0])
            task.prove(instance.value(solved[0]), "table", witness=best)


def _counted(instance: Instance, decomposition: TreeDecomposition) -> _Order:
    """At most how many pairs of states the checker joins. A table is known here only by how many
    of its edges each vertex has that is not done."""
    order, work = decomposition.order.tolist(), 0.0
    place = {v: position for position, v in enumerate(order)}
    neighbours = neighbour_lists(instance.n, instance.edges.tolist())
    waiting: dict[int, list[Counter[int]]] = {}
    for v in order:
        degrees: Counter[int] = Counter()
        singles = [Counter((u, v)) for u in neighbours[v] if place[u] > place[v]]
        for other in waiting.pop(v, []) + singles:
            work += _size(degrees) * (2 if other in singles else _size(other))  # an edge: in or out
            degrees.update(other)
            if work > _MOST_WORK or len(degrees) > _WIDEST + 1:
                return _Order(inf, [])
        del degrees[v]
        if degrees:
            waiting.setdefault(min(degrees, key=place.__getitem__), []).append(degrees)
    return _Order(work, order)


def _size(degrees: Counter[int]) -> int:
    ones = sum(degree == 1 for degree in degrees.values())
    return _states(ones, len(degrees) - ones)


@cache
def _states(ones: int, others: int) -> int:
    """A vertex is unused, an end, or if it has more than one edge full."""
    return sum(
        comb(ones, a) * comb(others, b) * 2 ** (others - b) * _pairings(a + b)
        for a in range(ones + 1)
        for b in range(others + 1)
    )


@cache
def _pairings(ends: int) -> int:
    """Each end is paired with another, or with one that is done."""
    return 1 if ends < 2 else _pairings(ends - 1) + (ends - 1) * _pairings(ends - 2)
