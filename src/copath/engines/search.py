"""Search from the path ends. It finds solutions and proves nothing.

From an end u pick a neighbour v. If v ends another path, join the two. Otherwise take uv, drop
an edge at v (on u's own path, the one towards u) and go on from the new end. No step loses an edge.
"""

from collections.abc import Iterator

from copath._native import core
from copath.task import Task

_SECONDS_A_STEP = 6e-8
_LONGEST_SLICE = 1_000_000


def first_search(task: Task) -> Iterator[float]:
    """One short walk, which settles most components before any other engine starts."""
    yield next(search(task), 0.0)


def search(task: Task) -> Iterator[float]:
    instance = task.instance
    walker = core.Search(instance.n, instance.edges, task.seed)
    steps = min(_LONGEST_SLICE, 1000 + 40 * instance.n)
    while not task.stop:
        if walker.size() < task.value:
            walker.load(task.best)
        walker.walk(steps, task.bound, task.stop.flag)
        if walker.size() > task.value:
            task.offer(walker.chosen())
        yield steps * _SECONDS_A_STEP
        steps = min(_LONGEST_SLICE, 2 * steps)
