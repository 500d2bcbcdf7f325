"""GEXF, in any version. Vertices are named by their ids, and time is ignored."""

from copath.formats import weighing
from copath.formats.structured.markup import Walker
from copath.formats.text import Parsed, Text, Weight

_TYPES = {"directed": True, "undirected": False, "mutual": False}


def read(text: Text, weight: Weight) -> Parsed:
    return _Gexf(text, weight).walk()


class _Gexf(Walker):
    root = "gexf"
    weighs_one = "GEXF"

    def __init__(self, text: Text, weight: Weight) -> None:
        super().__init__(text, weight)
        self.titles: dict[str, str] = {}
        self.arcs = False
        self.for_edges = False
        self.title = ""
        self.given: set[str] = set()

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "node":
            self.builder.declare(attributes.get("id"), self.at)
        elif tag == "edge":
            arc = self.choice(attributes, "type", _TYPES)
            self.open_edge(attributes, self.arcs if arc is None else arc)
            self.given.clear()
        elif tag == "graph":
            self.arcs = bool(self.choice(attributes, "defaultedgetype", _TYPES))
        elif tag == "attributes":
            self.for_edges = attributes.get("class") == "edge"
        elif tag == "attribute" and self.for_edges:
            key = attributes.get("id", "")
            self.title = self.titles[key] = attributes.get("title", key)
        elif tag == "attvalue" and self.open_edges:
            key = attributes.get("for", attributes.get("id", ""))
            title = self.titles.get(key, key)
            if title in self.given and weighing.find_name(self.builder.weight, [title]):
                raise self.builder.error(self.at, "this edge's weight changes over time; keep one")
            self.given.add(title)
            self.open_edges[-1].values[title] = attributes.get("value", "")

    def leave(self, tag: str, content: str) -> None:
        if tag == "edge":
            self.builder.edge(*self.open_edges.pop())
        elif tag == "default" and self.for_edges:
            self.defaults[self.title] = content
