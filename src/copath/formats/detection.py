"""Which format a text is in: by its first words, else by its extension, else by its shape."""

import re

from copath.formats.text import Parsed, Text, Weight

_HEAD = 1 << 16
_COMMENTS = rb"(?:\s++|[#%].*+|//.*+|/\*(?s:.*?)\*/)*+"
_GML_VALUES = rb'(?:\s++|#.*+|(?!graph\b)[a-z]\w*+[ \t]++(?:"[^"]*+"|[\w.+-]++))*+'
_DOT_NAME = rb'(?:"(?:[^"\\]|\\.)*+"|[^\s{"]++)'

# A word that each file of the format has (to skip the pattern's compilation), and how it opens.
_SIGNATURES = (
    ("mtx", b"matrixmarket", rb"\s*+%++ ?MatrixMarket"),
    ("gexf", b"gexf", rb"\s*+(?:<\?.*?\?>\s*+|<!(?s:.*?)>\s*+)*+<(?:\w+:)?gexf[\s>]"),
    (
        "graphml",
        b"<",
        rb"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml[\s>/]|(?:html|graph)[\s>]\s*[<\w])",
    ),
    ("json", b"{", rb'\s*+(?:\[\s*+)?\{\s*+(?:"(?:[^"\\]|\\.)*+"\s*+:|\}\s*+\Z)'),
    ("json", b"[", rb'\s*+\[\s*+(?:\[\s*+["\d\[-]|\]\s*+\Z)'),
    ("gml", b"graph", _GML_VALUES + rb"graph\s*+\["),
    (
        "dot",
        b"graph",
        _COMMENTS + rb"(?:strict\s++)?(?:di)?graph\b\s*+" + _DOT_NAME + rb"?" + _COMMENTS + rb"\{",
    ),
    ("pajek", b"*vertices", rb"(?:.*+\n){0,1000}?[ \t]*+\*vertices\b"),
    ("hcp", b"dimension", rb"(?:.*+\n){0,50}?[ \t]*+(?:DIMENSION[ \t]*+:|EDGE_DATA_SECTION)"),
    ("adjlist", b"# gmt", rb"#.*+\n# GMT .*+\n# .*+\n"),  # as NetworkX opens it
)
_SUFFIXES = {"gv": "dot", "paj": "pajek", "cyjs": "json"} | {
    name: name for name in ("adjlist", "dot", "gexf", "gml", "graphml", "json", "sif")
}


def by_signature(text: Text) -> str | None:
    if _opens_like_dimacs(text):
        return "dimacs"
    head = text.data[:_HEAD].lower()
    for name, word, pattern in _SIGNATURES:
        if word in head and re.match(pattern, head, re.IGNORECASE):
            return name
    return None


def detect(text: Text) -> str | None:
    """None for plain rows of names or numbers, which `read_by_shape` tells apart."""
    return by_signature(text) or _by_suffix(text)


def read_by_shape(text: Text, weight: Weight) -> Parsed:
    from copath.formats import adjlist, counted, edgelist, matrix, metis, sif
    from copath.formats.table import Table

    table = Table(text)
    for guess in metis.guess, matrix.guess, counted.guess:
        if parsed := guess(table, weight):
            return parsed
    if adjlist.resembles(table):
        return adjlist.read(text, weight)
    if sif.resembles(table):
        text.note("read as SIF, with a kind between the ends; if not, use --format edgelist")
        return sif.read(text, weight)
    return edgelist.read_table(table, weight)


def _opens_like_dimacs(text: Text) -> bool:
    rows = text.rows("cC%#")
    first = rows.next() or [""]
    if len(first) == 4 and first[:2] == ["s", "td"]:
        raise text.error(rows.line, "this is a tree decomposition, not a graph; it goes with --td")
    if first[0].lower() != "p":
        return False
    opening = " ".join([*first[1:6], "/", *(rows.next() or ())[:3]]).lower()
    # A vertex may be called p, so an unknown kind needs its sizes, and an edge or nothing after it.
    return bool(
        re.match(r"(edges?|col|tw|sp|ds) |(\w+ )?(\d+ ){2,4}/(( [a-z])?( \d+){2}|$)", opening)
    )


def _by_suffix(text: Text) -> str | None:
    """Extensions are often wrong, so one counts only where the rows are not plainly edges."""
    name = _SUFFIXES.get(text.suffix)
    if name in ("sif", "adjlist"):
        return name
    rows = text.rows("#%")
    lines = [rows.next() or [] for _ in range(20)]
    if text.suffix in ("gr", "col", "clq", "dimacs", "edge"):
        starts = {cells[0] for cells in lines if cells}
        tagged = any(len(cells) > 2 and cells[0] in "ea" and cells[1].isdigit() for cells in lines)
        if starts and ((tagged and starts <= {"c", "e", "a", "p"}) or lines[0][0] in ("c", "p")):
            return "dimacs"
    plain = re.compile(r"[\w.-]+(?:[ ,;]+[\w.-]+){1,2}")
    if name and lines[1] and all(plain.fullmatch(" ".join(cells)) for cells in lines if cells):
        return None if lines[0][0].lower() not in ("graph", "digraph", "creator") else name
    return name
