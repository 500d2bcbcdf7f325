"""Pajek: *Vertices, then any of *Edges, *Arcs, *Edgeslist, *Arcslist and *Matrix."""

import re

import numpy as np

from copath._native.scan import Rows
from copath.arrays import Reals
from copath.formats import labels, limits, numbered, weighing
from copath.formats.numbered import Numbers
from copath.formats.text import Parsed, Text, Weight, shown

_VERTEX = re.compile(r'[0-9]+\s*(?:"((?:[^"\\]|\\.)*)"(?!\S)|"([^"]*)"|([^"\s]\S*)|$)')
_RELATION = re.compile(rb"\n[ \t]*[0-9]+:(?=[ \t]+[0-9]+[ \t]+[0-9])")
# The other objects of a project. Most have a line *Vertices of their own.
_NOT_NETWORKS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
# What may follow an edge's ends in place of its weight: how to draw it, and when it exists.
_PARAMETER = re.compile(r"(?i)[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12]|\[.*")


def read(text: Text, weight: Weight) -> Parsed:
    weighted = weighing.wants_values(text, weight)
    if b":" in text.data:  # a line may open with the number of its relation
        text.data = _RELATION.sub(b"\n", text.data)
    rows = text.rows("%#", quote='"')
    n, first_mode = _sizes(text, rows)
    captions: dict[int, str] = {}
    while (cells := rows.next()) and not cells[0].startswith("*"):
        match = _VERTEX.match(text.spelling(rows))
        if not match or not numbered.is_count(cells[0]) or not 1 <= int(cells[0]) <= n:
            raise text.error(rows.line, f"expected a vertex from 1 to {n}, found {shown(cells)}")
        captions[int(cells[0])] = (match[1] or match[2] or match[3] or "").replace('\\"', '"')
    if not cells and n:
        if 0 < len(captions) < n:
            raise text.error(text.last_line(), "ends among the vertices; the file is cut off")
        text.note("there is no section of edges; check that the file is not cut off")

    parts = [Parsed((), np.empty((0, 2), dtype=np.int32), np.empty(0))]
    while cells:
        section = cells[0].lower().partition(":")[0]
        if section == "*network" or section in _NOT_NETWORKS:
            if re.search(rb"(?im)^[ \t]*\*network", text.data[rows.begin :]):
                text.note("the file holds several networks; read the first")
            break
        parts.append(_read_section(text, rows, section, n, first_mode, weighted))
        cells = rows.next()
    numbered.note_open_end(text, n, weighted)
    if weighted:
        numbered.note_commas(text)
    ends = np.concatenate([part.ends for part in parts])
    arcs = np.repeat([bool(part.arcs) for part in parts], [len(part.ends) for part in parts])
    weights = np.concatenate([part.weights for part in parts if part.weights is not None])
    weights = numbered.ones_where_missing(text, weights, "Pajek")
    parsed = Parsed(ids := range(1, n + 1), ends, weights if weighted else None, arcs)
    if not captions:
        return parsed
    limits.check_solvable(text.name, n, len(ends))
    names = labels.captioned(text, [*map(str, ids)], [*map(captions.get, ids)])
    return parsed._replace(labels=labels.typed(names))


def _sizes(text: Text, rows: Rows) -> tuple[int, int]:
    """The first network's vertices, and how many are of its first mode if it has two."""
    other = ""
    while cells := rows.next():
        if (word := cells[0].lower()) == "*vertices" and not other:
            n, first_mode = numbered.sizes(text, rows.line, [*cells[1:], "0"][:2], "*Vertices N")
            if first_mode > n:
                raise text.error(rows.line, f"{first_mode} of {n} vertices cannot be of one mode")
            return n, first_mode
        if word == "*network" or word in _NOT_NETWORKS:
            other = "" if word == "*network" else word[1:]
    raise text.error(
        None, f"holds a {other}, but no network" if other else "expected a line '*Vertices N'"
    )


def _read_section(
    text: Text, rows: Rows, section: str, n: int, first_mode: int, weighted: bool
) -> Parsed:
    """A weight that is left out is NaN."""
    line, arcs = rows.line, section.startswith("*arcs")
    if section in ("*edges", "*arcs"):
        start = rows.end
        body = Numbers.scan(rows, 2)
        weights = _weights(text, body, start, line + 1) if weighted else None
        return Parsed((), body.pairs(text, n), weights, arcs)
    if section in ("*edgeslist", "*arcslist"):
        body = Numbers.scan(rows, 1)
        values, lines = body.flat()
        vertices = numbered.positions(text, np.abs(values), lines, n)  # a sign gives the weight -1
        starts = body.widths.cumsum() - body.widths
        owners = np.repeat(vertices[starts], body.widths - 1)
        ends = np.stack((owners, np.delete(vertices, starts)), axis=1)
        signs = np.delete(np.sign(values), starts)
        weights = weighing.checked(text, signs, np.delete(lines, starts)) if weighted else None
        if weighted and len(ends):
            text.note("lists of neighbours have no numbers, so took 1 for each, as Pajek defines")
        return numbered.folded(text, Parsed((), ends, weights, arcs))
    if section == "*matrix":
        values, lines = Numbers.scan(rows, 1).flat()
        height, width = first_mode or n, n - first_mode
        numbered.check_count(text, line, height * width, len(values), "entry", "entries")
        numbered.check_entries(text, values, lines)
        at = np.flatnonzero(values)
        ends = np.stack((at // width, at % width + first_mode), axis=1).astype(np.int32)
        is_loop = ends[:, 0] == ends[:, 1]
        if text.lengths and np.count_nonzero(~is_loop) < height * (width - (not first_mode)):
            text.note("in Pajek's matrix 0 is no edge, not a length")
        weights = np.where(is_loop, 0, values[at])
        weights = weighing.checked(text, weights, lines[at]) if weighted else None
        return numbered.folded(text, Parsed((), ends, weights, arcs=not first_mode))
    raise text.error(
        line, f"expected an edge or a section such as *Edges, found {shown(text.spelling(rows))}"
    )


def _weights(text: Text, body: Numbers, offset: int, line: int) -> Reals:
    values = body.column(2)
    left_out = np.isnan(values)
    if (left_out & (body.widths > 2)).any():
        rows = Rows(text.data, " ", '"', "%#", offset, line)
        for at in range(len(values)):
            cells = rows.next() or []
            left_out[at] &= len(cells) < 3 or _PARAMETER.fullmatch(cells[2]) is not None
    weighing.checked(text, np.where(left_out, 1, values), body.lines)
    return values
