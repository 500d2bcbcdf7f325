"""What an edge list says about the direction of its edges."""

import re

import numpy as np

from copath.arrays import Mask
from copath.formats import weighing
from copath.formats.tables.header import Layout, names_direction
from copath.formats.tables.table import Table
from copath.formats.text import Parsed

_TYPES = {"directed": True, "undirected": False, "mutual": False}


def with_direction(table: Table, layout: Layout, parsed: Parsed, preamble: str) -> Parsed:
    """As the opening comment of SNAP or KONECT, Gephi's column Type or the header's words say."""
    arcs: bool | Mask | None = None
    if said := re.search(
        r"(?im)\A\s*% *(a?sym|bip) |^# *((?:un)?directed) (?:graph|network)", preamble
    ):
        arcs = (said[1] or said[2]).lower() in ("asym", "directed")
    elif name := weighing.find_name("type", layout.header):
        arcs = _declared_arcs(table, layout, layout.header.index(name))
    elif layout.header and names_direction(layout.header):
        arcs = True
    if arcs is False and table.text.directed:
        return parsed.without_mirror() or parsed._replace(arcs=False)
    return parsed._replace(arcs=arcs)


def _declared_arcs(table: Table, layout: Layout, column: int) -> bool | Mask | None:
    def is_arc(cells: list[str]) -> bool | None:
        return _TYPES.get("".join(cells[column : column + 1]).lower())

    kinds = {is_arc(row.cells) for row in layout.body}
    if kinds <= {None}:
        return None
    other = rb"(?i)\bdirected" if False in kinds else rb"(?i)undirected|mutual"
    if None not in kinds and not re.search(other, table.text.data):  # spares a walk in Python
        return True in kinds
    rows = (cells for cells in table.cells(table.rows(layout.body[0])) if cells != layout.header)
    return np.fromiter((is_arc(cells) is not False for cells in rows), bool)
