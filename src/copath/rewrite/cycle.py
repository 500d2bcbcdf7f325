"""A Hamiltonian cycle as a Hamiltonian path, between a vertex and a twin of it.

This keeps the value of Hamiltonian cycles only. Another solution may lift to edges with a shorter
cycle, which are good as a hint.
"""

from typing import Any

import numpy as np

from copath._native import cycles
from copath.arrays import Mask
from copath.model.instance import Instance
from copath.rewrite import Rewritten


def falls_apart(instance: Instance) -> bool:
    """Whether a cut vertex, or a vertex that another cannot reach, rules a cycle out."""
    if instance.is_complete:
        return False
    if instance.directed and not cycles.is_strongly_connected(instance.n, instance.edges):
        return True
    return not cycles.is_biconnected(instance.n, instance.edges)


def open_cycle(instance: Instance) -> Rewritten | None:
    """None if the degrees rule a cycle out. The instance has no ends and no starts."""
    n, m = instance.n, instance.m
    needed = 1 if instance.directed else 2  # edges of a cycle at each port
    if n <= needed:
        return None
    if instance.is_complete:
        degrees = np.full(n, n - 1)
    else:
        degrees = np.bincount(instance.ports().ravel(), minlength=2 * n if instance.directed else n)
    if degrees.min() < needed:
        return None
    if instance.directed:  # the twin takes the arcs that come in
        v = int(degrees.argmin()) % n
        moved = np.flatnonzero(instance.edges[:, 1] == v)
        at = copied = moved[:0]
    else:
        # Of a cycle's two edges at v, the later one in `at` goes to the twin. So that no cycle
        # is met in both directions, it is best if a required edge comes first.
        required = instance.required_mask()
        v = int(np.argmin(degrees - n * instance.degrees(required)))
        at = np.flatnonzero(instance.edges.ravel() == v) // 2
        at = at[np.argsort(~required[at], kind="stable")]
        moved, copied = (at[1:], at[:0]) if required[at[0]] else (at[-1:], at[1:-1])

    edges = np.concatenate([instance.edges, instance.edges[copied]])
    for ids in moved, slice(m, None):
        edges[ids] = np.where(edges[ids] == v, n, edges[ids])

    def extended(array: Any) -> Any:
        return None if array is None else np.concatenate([array, array[copied]])

    weights, kept, hint = map(extended, (instance.weights, instance.required, instance.hint))
    if hint is not None and len(copied):  # the hint's first edge stays at v, and the other moves
        first = at[np.argmax(hint[at])]
        hint[m:] &= copied != first
        hint[copied[copied != first]] = False
    ends = np.zeros(n + 1, dtype=bool)
    ends[[v, n]] = True

    def lift(chosen: Mask) -> Mask:
        lifted = chosen[:m].copy()
        lifted[copied] |= chosen[m:]
        return lifted

    tips = None if instance.directed else ends
    opened = Instance(n + 1, edges, weights, kept, tips, instance.directed, hint=hint)
    return Rewritten(opened, 0, lift, steps=lambda: [["cycle", v]])
