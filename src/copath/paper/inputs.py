"""The paper is about undirected graphs, in which any edge may be deleted."""

from typing import Any

from copath.errors import InputError
from copath.graph import Graph
from copath.inputs import as_graph


def plain_graph(graph: Any) -> Graph:
    labelled = as_graph(graph)
    if labelled.directed:
        raise InputError("the paper's kernel and algorithms are for undirected graphs; use solve")
    if labelled._fixed is None:
        return labelled
    notes = *labelled.notes, "the paper's algorithms ignore the fixed edges; solve keeps them"
    return Graph._from_positions(labelled.labels, labelled.edges, notes=notes)
