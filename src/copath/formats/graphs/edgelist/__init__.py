"""An edge a line: SNAP, KONECT, NetworkX, and CSV or TSV with or without a header."""

import re
from collections.abc import Sequence

import numpy as np

from copath import words
from copath._native.scan import Pairs, Rows
from copath.formats import labels, limits, numbered, weighing
from copath.formats.graphs.edgelist.direction import with_direction
from copath.formats.tables.header import Layout, find_layout
from copath.formats.tables.table import Row, Table, usual_width
from copath.formats.text import Parsed, Text, Weight, shown

_ANY_WIDTH = 2**31
_ATTRIBUTE = re.compile(r"""['"]([^'"]*)['"]: *(?:np\.\w+\()?['"]?([^,'"()}]*)""")


def read(text: Text, weight: Weight) -> Parsed:
    table = Table(text)
    return read_table(table, find_layout(table, weight), weight)


def read_table(table: Table, layout: Layout, weight: Weight) -> Parsed:
    text = table.text
    preamble = table.preamble()
    konect = re.match(r"\s*% *(a?sym|bip) +\w+.*(?:\n% *(\d{1,30}) +(\d{1,30}))?", preamble)
    if konect:
        layout = Layout(
            layout.body, ("source", "target", "weight", "time")[: usual_width(layout.body)]
        )
    parsed = read_rows(table, layout, weight)
    if not layout.header:
        _note_further_names(table, layout)
    if konect:
        if konect[1] == "bip":
            parsed = _with_two_sides(text, parsed)
        if konect[2]:
            n = 0 if konect[1] == "bip" else int(konect[3])
            parsed = _as_announced(text, preamble, konect.end(), parsed, n, int(konect[2]))
    elif snap := re.search(r"(?im)^# *Nodes: *(\d{1,30})\s+Edges: *(\d{1,30})", preamble):
        parsed = _as_announced(text, preamble, snap.end(), parsed, int(snap[1]), int(snap[2]))
    if not len(parsed.ends):
        text.note("the file holds no edges")
    return with_direction(table, layout, parsed, preamble)


def read_pairs(text: Text) -> Parsed:
    """A list of edges to keep, where a third name on a line is more likely part of a run."""
    table = Table(text)
    layout = find_layout(table, None)
    if layout.body and all(row.cells[1:2] in (["--"], ["->"]) for row in layout.body):
        layout = layout._replace(target=2)
    parsed = read_rows(table, layout, None)
    for row in layout.body if not layout.header else ():
        extra = row.cells[layout.target + 1 :]
        if extra and (weighing.number(extra[0]) is None) == (weighing.number(row.cells[0]) is None):
            text.note(
                f"took only the first two names of line {row.line}; "
                "to keep a longer run, write each of its pairs on a line"
            )
            break
    return parsed


def read_rows(table: Table, layout: Layout, weight: Weight) -> Parsed:
    pairs = Pairs()
    pairs.takes_negative = table.text.lengths
    if len(table.sample) > 1 and all(len(row.cells) == 1 for row in table.sample):
        raise table.text.error(
            table.sample[0].line,
            "expected the two ends of an edge, found only one column; "
            "put a comma, a semicolon, a tab or a space between the names",
        )
    if layout.body:
        check_names(table, layout.body, layout.source, layout.target)
        _Reader(table, layout, weight, pairs).run()
    elif weight is not None and layout.header:
        weighing.find_column(table.text, weight, layout.header)
    parsed = labels.collect(pairs, weight is not None)
    labels.note_strays(table.text, parsed.labels)
    return parsed


def check_names(table: Table, body: Sequence[Row], source: int, target: int) -> None:
    """Catch text that splits into cells, but whose punctuation would end up in the names."""
    full = [row for row in body if len(row.cells) > max(source, target)]
    firsts, seconds = [row.cells[source] for row in full], [row.cells[target] for row in full]
    bracketed = sum(bool(re.fullmatch(r"[(\[{][^)\]}]*", name)) for name in firsts)
    terminated = sum(name.endswith((";", ",")) for name in seconds)
    if 2 * max(bracketed, terminated) > len(full):
        raise table.text.error(
            full[0].line,
            f"cannot tell the names from the punctuation in {shown(full[0].cells)}; "
            "write just two names a line, with a tab between them",
        )


def with_lone_vertices(parsed: Parsed, n: int) -> Parsed | None:
    """The graph on 1..n, or on 0..n-1 if there is a vertex 0. None if the labels do not fit."""
    names = parsed.labels
    if names and not isinstance(names[0], int):
        return None
    numbers = np.asarray(names)
    first = int(numbers.min(initial=1))
    if first < 0 or numbers.max(initial=-1) >= first + n:
        return None
    if len(names) == n:
        return parsed
    position = numbers.astype(np.int32) - first
    return Parsed(range(first, first + n), position[parsed.ends], parsed.weights)


