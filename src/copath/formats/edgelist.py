"""An edge a line."""

from copath._native.scan import Pairs
from copath.formats import labels, numbered, weighing
from copath.formats.text import Parsed, Text, Weight


def read(text: Text, weight: Weight) -> Parsed:
    separator = "," if b"," in text.data[-30:] else " "
    header = text.rows("#%", separator, '"').next() or [""]
    rows = text.rows("#%", separator, '"')
    if header[0].lower() == "source":
        rows.next()
    column = -1 if weight is None else weighing.find_column(text, weight, header)
    pairs = Pairs()
    rows.pairs(pairs, 0, 1, column, 2, 1000, "", True)
    numbered.expect_end(text, rows, "an edge")
    return labels.collect(pairs, weight is not None)
