"""A directed graph without weights, settled by a matching if that closes no cycle.

Paths have at most one arc out of each vertex and one into it, so they are a matching of exits to
entries. In an acyclic graph every such matching is paths. Elsewhere it is a good start.

The bound does not trust the matching: it is a set of exits and entries that meets every arc.
"""

from dataclasses import replace

from copath._native import core
from copath.model.forest import is_solution
from copath.model.instance import Instance
from copath.rewrite import Rewritten


def match_arcs(instance: Instance) -> Rewritten | None:
    if not instance.directed:
        return None
    assert instance.weights is None
    chosen = instance.required_mask().copy()
    ports, has_room = instance.ports(), instance.capacities() > 0
    has_room[ports[chosen]] = False
    is_free = has_room[ports[:, 0]] & has_room[ports[:, 1]]
    free = ports[is_free]
    matched, cover = core.maximum_bipartite_matching(2 * instance.n, free)
    if cover.sum() != matched.sum() or not (cover[free[:, 0]] | cover[free[:, 1]]).all():
        raise AssertionError("the matching is not proved to be largest")
    chosen[is_free] = matched
    if is_solution(instance, chosen):
        empty = Instance(0, instance.edges[:0])
        return Rewritten(empty, instance.value(chosen), lambda _: chosen.copy(), "matching")
    if instance.hint is not None:
        return None
    return Rewritten(replace(instance, hint=chosen), 0, lambda kept: kept)
