"""XML for GraphML and GEXF, read as a stream, with no entities and no deep nesting."""

from xml.parsers import expat

from copath.formats import limits
from copath.formats.builder import Builder
from copath.formats.text import Parsed, Text, Weight, shown


class Walker:
    """Calls `enter` and `leave` for each element, and skips all graphs but the first."""

    root: str

    def __init__(self, text: Text, weight: Weight) -> None:
        self.text = text
        self.builder = Builder(text, weight)
        self.path: list[str] = []  # the open elements around the current one, without prefixes
        self.defaults: dict[str, str] = {}  # of the edges' attributes
        self.open_edges: list[tuple[str | None, str | None, dict[str, str], int]] = []
        self._content: list[str] = []
        self._graphs = 0
        self._parser = expat.ParserCreate("utf-8")

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def leave(self, tag: str, content: str) -> None:
        raise NotImplementedError

    def open_edge(self, attributes: dict[str, str]) -> None:
        """Its children may add values, so it is built when it closes."""
        values = self.defaults | attributes
        ends = values.pop("source", None), values.pop("target", None)
        self.open_edges.append((*ends, values, self.line))

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def walk(self) -> Parsed:
        parser, text = self._parser, self.text
        data = text.data.lstrip()
        self._blank_lines = text.data.count(b"\n", 0, len(text.data) - len(data))
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_declaration
        if self.builder.weight is not None:
            parser.CharacterDataHandler = self._content.append
        try:
            parser.Parse(data, True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if cause.startswith(("no element", "unclosed", "partial")):
                cause = "it is cut off"
            raise text.error(error.lineno + self._blank_lines, f"malformed XML: {cause}") from None
        finally:
            del self._parser  # its handlers lead back here, and the cycle would hold the text
        if not self._graphs:
            raise text.error(None, "holds no <graph>")
        if self._graphs > 1:
            text.note(f"the file holds {self._graphs} graphs; read the first")
        return self.builder.finish()

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        if not self.path and tag != self.root:
            raise self.text.error(
                self.line, f"expected GraphML or GEXF, found XML of {shown(name)}"
            )
        if len(self.path) == limits.MAX_NESTING:
            raise limits.nested_too_deeply(self.text.place(self.line))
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
        raise self.text.error(
            self.line, "XML entities and other declarations are not read; remove the <!DOCTYPE>"
        )
