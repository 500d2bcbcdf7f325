"""The rows of a table of calls, each as long as its header."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from copath.formats.tables.table import Row, Table, usual_width
from copath.formats.text import Text
from copath.words import count


class Line(NamedTuple):
    place: str
    cells: list[str]


class Grid:
    """`head` holds the first rows, from the header on; any titles above it are skipped."""

    def __init__(self, text: Text, table: Table | None = None) -> None:
        self.text, self.table = text, table or Table(text)
        sample = self.table.sample
        width = usual_width(sample[len(sample) // 2 :])
        titles = next((at for at, row in enumerate(sample) if not _is_title(row, width)), 0)
        self.head = sample[titles:]
        if len(self.head) < 2:
            raise text.error(None, "expected a table of calls with a header, found under two rows")
        if titles:
            text.note_title(sample[0].line, sample[0].cells)
        self.header = self.head[0].cells
        self.place = text.place(self.head[0].line)
        if len(self.header) + 1 == width and all(len(r.cells) == width for r in self.head[1:]):
            self.header = ["", *self.header]  # R writes no cell above the names of the rows

    def lines(self, skip: int = 1) -> Iterator[Line]:
        """The rows from `head[skip]` on. Empty cells at a row's end must have their separators."""
        table, width = self.table, len(self.header)
        rows = table.rows(self.head[0], comments="#")
        for cells in islice(table.cells(rows), skip, None):
            found = len(cells)
            if found < width and table.separator != " ":
                separators = self.text.data.count(table.separator.encode(), rows.begin, rows.end)
                within = sum(cell.count(table.separator) for cell in cells)
                found = min(width, separators - within + 1 - table.margin)
            if found != width:
                cause = f"this row has {count(found, 'cell')}, and the header has {width}"
                raise self.text.error(rows.line, cause)
            if cells == self.header:
                self.text.note(f"skipped line {rows.line}, which repeats the header")
            else:
                yield Line(self.text.place(rows.line), cells + [""] * (width - len(cells)))
        table.note_skipped_names(rows)


def _is_title(row: Row, width: int) -> bool:
    return 2 * len(row.cells) < width or (len(row.cells) == 1 < width)