class _Reader:
    """Lets the native loop take the regular rows, and judges each row at which it stops."""

    def __init__(self, table: Table, layout: Layout, weight: Weight, pairs: Pairs) -> None:
        self.table, self.layout, self.weight, self.pairs = table, layout, weight, pairs
        self.text = table.text
        self.rows: Rows = table.rows(layout.body[0])
        self.scale = weighing.Scale(self.text)
        self.width = len(layout.header) or usual_width(layout.body)
        self.least = self.most = self.width  # the widths that need no remark
        # NetworkX ends each line with a dictionary of attributes.
        self.has_attributes = all(row.cells[-1].endswith("}") for row in layout.body[:5]) and any(
            cell.startswith("{") for cell in layout.body[0].cells[2:3]
        )
        self.column = -1
        if self.has_attributes:
            self.least, self.most = 0, _ANY_WIDTH
        elif weight is not None:
            self.column = self._find_column(weight)
        self.has_spaced_names = any(" " in cell for row in layout.body for cell in row.cells[:2])

    def _find_column(self, weight: Weight) -> int:
        text, (_, header, source, target) = self.text, self.layout
        if text.lengths and weighing.column_number(weight) is None:
            others = [at for at in range(self.width) if at not in (source, target)]
            others = [at for at in others if not header or header[at]]
            if len(others) == 1 and (weight is True or not header):
                return others[0]  # the one number goes by any name
        if (column := weighing.find_column(text, weight, header)) in (source, target):
            raise text.error(
                None, f"column {column + 1} holds vertices, not {weighing.kind(text)}s"
            )
        return column

    def run(self) -> None:
        _, header, source, target = self.layout
        margin = self.table.margin
        others = self.table.cells(self.rows)
        while True:
            if not (self.has_attributes and self.weight is not None):
                self.rows.pairs(
                    self.pairs,
                    margin + source,
                    margin + target,
                    -1 if self.column < 0 else margin + self.column,
                    margin + self.least,
                    margin + self.most,
                    header[source] if header else "",
                    self.scale.decimal_comma,
                )
            if (cells := next(others, None)) is None:
                break
            if cells != header:  # joined files repeat it
                self._take(cells)
        self.table.note_skipped_names(self.rows)

    def _take(self, cells: list[str]) -> None:
        _, _, source, target = self.layout
        line = self.rows.line
        if len(cells) == 1 and self.table.separator == "\t" and not self.has_spaced_names:
            cells = cells[0].split()
        ends = [cells[at] for at in (source, target) if at < len(cells) and cells[at]]
        if len(ends) < 2:
            raise self.text.error(
                line,
                f"expected the two ends of an edge, found {shown(self.text.spelling(self.rows))}; "
                "to add a lone vertex, write its name twice",
            )
        self.table.check_line_ends(ends, line)
        if self.weight is not None:
            self.pairs.add_weight(self.scale.read(self._weight_cell(cells), line))
        if not self.least <= len(cells) <= self.most:
            self._remark_on_width(len(cells))
        self.pairs.add(*ends)

    def _weight_cell(self, cells: list[str]) -> str | None:
        if not self.has_attributes:
            return cells[self.column] if self.column < len(cells) else None
        attributes = dict(_ATTRIBUTE.findall(self.text.spelling(self.rows)))
        name = weighing.find_name(self.weight, attributes)
        if name is None and self.rows.line == self.layout.body[0].line and attributes:
            raise weighing.unknown_name(self.text, self.weight, "edge attribute", attributes)
        return None if name is None else attributes[name]

    def _remark_on_width(self, width: int) -> None:
        text, line, separator = self.text, self.rows.line, self.table.separator
        found = f"{width} fields where {self.width} are usual"
        headed = self.layout.header and separator != " "
        if width < self.width and self.rows.end == len(text.data) and text.data[-1:] != b"\n":
            if text.data.count(separator.encode(), self.rows.begin) >= self.width - 1:
                return  # the last cells are there, but empty
            if headed:
                raise text.error(line, f"the last line has {found}; the file seems cut off")
            text.note(f"the last line has {found}; check that the file is not cut off")
        elif width < self.width and separator != " ":
            self.least = 0
        elif headed and separator == "," and self.weight is not None:
            raise text.error(line, f"{found}; put names and weights with commas in double quotes")
        else:
            self.least, self.most = 0, _ANY_WIDTH
            text.note(
                f"line {line} has {found}, and each line was read as one edge; quote names that "
                "hold the separator, or use --format adjlist for lists of neighbours"
            )


def _note_further_names(table: Table, layout: Layout) -> None:
    """A third column of vertices means a path, a fragment or a list of neighbours."""
    names = {name for row in layout.body for name in row.cells[:2]}
    thirds = [row for row in layout.body if len(row.cells) > 2]
    for row in thirds if len(thirds) == len(layout.body) else ():
        if row.cells[2] in names and weighing.number(row.cells[2]) is None:
            table.text.note(
                f"took only the first two names of each line, though {shown(row.cells[2])} on line "
                f"{row.line} is a vertex; use --format adjlist for lists of neighbours, "
                "and 'copath order' for fragments"
            )
            return


def _as_announced(text: Text, preamble: str, at: int, parsed: Parsed, n: int, m: int) -> Parsed:
    """Hold the list to the sizes in its opening comment."""
    line = preamble.count("\n", 0, at) + 1
    limits.check_size(text.place(line), n, m)
    if len(parsed.ends) < m:  # more is usual: some list both directions
        numbered.check_count(text, line, m, len(parsed.ends), "edge")
    numbered.note_open_end(text, n, parsed.weights is not None)
    if (missing := n - len(parsed.labels)) <= 0:
        return parsed
    lone = words.count(missing, "lone vertex", "lone vertices")
    if whole := with_lone_vertices(parsed, n):
        text.note(f"added {lone} to reach the {n} that line {line} announces")
    else:
        text.note(f"left out {lone} that line {line} announces and no line names")
    return whole or parsed


def _with_two_sides(text: Text, parsed: Parsed) -> Parsed:
    """KONECT numbers each side of a bipartite graph from 1."""
    names: list[str] = []
    ends = np.empty_like(parsed.ends)
    for side, letter in enumerate("LR"):
        used, position = np.unique(parsed.ends[:, side], return_inverse=True)
        ends[:, side] = position + len(names)
        names += [f"{letter}{parsed.labels[at]}" for at in used.tolist()]
    text.note("line 1 says bip, so the columns are two sets of vertices, named L1... and R1...")
    return Parsed(names, ends, parsed.weights)
