"""XML for GraphML and GEXF, read as a stream, with no entities and no deep nesting."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

from copath.formats.structured.builder import Builder
from copath.formats.structured.records import Syntax
from copath.formats.text import Parsed, Text, Weight, shown

_RECORD = re.compile(rb"(?s)<(?:!--.*?(?:-->|\Z)|\?.*?(?:\?>|\Z)|(?:\w+:)?(node|edge)[\s/>])")
_PART = re.compile(rb"""<(?:\w+:)?([^\s/>]*)|([^\s=<>]+)\s*=\s*("[^"]*"|'[^']*')|>([^<]*)""")
_BLANK = re.compile(rb"[ \t\n]+")
_MEANINGFUL = (b"key", b"for", b"directed", b"type")  # attributes that steer the reader


class OpenEdge(NamedTuple):
    source: str | None
    target: str | None
    values: dict[str, str]
    at: int
    arc: bool | None


class Walker:
    """Calls `enter` and `leave` for each element, and skips all graphs but the first."""

    root: str
    weighs_one = ""  # the format's name, if that is its default

    def __init__(self, text: Text, weight: Weight) -> None:
        self.text = text
        self.builder = Builder(text, weight, Syntax(_slots, _unescaped, "&<", "\"'", markup=True))
        self.path: list[str] = []  # the open elements around the current one, without prefixes
        self.defaults: dict[str, str] = {}  # of the edges' attributes
        self.open_edges: list[OpenEdge] = []
        self._content: list[str] = []
        self._graphs = 0
        self._parser = expat.ParserCreate("utf-8")
        self._skipped = 0  # bytes of the text that the parser has not seen
        self._outermost: list[int] = []  # where the elements begin that are at `_depth` or above
        self._depth = 0

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def leave(self, tag: str, content: str) -> None:
        raise NotImplementedError

    def open_edge(self, attributes: dict[str, str], arc: bool | None) -> None:
        """Its children may add values, so it is built when it closes."""
        ends = attributes.pop("source", None), attributes.pop("target", None)
        self.open_edges.append(OpenEdge(*ends, self.defaults | attributes, self.at, arc))

    def choice(
        self, attributes: dict[str, str], key: str, meanings: dict[str, bool]
    ) -> bool | None:
        if (value := attributes.get(key)) is None:
            return None
        if (meaning := meanings.get(value.strip().lower())) is None:
            expected = " or ".join(meanings)
            raise self.builder.error(self.at, f"{key} is {expected}, not {shown(value)}")
        return meaning

    @property
    def at(self) -> int:
        return self._parser.CurrentByteIndex + self._skipped

    def walk(self) -> Parsed:
        parser, text = self._parser, self.text
        parser.buffer_text = True
        if hasattr(parser, "SetReparseDeferralEnabled"):  # each piece must be parsed when it is fed
            parser.SetReparseDeferralEnabled(False)
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_declaration
        if self.builder.weight is not None:
            parser.CharacterDataHandler = self._content.append
        try:
            self._feed()
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if cause.startswith(("no element", "unclosed", "partial")):
                cause = "it is cut off"
            at = max(0, parser.ErrorByteIndex + self._skipped)
            raise self.builder.error(at, f"malformed XML: {cause}") from None
        finally:
            del self._parser  # its handlers lead back here, and the cycle would hold the text
        if not self._graphs:
            raise text.error(None, "holds no <graph>")
        if self._graphs > 1:
            text.note(f"the file holds {self._graphs} graphs; read the first")
        return self.builder.finish(weighs_one=self.weighs_one)

    def _feed(self) -> None:
        """In pieces that end before a node or an edge. A whole record can then be learned."""
        data, records = self.text.data, self.builder.records
        at = self._skipped = blank.end() if (blank := _BLANK.match(data)) else 0
        while end := _next_record(data, at):
            self._depth, self._outermost, before = len(self.path), [], len(records)
            self._parser.Parse(piece := data[at:end], False)
            is_record = self._outermost == [at] and len(self.path) == self._depth
            if is_record and len(records) == before + 1 and not re.search(rb"<[!?]", piece):
                reached = self.builder.skip_alike(at, end, self._probe)
                if reached > end and (blank := _BLANK.match(data, reached)):
                    reached = blank.end()
                self._skipped += reached - end
                end = reached
            else:  # what the next records mean may have changed
                records.forget()
            at = end
        self._parser.Parse(memoryview(data)[at:], True)

    def _probe(self, marked: bytes) -> None:
        self._parser.Parse(marked, False)
        self._skipped -= len(marked)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, at = name.rpartition(":")[2].lower(), self.at
        if not self.path and tag != self.root:
            raise self.builder.error(at, f"expected GraphML or GEXF, found XML of {shown(name)}")
        self.builder.check_depth(len(self.path) + 1, at)
        if len(self.path) <= self._depth:
            self._outermost.append(at)
        self._graphs += tag == "graph" and len(self.path) == 1
        self._content.clear()
        if self._graphs < 2:
            self.enter(tag, attributes)
        self.path.append(tag)

    def _end(self, _: str) -> None:
        tag = self.path.pop()
        if self._graphs < 2:
            self.leave(tag, "".join(self._content))
        self._content.clear()

    def _refuse_declaration(self, *_: object) -> None:
        raise self.builder.error(
            self.at, "XML entities and other declarations are not read; remove the <!DOCTYPE>"
        )


def _next_record(data: bytes, after: int) -> int | None:
    starts = (match.start() for match in _RECORD.finditer(data, after) if match[1])
    return next((start for start in starts if start > after), None)


def _slots(record: bytes) -> Iterator[tuple[int, int]]:
    tag = b""
    if record.endswith(b">"):
        for part in _PART.finditer(record):
            if part[1] is not None:
                tag = part[1].lower()
            elif part[3] and part[2] not in _MEANINGFUL and (tag, part[2]) != (b"attvalue", b"id"):
                yield part.span(3)
            elif part[4] and not part[4].isspace():
                yield part.span(4)


def _unescaped(string: str) -> str | None:
    found: dict[str, str] = {}
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda _, attributes: found.update(attributes)
    try:
        parser.Parse('<a b="{}"/>'.format(string.replace('"', "&quot;")), True)
    except expat.ExpatError:
        return None
    return found["b"]
