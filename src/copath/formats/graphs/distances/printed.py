"""Names with blanks in a matrix that R or pandas has printed, where only their place shows them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from copath.formats import weighing
from copath.formats.tables.table import Table


def with_quoted_names(table: Table) -> Table:
    """The same table with quotes around its names, if some hold a blank."""
    if table.separator != " " or len(table.sample) < 3 or not (width := _name_width(table)):
        return table
    lines = table.text.data.decode().split("\n")
    rows = {at: line[:width].strip() for at, line in enumerate(lines) if re.match(r"[^\s#%]", line)}
    names = [*rows.values()]
    if not any(" " in name for name in names) or any('"' in name for name in names):
        return table
    headers = {at: joined(line.split(), names) for at, line in enumerate(lines) if line[:1] == " "}
    if set(names).difference(names[-1:], *headers.values()):  # a triangle's last has no column
        return table
    for at, name in rows.items():
        lines[at] = f'"{name}"{lines[at][width:]}'
    for at, header in headers.items():
        lines[at] = " " * width + "".join(f' "{name}"' for name in header)
    return Table(replace(table.text, data="\n".join(lines).encode()), " ")


def joined(words: list[str], rows: Sequence[str]) -> list[str]:
    """A header's words as names, by those of the rows. The first may have no row."""
    known, longest = set(rows), max(name.count(" ") for name in rows) + 1
    names, at = [], 0
    while at < len(words):
        sizes = range(longest, 1, -1)
        size = next((size for size in sizes if " ".join(words[at : at + size]) in known), 1)
        names.append(" ".join(words[at : at + size]))
        at += size
    first = next((at for at, name in enumerate(names) if name in known), 0)
    return [" ".join(names[:first]), *names[first:]] if first else names


def _name_width(table: Table) -> int:
    """The names end at the last column, left of the header, that is blank in every row."""
    data = table.text.data
    if not data.startswith(b" ", table.sample[0].offset):
        return 0
    if weighing.is_number(table.sample[1].cells[0]):
        return 0
    offsets = [row.offset for row in table.sample]
    offsets.append(data.find(b"\n", offsets[-1]) + 1 or len(data))
    header, *lines = (data[a:b].decode().partition("\n")[0] for a, b in pairwise(offsets))
    rows = [line for line in lines if not line.startswith(" ")]
    indent = len(header) - len(header.lstrip())
    blank = (at for at in reversed(range(indent)) if not any(r[at : at + 1].strip() for r in rows))
    width = next(blank, 0)
    return width if rows and f" {rows[0][:width].strip()} " in f"{header} " else 0
