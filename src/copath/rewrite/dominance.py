"""Reductions that hold with weights. A vertex's *room* is its capacity less its kept edges.

drop      An edge that weighs nothing, or does not fit beside the kept ones.
dominant  To add uv to a solution, first make room at u: that costs at most its heaviest other
          edge if it has room for one, and its second heaviest if for two. Likewise at v. To avoid
          a cycle too, take instead the edge at u that leads towards v; or, if u lies on a kept
          path, also the edge at that path's far end. Keep uv if it outweighs all of that.
fold      A *leaf* has one undecided edge, and no other can be reached from it along kept ones.
          If v has as many leaves as room, it can always be filled by edges of at least the weight
          w of the last that fits. So take w off all edges at v, and gain w for each place.

Afterwards each kept path becomes one required edge, or an end if only one side of it is open.
The rules solve all trees and cycles, and break a road network into small pieces.
"""

from dataclasses import replace

import numpy as np

from copath._native import weighted
from copath.arrays import Mask
from copath.model.forest import greedy_forest
from copath.model.instance import Instance
from copath.rewrite import Rewritten

DENSE = 20  # edges a vertex, from which reductions find too little to be worth their memory


def keep_dominant_edges(instance: Instance) -> Rewritten | None:
    if instance.m > DENSE * instance.n:
        return None
    problem = instance.native()
    hint = np.zeros(0, dtype=bool) if instance.hint is None else greedy_forest(instance)
    weights, kept, leaves, room, far_end, hint, gain = weighted.reduce(problem, hint)
    left = np.flatnonzero(weights)
    is_open, vertices = instance.degrees(weights > 0) > 0, np.arange(instance.n, dtype=np.int32)
    is_tied = is_open & is_open[far_end] & (far_end != vertices)  # by a kept path, open both ways
    ties = np.column_stack([vertices, far_end])[is_tied & (vertices < far_end)]
    ends = is_open & ~is_tied & (room == 1)
    edges = np.concatenate([instance.edges[left], ties])
    rest = Instance(
        instance.n,
        edges,
        np.concatenate([weights[left], np.zeros(len(ties), dtype=np.int64)]),
        required=np.arange(len(edges)) >= len(left) if len(ties) else None,
        ends=ends if ends.any() else None,
        hint=None if instance.hint is None else np.append(hint[left], np.zeros(len(ties), bool)),
    )

    def lift(chosen: Mask) -> Mask:
        lifted = kept.copy()
        lifted[left] = chosen[: len(left)]
        weighted.unfold(problem, leaves, lifted)
        if instance.edge_weights().all():
            return lifted
        return greedy_forest(replace(instance, hint=lifted))  # with the edges that weigh nothing

    return Rewritten(rest, gain, lift, "counting" if rest.m else "kernel")
