"""The rows of a distance matrix, each with its name and its entries."""

import re
from dataclasses import dataclass

import numpy as np

from copath.arrays import Reals
from copath.formats.graphs.distances.frame import Frame
from copath.formats.tables import entries
from copath.formats.tables.table import Table
from copath.formats.text import Text
from copath.inputs import complete

_SPACED_NAME = re.compile(rb' *[^\s"]+(?: [^\s\d.+-]\S*)+')


@dataclass(slots=True)
class Line:
    number: int
    name: str
    values: Reals
    written: int  # with the empty cells at the end
    strange: dict[int, str]  # cells that are no entries, by their place in `values`
    row: int = 0

    def extend(self, more: "Line") -> None:
        self.strange |= {len(self.values) + at: cell for at, cell in more.strange.items()}
        self.values = np.concatenate((self.values, more.values))
        self.written = len(self.values)

    def insert_gap(self, column: int) -> None:
        self.strange = {at + (at >= column): cell for at, cell in self.strange.items()}
        self.values = np.insert(self.values, column, np.nan)
        self.written += 1

    def fits(self, columns: range) -> bool:
        return len(self.values) <= len(columns) <= self.written

    def has_length(self, at: int) -> bool:
        """Whether the entry is one that a diagonal would not hold."""
        return at < len(self.values) and bool(0 < abs(self.values[at]) < np.inf)


def scan(table: Table, frame: Frame) -> tuple[list[str], list[Line]]:
    """The header and the rows, put together again where R or PHYLIP has wrapped them."""
    text, spaced = table.text, table.separator == " " and frame.has_row_names
    header = [*frame.header.cells] if frame.header else []
    walk = entries.Entries(table, frame.body[0], entries.MISSING)
    flush = not text.data.startswith(b" ", frame.body[0].offset)
    numbered_rows = entries.value(frame.body[0].cells[0]) is not None
    lines: list[Line] = []
    earlier: dict[str, Line] = {}
    while walk.advance():
        indented = flush and text.data.startswith(b" ", walk.rows.begin)
        if spaced and header and indented and walk.cells(0, 1)[0] not in header:
            header = [*header[: len(header) - (header[-1] == "\\")], *walk.cells(0, walk.written)]
            earlier = {line.name: line for line in lines}
            continue
        name = walk.cells(0, frame.has_row_names)
        goes_on = frame.size and (indented if numbered_rows else entries.value(name[0]) is not None)
        if goes_on:
            name = []
        elif spaced and (found := _SPACED_NAME.match(text.data, walk.rows.begin)):
            name = _spaced_name(text, walk, found[0].decode().split()[: walk.written])
        values, strange = walk.values(len(name))
        line = Line(walk.rows.line, " ".join(name), values, walk.written - len(name), strange)
        if goes_on or line.name in earlier:
            (lines[-1] if goes_on else earlier.pop(line.name)).extend(line)
            continue
        if len(lines) % 1000 == 0:
            complete.check_size(text.name, max(len(lines), len(values)), text.directed)
        lines.append(line)
    table.note_skipped_names(walk.rows)
    return header, lines


def _spaced_name(text: Text, walk: entries.Entries, words: list[str]) -> list[str]:
    """Where columns are lined up with blanks, a single one may be part of a name."""
    if text.data.find(b"  ", walk.rows.begin, walk.rows.end) < 0 and walk.written > len(words):
        return words[:1]
    while len(words) > 1 and entries.value(words[-1]) is not None:
        words.pop()
    return words
