"""Adjacency lists: a vertex, perhaps with a colon after it, and its neighbours."""

import numpy as np

from copath._native.scan import Pairs
from copath.formats import labels, weighing
from copath.formats.tables.table import Table
from copath.formats.text import Parsed, Text, Weight
from copath.graph import edge_keys


def read(text: Text, weight: Weight) -> Parsed:
    weighing.refuse_weights(text, weight, "an adjacency list")
    table = Table(text)
    rows = table.rows()
    has_colons = resembles(table)
    pairs = Pairs()
    lone = []
    for vertex, *neighbours in table.cells(rows):
        if has_colons:
            vertex, neighbours = _split_at_colon(vertex, neighbours)
        if not vertex:
            raise text.error(rows.line, "expected a vertex before its neighbours")
        if neighbours and neighbours[0].startswith("{"):
            raise text.error(rows.line, "expected neighbours, found attributes; save an edge list")
        lone.append(vertex)
        for neighbour in filter(None, neighbours):
            pairs.add(vertex, neighbour)
    table.note_skipped_names(rows)
    parsed = labels.collect(pairs, False, lone)
    if text.directed:
        return parsed
    return parsed.without_mirror() or parsed._replace(arcs=_has_mutual(parsed) or None)


def _has_mutual(parsed: Parsed) -> bool:
    """An undirected list has each edge once or each twice, so a mix shows direction."""
    arcs = parsed.ends[parsed.ends[:, 0] != parsed.ends[:, 1]]
    return bool(np.isin(edge_keys(arcs, True), edge_keys(arcs[:, ::-1], True)).any())


def resembles(table: Table) -> bool:
    """Whether each row's first name is followed by a colon."""
    return bool(table.sample) and all(
        ": " in f"{row.cells[0]} " or row.cells[1:2] == [":"] for row in table.sample
    )


def _split_at_colon(first: str, rest: list[str]) -> tuple[str, list[str]]:
    vertex, _, neighbour = f"{first} ".partition(": ")
    return vertex.strip(), [name.strip(" ,") for name in (neighbour, *rest) if name != ":"]
