"""Which format a text is in."""

import re

from copath.formats.text import Text


def by_signature(text: Text) -> str | None:
    return "dimacs" if re.search(rb"(?m)^p \w+ \d+ \d+", text.data) else None


def detect(text: Text) -> str:
    return by_signature(text) or "edgelist"
