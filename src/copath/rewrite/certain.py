"""Edges whose fate is certain lose their weight, so that the LP sees a narrower range.

An edge that is heavier than the cost of its component's known solution is kept by every better
one. An edge that would overfill a vertex, or close a cycle, with the required ones is never kept.
"""

from dataclasses import replace

import numpy as np

from copath._native import core
from copath.arrays import Mask
from copath.model.instance import Instance
from copath.rewrite import Rewritten

_NARROW = 10**5  # up to this weight, the LP needs no help
_ROUNDS = 8


def weigh_only_the_uncertain(instance: Instance) -> Rewritten | None:
    """It follows `components`, whose hint is the known solution, and keeps the seams."""
    if instance.weights is None or instance.weights.max(initial=0) <= _NARROW:
        return None
    assert instance.hint is not None
    starts = np.array([0, instance.m]) if instance.seams is None else instance.seams[:, 1]
    weights, gain = instance.weights, 0
    required = instance.required_mask()
    for _ in range(_ROUNDS):
        if weights[certain := required | _impossible(instance, required)].any():
            gain += int(weights[required].sum())
            weights = np.where(certain, 0, weights)
        costs = np.add.reduceat(weights * ~instance.hint, starts[:-1])
        known = np.flatnonzero(instance.hint)
        heavy = known[weights[known] > costs[np.searchsorted(starts, known, side="right") - 1]]
        if not len(heavy):
            break
        required = required.copy()
        required[heavy] = True
    if weights is instance.weights:
        return None
    rest = replace(instance, weights=weights, required=required)
    return Rewritten(rest, gain, lambda chosen: chosen)


def _impossible(instance: Instance, required: Mask) -> Mask:
    if not required.any():
        return required
    starts, vertices = core.trace_paths(instance.n, instance.edges, required)
    path_of = np.empty(instance.n, dtype=np.int32)
    path_of[vertices] = np.arange(len(starts) - 1).repeat(np.diff(starts))
    is_full, (u, v) = instance.degrees(required) == instance.capacities(), instance.edges.T
    impossible: Mask = ~required & (is_full[u] | is_full[v] | (path_of[u] == path_of[v]))
    return impossible
