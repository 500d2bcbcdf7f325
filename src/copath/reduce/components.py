"""Connected components, which are solved independently."""

from itertools import pairwise
from typing import NamedTuple

from copath._native import core
from copath.arrays import Indices
from copath.instance import Instance


class Part(NamedTuple):
    instance: Instance
    vertices: Indices  # of the whole, in the part's order
    edge_ids: Indices


def split(instance: Instance) -> list[Part]:
    """The components that have an edge."""
    (vertex_starts, all_vertices), (edge_starts, all_ids), local = core.split_components(
        instance.n, instance.edges
    )
    local = local.reshape(-1, 2)
    parts = []
    for (first, last), (first_edge, last_edge) in zip(
        pairwise(vertex_starts.tolist()), pairwise(edge_starts.tolist()), strict=True
    ):
        vertices, ids = all_vertices[first:last], all_ids[first_edge:last_edge]
        component = Instance(
            last - first,
            local[first_edge:last_edge],
            None if instance.weights is None else instance.weights[ids],
            None if instance.required is None else instance.required[ids],
            None if instance.ends is None else instance.ends[vertices],
        )
        parts.append(Part(component, vertices, ids))
    return parts
