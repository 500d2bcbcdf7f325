"""Cytoscape's SIF: a vertex, the kind of interaction, and any number of neighbours."""

import re

import numpy as np

from copath._native.scan import Pairs
from copath.formats import labels, weighing
from copath.formats.graphs import edgelist
from copath.formats.tables.header import sure_ends
from copath.formats.tables.table import Table
from copath.formats.text import Parsed, Text, Weight, shown

_FORWARD = {"pd", "->", "-->"}  # a protein binds to DNA
_BACKWARD = {"<-", "<--"}
_BOTH_WAYS = {"--", "-", "<->"}
_USUAL_KINDS = {"pp", *_FORWARD, *_BACKWARD, *_BOTH_WAYS}
_ARROWS = _USUAL_KINDS - {"pp", "pd"}


def read(text: Text, weight: Weight) -> Parsed:
    weighing.refuse_weights(text, weight, "SIF")
    table = _as_table(text)
    edgelist.check_names(table, table.sample, 0, 2)
    rows = table.rows()
    others = table.cells(rows)
    if table.sample and sure_ends(table.sample[0].cells) == (0, 2):
        next(others)
    # The native loop does not look at the kinds.
    by_kind = text.directed and _occurs(text, _BACKWARD | _BOTH_WAYS)
    pairs = Pairs()
    lone, arcs = [], []
    while True:
        if not by_kind:
            rows.pairs(pairs, table.margin, table.margin + 2, -1, 0, table.margin + 3, "", False)
        if (cells := next(others, None)) is None:
            break
        if len(cells) == 2 or not cells[0]:
            raise text.error(rows.line, f"expected 'NAME KIND NAME...', found {shown(cells)}")
        if len(cells) > 3 and cells[1] in _ARROWS:
            _check_after_arrow(text, rows.line, cells)
        if len(cells) == 1:
            lone.append(cells[0])
        for neighbour in filter(None, cells[2:]):
            pairs.add(*(neighbour, cells[0]) if cells[1] in _BACKWARD else (cells[0], neighbour))
            arcs.append(cells[1] not in _BOTH_WAYS)
    table.note_skipped_names(rows)
    parsed = labels.collect(pairs, False, lone)
    if by_kind:
        return parsed._replace(arcs=np.array(arcs, dtype=bool))
    has_arrows = any(set(row.cells[1:2]) & (_FORWARD | _BACKWARD) for row in table.sample)
    return parsed._replace(arcs=has_arrows or None)


def _check_after_arrow(text: Text, line: int, cells: list[str]) -> None:
    """In SIF all that follows the kind is a neighbour, but lists with arrows are seldom SIF."""
    if cells[3] in _ARROWS:
        raise text.error(line, f"expected one edge a line, found the chain {shown(cells)}")
    if weighing.is_number(cells[3]):
        text.note("took each number after an arrow as a vertex; for weights, remove the arrows")


def _occurs(text: Text, kinds: set[str]) -> bool:
    return re.search(rf"[\s,;|\"'](?:{'|'.join(kinds)})[\s,;|\"']".encode(), text.data) is not None


def _as_table(text: Text) -> Table:
    """Tabs separate if there are any, and else blanks. Other marks do only where those cannot."""
    table = Table(text)
    if table.separator == "\t":
        return table
    if b"\t" in text.data and _fits(tabbed := Table(text, "\t"), "\t"):
        return tabbed
    if table.separator == " ":
        return table
    spaced = Table(text, " ")
    is_spaced = _fits(spaced, table.separator) or any(len(row.cells) == 2 for row in table.sample)
    return spaced if is_spaced else table


def _fits(table: Table, mark: str) -> bool:
    """Whether its rows are interactions, and the mark stands neither in nor before their kinds."""
    rows = [row.cells for row in table.sample if len(row.cells) > 1]
    lone = [row.cells[0] for row in table.sample if len(row.cells) == 1]
    return (
        bool(rows)
        and all(
            len(cells) > 2 and cells[1] and mark not in cells[0][-1:] + cells[1] for cells in rows
        )
        and not any(
            f" {cells[1]} " in name or f"{mark}{cells[1]}" in name
            for cells in rows[:1]
            for name in lone
        )
    )


def resembles(table: Table) -> bool:
    """Whether the second column holds a few words that are found nowhere else."""
    rows = [row.cells for row in table.sample if len(row.cells) > 1]
    if not rows or min(map(len, rows)) < 3 or any(map(sure_ends, rows[:10])):
        return False
    kinds = {cells[1] for cells in rows}
    if kinds <= _USUAL_KINDS:
        return True
    sources, targets = {cells[0] for cells in rows}, {cells[2] for cells in rows}
    return (
        table.separator in " \t"
        and 3 * len(kinds) <= len(rows)
        and all(kinds)
        and not any(map(weighing.is_number, kinds))
        and kinds.isdisjoint(sources | targets)
        and not sources.isdisjoint(targets)
    )
