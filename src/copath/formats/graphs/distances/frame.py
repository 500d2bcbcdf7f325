"""Whether a table is a distance matrix, and where its names are, from a sample of its rows."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from copath.formats import numbered, weighing
from copath.formats.tables.entries import counts_up, value
from copath.formats.tables.header import sure_ends
from copath.formats.tables.table import LEAST_SAMPLED, Row, Table, usual_width
from copath.formats.text import Weight

_MOST_TITLES = 5
_GROUPED = re.compile(r"\d[\d .,']*")  # thousands are refused later, with their row and column
_LOOKED_AT = 30  # cells of a row


class Frame(NamedTuple):
    body: Sequence[Row]
    header: Row | None
    has_row_names: bool
    size: Row | None = None  # PHYLIP opens with the number of items


def find_frame(table: Table) -> Frame | None:
    """Where the matrix lies, if the table is one. None if there are no rows of numbers."""
    sample = table.sample
    for at, row in enumerate(sample[:_MOST_TITLES]):
        cells, body = row.cells, sample[at + 1 :]
        is_size = not any(cells[:-1]) and numbered.is_count(cells[-1])
        if is_size and _is_phylip(int(cells[-1]), body):
            return Frame(body, None, True, row)
        if body and _has_blank_corner(table, row, body):
            return Frame(body, row, True)
        if body and _names_columns(cells, body):
            return Frame(body, row, _has_row_names(cells, body))
        if _is_numeric(cells[1:]) and len(cells) > 1:
            return Frame(sample[at:], None, _has_row_names([], sample[at:]))
        if len(cells) == 1 and body and not _names_columns(body[0].cells, body[1:]):
            if value(cells[0]) is not None:
                return Frame(sample[at:], None, False)
            if len(body[0].cells) == 2 and _is_numeric(body[0].cells[1:]):
                return Frame(sample[at:], None, True)  # a lower triangle's first row
    return None


def is_matrix(table: Table, frame: Frame, length: Weight) -> bool:
    """Whether the rows are more likely a matrix, whole or damaged, than a list of edges."""
    body, header = frame.body, frame.header.cells if frame.header else []
    if frame.size or len(header) == 1:
        return True
    if any(sure_ends(row.cells) for row in table.sample[:_MOST_TITLES]):
        return False
    names = [row.cells[0] for row in body] if frame.has_row_names else []
    if (column := weighing.find_name(length, header[2:])) and column not in names:
        return False
    shared = len(set(header) & set(names))
    is_labelled = shared > 1 or (shared == 1 and len(body[0].cells) == 2)
    if is_labelled or is_triangle(body):
        return True
    rows = [row.cells[frame.has_row_names :] for row in body]
    width = usual_width(body) - frame.has_row_names
    if all(len(row.cells) == 1 for row in body):  # a condensed vector
        return not header
    if len(rows) > max(map(len, rows)) + 1 or not _is_numeric([row[0] for row in rows if row]):
        return False
    if len(rows) == width > 5:
        return True
    if not header and (
        len(rows) < width <= 3 or (len(rows) == 1 and weighing.column_number(length))
    ):
        return False
    if width == 3 and weighing.column_number(length) == 3 and not header and not names:
        return _is_hollow(rows) and rows == [[*column] for column in zip(*rows, strict=False)]
    named_like_a_matrix = len(rows) == width and not weighing.column_number(length)
    return _is_hollow(rows) or (named_like_a_matrix and width > 3)


def is_triangle(body: Sequence[Row]) -> bool:
    """Whether most rows are one longer than the row above, or most are one shorter."""
    widths = [len(row.cells) - row.cells.count("") for row in body]
    steps = [after - before for before, after in pairwise(widths)]
    if len(steps) < 2:
        return sorted(widths) == [1, 2] and _is_numeric(body[0].cells[1:] + body[1].cells[1:])
    return 2 * max(steps.count(1), steps.count(-1)) > len(steps)


def has_gaps(table: Table, frame: Frame) -> bool:
    """Whether rows that repeat the header's names lack entries, and only blanks show where."""
    if table.separator != " " or not frame.header or not frame.has_row_names:
        return False
    names, rows = frame.header.cells, [row.cells for row in frame.body]
    repeats = all(cells[0] == name for cells, name in zip(rows, names, strict=False))
    return repeats and all(len(cells) <= len(names) for cells in rows)


