"""Choosing a decomposition: try harder for as long as that is cheap beside the counting."""

from collections.abc import Generator
from math import inf

import numpy as np

from copath.engines.cutcount.degrees import width_bound
from copath.engines.cutcount.plan import Plan, make_plan
from copath.model.instance import Instance
from copath.treewidth.decomposition import TreeDecomposition, make_nice
from copath.treewidth.heuristics import heuristics, min_degree

# Least degree first can be twice as wide as the best, and no memory holds a width of 20.
WIDEST = 40

_SECONDS_TO_ORDER = 1e-6  # these three are for each vertex and edge
_SECONDS_TO_MAKE_NICE = 1.5e-6
_SECONDS_TO_PLAN = 6e-6
_BYTES_TO_PLAN = 450
_SHARE = 0.25  # of the counting's time that the search may take, within the paper's width bound
_SHARE_ABOVE_BOUND = 0.5
_FEWEST_TRIES = 5  # before it gives up on fitting in memory
_PATIENCE = 2.0  # nominal seconds of search, while nothing fits in memory
_LONGEST_SEARCH = 30.0
_OUT_OF_REACH = 3.0**7  # times the memory: more than further tries are likely to save


def choose_plan(
    instance: Instance, seed: int, memory: float, budget: float = inf
) -> Generator[float, None, Plan | None]:
    """The fastest plan found that fits in `memory`, else the smallest; None above `WIDEST`.

    It spends about `budget` nominal seconds at most. Effort is yielded before it is spent, so on
    a large graph the other engines go first.
    """
    size = instance.n + instance.m
    best: Plan | None = None
    spent = 0.0

    def rank(plan: Plan) -> tuple[float, float]:
        return max(plan.memory, memory), plan.seconds

    def consider(decomposition: TreeDecomposition | None) -> Generator[float, None, None]:
        nonlocal best, spent
        if decomposition is None:
            return
        spent += _SECONDS_TO_MAKE_NICE * size
        yield _SECONDS_TO_MAKE_NICE * size
        nice = make_nice(instance, decomposition, WIDEST if best is None else best.width + 2)
        if nice is not None:
            spent += _SECONDS_TO_PLAN * size
            yield _SECONDS_TO_PLAN * size
            plan = make_plan(instance, nice)
            best = plan if best is None else min(best, plan, key=rank)

    if instance.ranks is not None:
        yield from consider(TreeDecomposition(np.argsort(instance.ranks).astype(np.int32)))
    yield _SECONDS_TO_ORDER * size
    yield from consider(min_degree(instance, WIDEST))
    if best is None:
        return None
    promised = width_bound(instance)
    for tries, (seconds, heuristic) in enumerate(heuristics(instance, best.width + 2, seed)):
        if best.memory <= memory:
            share = _SHARE if best.width <= promised else _SHARE_ABOVE_BOUND
            patience = min(share * best.table_seconds, _LONGEST_SEARCH)
        elif tries < _FEWEST_TRIES:
            patience = inf
        else:
            patience = _PATIENCE if best.memory < _OUT_OF_REACH * memory else 0
        if spent + seconds > min(patience, budget):
            break
        spent += seconds
        yield seconds
        yield from consider(heuristic())
    return best


def can_plan(instance: Instance, memory: float, budget: float) -> bool:
    """False if the graph is so large that its plan alone would be too much."""
    size = instance.n + instance.m
    return _BYTES_TO_PLAN * size <= memory and _SECONDS_TO_PLAN * size <= budget
