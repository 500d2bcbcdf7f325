"""PACE and DIMACS: a line 'p KIND n m', then an edge a line, with or without 'e' or 'a' before."""

from itertools import islice

import numpy as np

from copath._native.scan import Rows
from copath.arrays import Mask
from copath.formats import numbered, weighing
from copath.formats.numbered import Numbers
from copath.formats.text import Parsed, Text, Weight, shown

_NO_SIZES = "expected a line 'p edge VERTICES EDGES' before the edges"
_UNDIRECTED = ("edge", "edges", "col", "tw", "ds", "td", "tdp", "tww", "cep", "ocr")
# The kinds whose lines are arcs, and the names of the numbers after the two ends.
_NETWORKS = {
    "sp": ("length",),
    "max": ("capacity",),
    "asn": ("cost",),
    "min": ("low", "capacity", "cost"),
}


def read(text: Text, weight: Weight) -> Parsed:
    rows = text.rows("cC%#")
    kind, n, m = _problem(text, rows)
    line, column = rows.line, _column(text, kind, weight)
    body, arcs = _edges(text, rows, kind)
    weights = None if column is None else weighing.checked(text, body.column(column), body.lines)
    parsed = Parsed(range(1, n + 1), body.pairs(text, n), weights, arcs)
    if weights is not None:
        numbered.note_commas(text)
    found = len(parsed.ends)
    once = None if isinstance(arcs, np.ndarray) else parsed.without_mirror()
    if once is None or found != 2 * m:
        numbered.check_count(text, line, m, found, "edge")
    numbered.note_open_end(text, n, column is not None)
    if once is None or len(once.ends) == found or (text.directed and arcs is not False):
        return parsed
    text.note("each edge is listed in both directions, and counts once")
    return once


def _problem(text: Text, rows: Rows) -> tuple[str, int, int]:
    for at, header in enumerate(islice(iter(rows.next, None), 5)):
        if header[0].lower() == "p":
            break
        if numbered.is_count(header[0]) or header[0] in ("e", "a"):
            raise text.error(rows.line, _NO_SIZES)
        if at == 0:
            text.note_title(rows.line, header)
    else:
        raise text.error(None, _NO_SIZES)
    kind, stated = "", header[1:]
    if stated and not numbered.is_count(stated[0]):
        kind = stated.pop(0).lower()
        if kind in ("cnf", "wcnf", "hs"):
            raise text.error(rows.line, f"'p {kind}' opens a formula or a hypergraph, not a graph")
        if kind == "ocr" and len(stated) > 2 and all(map(numbered.is_count, stated)):
            stated = [str(int(stated[0]) + int(stated[1])), stated[2]]  # two sides, then edges
    return kind, *numbered.sizes(text, rows.line, stated[:2], "p edge VERTICES EDGES")


def _column(text: Text, kind: str, weight: Weight) -> int | None:
    """Where on a line the number is that was asked for, from 0."""
    if weight is None:
        return None
    names = _NETWORKS.get(kind, ())
    if name := weighing.find_name(weight, names):
        return 2 + names.index(name)
    if len(names) < 2:
        weighing.wants_values(text, weight)
        return 2
    if weight is not True and not weighing.find_name(weight, ("weight", "length")):
        raise weighing.unknown_name(text, weight, "number of an arc", names)
    text.note(f"took each arc's cost as its {weighing.kind(text)}; there is also 'capacity'")
    return 2 + names.index("cost")


def _edges(text: Text, rows: Rows, kind: str) -> tuple[Numbers, bool | Mask | None]:
    """The lines of edges, and which are arcs."""
    untagged = True if kind in _NETWORKS else False if kind in _UNDIRECTED else None
    parts = [(Numbers.scan(rows, 2), untagged)]
    while True:
        before = len(parts)
        for tags, arcs in ("", untagged), ("eE", False), ("aA", True):
            if (part := Numbers.scan(rows, 2, tags)).widths.size:
                parts.append((part, arcs))
        if len(parts) > before:
            continue
        if not (cells := rows.next()):
            break
        if cells[0].lower() not in ("n", "v", "d", "x"):  # data on vertices, and parameters
            raise text.error(rows.line, f"expected an edge as two numbers, found {shown(cells)}")
    bodies, kinds = zip(*[part for part in parts if part[0].widths.size] or parts, strict=True)
    if len(set(kinds)) == 1:
        return Numbers.joined(bodies), kinds[0]
    are_arcs = [text.directed if arcs is None else arcs for arcs in kinds]
    return Numbers.joined(bodies), np.repeat(are_arcs, [len(body.lines) for body in bodies])