def _is_numeric(cells: Sequence[str]) -> bool:
    """At least half of them, since one may be damaged or the diagonal crossed out."""
    cells = cells[:_LOOKED_AT]
    return 2 * sum(value(c) is None and not _GROUPED.fullmatch(c) for c in cells) <= len(cells)


def _is_hollow(rows: Sequence[Sequence[str]]) -> bool:
    diagonal = (value(row[at]) for at, row in enumerate(rows) if at < len(row))
    return not any(entry is not None and abs(entry) > 0 for entry in diagonal)


def _is_phylip(n: int, body: Sequence[Row]) -> bool:
    if n < 2 or len(body) < 2:
        return False
    if value(body[0].cells[0]) is not None:  # numbers as names
        widths = [len(row.cells) for row in body]
        if n > 3 and len(body) <= n and widths == [*range(1, len(body) + 1)]:
            return True
        if n > 2 and len(body) <= n and widths == [*range(2, len(body) + 2)]:
            return _is_hollow([row.cells[1:] for row in body])
        return n > 2 and usual_width(body) == n + 1 and _is_hollow([r.cells[1:] for r in body])
    named = [row.cells for row in body if value(row.cells[0]) is None]
    names = {cells[0] for cells in named}
    is_edge = [len(cells) == 3 and value(cells[1]) is None for cells in named]
    return not all(is_edge) and not any(cells[1] in names for cells in named if len(cells) > 1)


def _has_blank_corner(table: Table, row: Row, body: Sequence[Row]) -> bool:
    """As R prints a matrix: the header starts right of the rows' names, which repeat it.

    With numbers as names, nothing else tells such a table from a list of edges.
    """
    names, firsts = row.cells, [below.cells[0] for below in body]
    corner = b" " * (len(firsts[0]) + 1)
    if table.separator != " " or not table.text.data.startswith(corner, row.offset):
        return False
    if table.text.data.startswith(b" ", body[0].offset):
        return False
    if len(body[0].cells) == 2 and names[0] != firsts[0]:  # a triangle without its first row
        names = names[1:]
    if len(row.cells) == 1:
        return not names and len(body) == 1
    known = max(len(firsts), LEAST_SAMPLED)
    return names[:known] == firsts[: len(names)]


def _names_columns(cells: list[str], body: Sequence[Row]) -> bool:
    """Whether these cells are the header of the rows below."""
    if len(cells) < 2 or not body or not _is_numeric(body[0].cells[1:][-1:]):
        return False
    firsts = [row.cells[0] for row in body]
    if not _is_numeric([cell for cell in cells[1:] if cell]):
        is_title = len(cells) + 1 < len(body[0].cells) and not set(cells) & set(firsts)
        return not is_title or not _is_numeric(body[0].cells[:2])
    # Numbers as names. The first row of a symmetric matrix repeats its first column too.
    known = min(len(cells) - 1, len(firsts))
    if cells[1 : known + 1] == firsts[:known] and len(set(cells[1:])) == len(cells) - 1:
        if not cells[0]:  # if it is no corner, the rest of the diagonal is empty too
            return counts_up(cells[1:]) or body[0].cells[1:2] != [""]
        if value(cells[0]) is None or [len(row.cells) for row in body[:3]] == [2, 3, 4]:
            return True
    if cells[: known + 1] == firsts[: known + 1] and len(body[0].cells) > len(cells):
        return True
    rows = [row.cells for row in body]
    return counts_up(cells) and _is_hollow(rows) and not _is_hollow([cells, *rows])


def _has_row_names(header: list[str], body: Sequence[Row]) -> bool:
    firsts = [row.cells[0] for row in body]
    if 2 * sum(value(cell) is None for cell in firsts) > len(firsts) or header[:1] == [""]:
        return True
    rows = [row.cells for row in body]
    if not header:
        return counts_up(firsts) and not _is_hollow(rows) and _is_hollow([r[1:] for r in rows])
    if value(header[0]) is None and header[1 : len(firsts) + 1] == firsts:
        return True
    repeats_header = len(set(firsts)) == len(firsts) and set(firsts[:-1]) <= set(header)
    return usual_width(body) == len(header) + 1 or (repeats_header and not _is_hollow(rows))
