"""Nodes and edges as a structured file lists them, and the short cut through those that are alike.

A reader parses a record, and then calls `skip_alike`. That puts a marker for each of the record's
values and has the reader parse it again, which shows what each value is used for. The native
scanner takes the following records that differ in their values only.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from copath._native import scan
from copath.arrays import Indices, Mask, Reals
from copath.errors import InputError
from copath.formats import weighing
from copath.formats.text import Text

_MARKER = "slot"
_STEP = 1 << 13  # records between two chances for Ctrl-C
# Learning costs more than parsing, so a file whose records are all unlike gets few tries.
_FREE_TRIES = 100
_RECORDS_PER_TRY = 100


class Syntax(NamedTuple):
    """What the native scanner must know of a format. See cpp/scan/records.hpp."""

    slots: Callable[[bytes], Iterable[tuple[int, int]]]  # the values that may vary in a record
    spell: Callable[[str], str | None]  # undoes the escapes within quotes
    escapes: str
    quotes: str = '"'
    markup: bool = False
    words: bool = False
    keywords: Sequence[str] = ()
    comments: Sequence[str] = ()


class Log(NamedTuple):
    """A row for each record."""

    kinds: NDArray[np.uint8]
    ends: Indices  # a node's are both its own
    tags: Indices  # a node's caption or an edge's key, numbered; 0 for none
    offsets: Indices
    values: Reals  # NaN where missing; empty if none were asked for

    def where(self, chosen: Mask | slice | NDArray[np.intp]) -> "Log":
        return Log._make(column[chosen] if len(column) else column for column in self)


class _Record(NamedTuple):
    kind: int
    sources: Sequence[str]
    targets: Sequence[str]
    tag: str
    cell: str | None


class Recorder:
    def __init__(self, text: Text, syntax: Syntax, valued: bool) -> None:
        self.text = text
        self.records = scan.Records(
            text.data,
            *(syntax.quotes, syntax.escapes, syntax.markup, syntax.words, syntax.keywords),
            *(syntax.comments, syntax.spell, valued, text.lengths),
        )
        self._syntax = syntax
        self._scale = weighing.Scale(text)
        self._tries = 0
        self._probed: list[_Record] | None = None

    def add(
        self,
        kind: int,
        sources: Sequence[str],
        targets: Sequence[str],
        at: int,
        tag: str = "",
        cell: str | None = None,
    ) -> None:
        """A record for each source with each target. `cell` spells their number."""
        if self._probed is None:
            self.records.add(kind, sources, targets, tag, self._value(cell, at), at)
        else:
            self._probed.append(_Record(kind, sources, targets, tag, cell))

    def skip_alike(
        self, begin: int, end: int, parse: Callable[[bytes], object], continuations: str = ""
    ) -> int:
        """Take what is like the record just parsed, or an earlier one. Returns where to go on.

        A record that is followed by one of `continuations` is not yet complete.
        """
        if self._tries < _FREE_TRIES + len(self.records) // _RECORDS_PER_TRY:
            self._tries += 1
            self._learn(self.text.data[begin:end].strip(), begin, parse, continuations)
        while (reached := self.records.scan(end, _STEP)) > end:
            end = reached
        return end

    def take(self) -> Log:
        kinds, ends, *others = self.records.take()
        return Log._make((kinds, ends.reshape(-1, 2), *others))

    def _value(self, cell: str | None, at: int) -> float:
        return math.nan if cell is None else self._scale.read(cell, self.text.line_at(at))

    def _learn(
        self, record: bytes, at: int, parse: Callable[[bytes], object], continuations: str
    ) -> None:
        cuts = [0, *(cut for span in self._syntax.slots(record) for cut in span), len(record)]
        fixed = [record[a:b].decode() for a, b in zip(cuts[::2], cuts[1::2], strict=True)]
        slots = {f"{_MARKER}{slot}": slot for slot in range(len(fixed) - 1)}
        if not slots or any(_MARKER in text for text in fixed):
            return
        marked = "".join(
            text + (marker if self._syntax.markup and text.endswith(">") else f'"{marker}"')
            for text, marker in zip(fixed, slots, strict=False)
        )
        if (found := self._probe((marked + fixed[-1]).encode(), parse)) is None:
            return
        kind, (source,), (target,), tag, cell = found
        is_constant = cell is None or _MARKER not in cell
        if {source, target, tag or source, source if is_constant else cell} <= slots.keys():
            constant = self._value(cell, at) if is_constant else 0
            roles = slots[source], slots[target], slots.get(tag, -1), slots.get(cell or "", -1)
            self.records.learn(fixed, continuations, kind, *roles, constant)

    def _probe(self, marked: bytes, parse: Callable[[bytes], object]) -> _Record | None:
        """The one node or edge that a record gives. It may mention its ends first, as in DOT."""
        found = self._probed = []
        try:
            parse(marked)
        except InputError:
            return None
        finally:
            self._probed = None
        if not found or any(len(each.sources) * len(each.targets) != 1 for each in found):
            return None
        *mentions, last = found
        ends = [(last.sources, last.sources), (last.targets, last.targets)]
        return last if [(each.sources, each.targets) for each in mentions] in ([], ends) else None
