"""Graphviz's DOT. An edge to a subgraph joins all its nodes, and ports are dropped."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from copath.errors import InputError
from copath.formats import limits, weighing
from copath.formats.structured.builder import ARC, EDGE, INHERITS, MENTION, UNDIRECTED, Builder
from copath.formats.structured.records import Log, Syntax
from copath.formats.text import Parsed, Text, Weight, shown
from copath.graph import edge_keys

# Some token always follows the gap, so a comment is never matched in part.
_TOKEN = re.compile(
    rb"""\s* (?: (?://.* | \#.* | /\*(?s:.*?)\*/) \s* )*
    (?: (?P<word>[A-Za-z_\x80-\xff][\w\x80-\xff]*) | (?P<arrow>--|->)
      | (?P<number>-?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?P<tail>(?:[eE][-+])?[\w.\x80-\xff]*))
      | (?P<string>"[^"\\]*(?:\\(?s:.)[^"\\]*)*") | (?P<mark>/\*|.|\Z) )""",
    re.VERBOSE,
)
_ANGLE = re.compile(rb"[<>]")
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_FEW_EDGES = 1000

_Attributes = dict[str, str]


@dataclass(slots=True)
class _Scope:
    """A subgraph. Its name counts within its parent only, and opens it again as it was left."""

    defaults: _Attributes = field(default_factory=dict)  # of its edges
    children: "dict[str, _Scope]" = field(default_factory=dict)
    nodes: dict[str, None] = field(default_factory=dict)
    unread: list[tuple[int, int]] = field(default_factory=list)  # runs of records with more nodes


def read(text: Text, weight: Weight) -> Parsed:
    syntax = Syntax(_slots, _unescaped, "\\", words=True, keywords=_KEYWORDS, comments=("//", "#"))
    builder = Builder(text, weight, syntax)
    parser = _Parser(builder, text.data)
    strict = parser.accept("strict")
    if not parser.accept("digraph"):
        parser.expect("graph")
    if parser.kind == "id":
        parser.name()
    parser.block(_Scope(), {}, 1)
    parser.accept(";")
    if parser.kind in ("strict", "graph", "digraph"):
        text.note("the file holds several graphs; read the first")
    elif parser.kind:
        raise parser.unexpected("the end of the file")
    nodes, edges = builder.split()
    if strict or edges.tags.any():
        edges = _without_restatements(edges, strict)
    return builder.parsed(builder.labels(nodes), edges, weighs_one="DOT")


def _without_restatements(edges: Log, strict: bool) -> Log:
    """An edge with the same ends and key, or in a strict graph the same ends, is the same edge.

    What a later statement says of it replaces the old, but defaults apply only to the first.
    """
    is_arc = (edges.kinds & ARC) > 0
    pairs = edge_keys(edges.ends)
    pairs[is_arc] = edge_keys(edges.ends[is_arc], directed=True)
    in_order = np.sort(pairs)
    repeated = in_order[1:][in_order[1:] == in_order[:-1]]
    if not len(repeated):
        return edges
    del in_order
    is_repeated = repeated[np.minimum(repeated.searchsorted(pairs), len(repeated) - 1)] == pairs
    rows = np.flatnonzero(is_repeated & (strict | (edges.tags > 0)))
    identity = pairs[rows], is_arc[rows], edges.tags[rows] * (not strict)
    order = np.lexsort(identity)
    is_first = np.any([np.diff(part[order].astype(np.int64), prepend=-1) for part in identity], 0)
    rows = rows[order]
    firsts = rows[is_first][is_first.cumsum() - 1]
    if len(edges.values):
        says = (edges.kinds[rows] & INHERITS) == 0
        changed, last = np.unique(firsts[says][::-1], return_index=True)
        edges.values[changed] = edges.values[rows[says][::-1][last]]
    stays = np.ones(len(pairs), dtype=bool)
    stays[rows[~is_first]] = False
    return edges.where(stays)


def _unescaped(string: str) -> str:
    return _ESCAPE.sub(lambda escape: {'\\"': '"', "\\\n": ""}.get(escape[0], escape[0]), string)


def _slots(statement: bytes) -> list[tuple[int, int]]:
    spans, before, in_list = [], [b"", b""], False
    for match in _TOKEN.finditer(statement):
        group = match.lastgroup or "mark"
        if (token := match[group]) in (b"{", b"<", b"+") or token.lower() == b"subgraph":
            return []
        in_list = token == b"[" or (in_list and token != b"]")
        is_free = not in_list or (before[-1] == b"=" and before[-2].strip(b'"') != b"dir")
        if is_free and group in ("word", "number", "string"):
            spans.append(match.span(group))
        before.append(token)
    return spans


class _Tokens:
    """The current token's `kind` is "id", a keyword, a mark, or "" at the end."""

    def __init__(self, builder: Builder, data: bytes) -> None:
        self.builder, self.data = builder, data
        self.move_to(0)

    def move_to(self, offset: int) -> None:
        match = _TOKEN.match(self.data, offset)
        assert match
        group = match.lastgroup or "mark"
        self.done, self.at, self.end = offset, match.start(group), match.end()
        self.kind = "id"
        self.spelling = spelling = match[group].decode()
        if group == "word":
            if spelling.lower() in _KEYWORDS:
                self.kind = spelling.lower()
        elif group == "string":
            self.spelling = _unescaped(spelling[1:-1]) if "\\" in spelling else spelling[1:-1]
        elif group == "number":
            if match["tail"] and weighing.number(spelling) is None:
                self.builder.text.note(
                    "names that start with a digit were read whole; Graphviz would split them"
                )
        elif spelling == "<":
            self._take_html()
        elif spelling in ('"', "/*"):
            raise self.builder.error(self.at, f"a {spelling} is opened and never closed")
        else:
            self.kind = spelling

    def _take_html(self) -> None:
        depth = 0
        for angle in _ANGLE.finditer(self.data, self.at):
            if not (depth := depth + (1 if angle[0] == b"<" else -1)):
                self.spelling, self.end = self.data[self.end : angle.start()].decode(), angle.end()
                return
        raise self.builder.error(self.at, "a < is opened and never closed")

    def accept(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.move_to(self.end)
        return True

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            raise self.unexpected("a name" if kind == "id" else f"'{kind}'")

    def unexpected(self, expected: str) -> InputError:
        found = shown(self.spelling) if self.kind else "the end; the file is cut off"
        return self.builder.error(self.at, f"expected {expected}, found {found}")

    def name(self) -> str:
        parts: list[str] = []
        while not parts or self.accept("+"):
            parts.append(self.spelling)
            self.expect("id")
        return "".join(parts)

    def attributes(self) -> _Attributes:
        found = {}
        while self.accept("["):
            while not self.accept("]"):
                key = self.name()
                found[key] = self.name() if self.accept("=") else "true"
                if not self.accept(","):
                    self.accept(";")
        return found


class _Parser(_Tokens):
    joined = 0  # edges between large subgraphs, of which a short text can make millions
    assumed: tuple[str | None, ...] = ()  # the defaults under which the shapes were learned

    def block(self, scope: _Scope, inherited: _Attributes, depth: int) -> None:
        """Read { statements }."""
        builder = self.builder
        builder.check_depth(depth, self.at)
        self.expect("{")
        first, defaults = len(builder.records), inherited | scope.defaults

        def probe(data: bytes) -> None:
            _Parser(builder, data).statement(scope, defaults, depth)

        while not self.accept("}"):
            if self.accept("edge"):
                scope.defaults |= self.attributes()
                defaults = inherited | scope.defaults
            elif self.accept("node") or self.accept("graph"):
                self.attributes()
            elif not self.accept(";"):
                begin = self.at
                self.statement(scope, defaults, depth)
                continuations = "" if self.accept(";") else "[-:,+=/;"
                current = builder.cell(defaults, begin), defaults.get("dir")
                if current != self.assumed:
                    self.assumed = current
                    builder.records.forget()
                if (end := builder.skip_alike(begin, self.done, probe, continuations)) > self.done:
                    self.move_to(end)
        scope.unread.append((first, len(builder.records)))

    def statement(self, scope: _Scope, defaults: _Attributes, depth: int) -> None:
        builder, at = self.builder, self.at
        first = self.name() if self.kind == "id" else None
        if first is not None and self.accept("="):
            self.name()
            return
        groups, kinds = [self.group(scope, defaults, depth, first)], []
        while (arrow := self.kind) in ("--", "->"):
            self.accept(arrow)
            kinds.append(EDGE | (ARC if arrow == "->" else UNDIRECTED))
            groups.append(self.group(scope, defaults, depth))
        own = self.attributes()
        if not kinds:
            return
        attributes = defaults | own
        cell = builder.cell(attributes, at) or None  # Graphviz writes "" for no value
        inherits = INHERITS * (weighing.find_name(builder.weight, attributes) not in own)
        for kind, (tails, heads) in zip(kinds, pairwise(map(self.nodes, groups)), strict=True):
            usual = "forward" if kind & ARC else "none"
            if builder.text.directed and attributes.get("dir", usual) not in (usual, ""):
                builder.text.note("direction is that of -> and --; 'dir' only draws arrowheads")
            if (count := len(tails) * len(heads)) > _FEW_EDGES:
                self.joined += count
                place = builder.text.place(builder.text.line_at(at))
                limits.check_size(place, edges=self.joined)
            builder.add(kind | inherits, tails, heads, at, own.get("key", ""), cell)

    def group(
        self, scope: _Scope, defaults: _Attributes, depth: int, first: str | None = None
    ) -> _Scope | list[str]:
        """One end of an edge: a subgraph, or nodes with commas between them."""
        if first is None and self.kind in ("subgraph", "{"):
            child = _Scope()
            if self.accept("subgraph") and self.kind == "id":
                child = scope.children.setdefault(self.name(), child)
                if self.kind != "{":
                    return child
            self.block(child, defaults, depth + 1)
            return child
        names: list[str] = []
        while not names or self.accept(","):
            names.append(first if first is not None and not names else self.name())
            self.builder.add(MENTION, names[-1:], names[-1:], self.at)
            while self.accept(":"):
                self.name()
        return names

    def nodes(self, group: _Scope | list[str]) -> list[str]:
        if isinstance(group, list):
            return group
        for run in group.unread:
            group.nodes |= dict.fromkeys(self.builder.records.mentioned(*run))
        group.unread.clear()
        return list(group.nodes)
