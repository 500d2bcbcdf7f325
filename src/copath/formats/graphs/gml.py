"""GML: keys, each with a number, a string or a bracketed list. Labels name the vertices."""

import html
import re
from collections.abc import Iterator

from copath.formats import weighing
from copath.formats.structured.builder import Builder
from copath.formats.structured.records import Syntax
from copath.formats.text import Parsed, Text, Weight, shown

_TOKEN = re.compile(rb'\s*(?:#.*\s*)*("[^"]*"?|[\[\]]|[^\s\[\]"]+|\Z)')
_ENTITY = re.compile(r"&(?:#[0-9]{1,7}|#[xX][0-9a-fA-F]{1,6}|\w+);")
_INTEGER = re.compile(r"[-+]?[0-9]{1,99}")

_Values = dict[str, str]  # as spelled, with any quotes


def read(text: Text, weight: Weight) -> Parsed:
    builder = Builder(text, weight, Syntax(_slots, _unescaped, "&", words=True, comments=["#"]))
    parser = _Parser(builder, text.data)
    graphs: list[_Values] = []
    for key, value, at in parser.pairs("", 0, 0):
        if value == "[":
            is_graph = key.lower() == "graph"
            values = parser.values(key, at, 1, has_records=is_graph and not graphs)
            graphs += [values] * is_graph
    if not graphs:
        raise text.error(None, "expected 'graph [ ... ]'")
    if len(graphs) > 1:
        text.note(f"the file holds {len(graphs)} graphs; read the first")
    return builder.finish(arcs=bool(_is_directed(graphs[0])))


class _Parser:
    def __init__(self, builder: Builder, data: bytes) -> None:
        self.builder, self.data, self.end = builder, data, 0

    def token(self) -> tuple[str, int]:
        match = _TOKEN.match(self.data, self.end)
        assert match
        token, at, self.end = match[1].decode(), match.start(1), match.end()
        if token[:1] == '"' and (len(token) == 1 or token[-1] != '"'):
            raise self.builder.error(at, "a quote is opened and never closed")
        return token, at

    def pairs(self, owner: str, opened: int, depth: int) -> Iterator[tuple[str, str, int]]:
        """Key, value and place, to the end of a list. The caller reads on where the value is [."""
        error = self.builder.error
        self.builder.check_depth(depth, opened)
        while True:
            key, at = self.token()
            if key == ("]" if depth else ""):
                return
            if not key:
                raise error(
                    opened, f"the [ after {shown(owner)} is never closed; the file is cut off"
                )
            if not (key[0].isalpha() or key[0] == "_"):
                raise error(at, f"expected a key of GML, found {shown(key)}")
            value, _ = self.token()
            if value in ("]", ""):
                cut = "; the file is cut off" * (not value)
                raise error(at, f"the key {shown(key)} has no value{cut}")
            yield key, value, at

    def values(self, owner: str, opened: int, depth: int, has_records: bool = False) -> _Values:
        """The plain values of a list."""
        found: _Values = {}
        for key, value, at in self.pairs(owner, opened, depth):
            if value != "[":
                found[key] = value
            elif has_records and key.lower() in ("node", "edge"):
                self.record(key, at)
                self.end = self.builder.skip_alike(at, self.end, self.probe)
            else:
                self.values(key, at, depth + 1)
        return found

    def record(self, kind: str, opened: int) -> None:
        builder, is_node = self.builder, kind.lower() == "node"
        values: _Values = {}
        for key, value, at in self.pairs(kind, opened, 2):
            if value == "[":
                self.values(key, at, 3)
                continue
            if key in values and (
                key.lower() in (("id",) if is_node else ("source", "target"))
                or (not is_node and builder.weight and weighing.find_name(builder.weight, [key]))
            ):
                raise builder.error(at, f"a second {key} in one {kind}")
            values[key] = value
        if is_node:
            caption = _pop(values, "label") or _pop(values, "name")
            builder.declare(_id(_pop(values, "id") or caption), opened, caption and _plain(caption))
        else:
            source, target = _id(_pop(values, "source")), _id(_pop(values, "target"))
            attributes = {key: _plain(value) for key, value in values.items()}
            builder.edge(source, target, attributes, opened, _is_directed(values))

    def probe(self, data: bytes) -> None:
        parser = _Parser(self.builder, data)
        kind, _, at = next(parser.pairs("", 0, 0))
        parser.record(kind, at)


def _pop(values: _Values, key: str) -> str | None:
    """A key in another letter case counts only where the usual one is absent."""
    return values.pop(key if key in values else weighing.find_name(key, values) or "", None)


def _is_directed(values: _Values) -> bool | None:
    value = _pop(values, "directed")
    return None if value is None else str(_id(value)).lower() not in ("0", "0.0", "false")


def _id(value: str | None) -> str | None:
    """Ids are integers, so 01 and +1 are the same one."""
    return value and (str(int(value)) if _INTEGER.fullmatch(value) else _plain(value))


def _plain(value: str) -> str:
    return _unescaped(value[1:-1]) if value[0] == '"' else value


def _unescaped(string: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), string)


def _slots(record: bytes) -> Iterator[tuple[int, int]]:
    key = None
    for match in _TOKEN.finditer(record):
        if match[1] in (b"[", b"]", b""):
            key = None
        elif key is None:
            key = match[1]
        else:
            if key.lower() != b"directed":
                yield match.span(1)
            key = None
