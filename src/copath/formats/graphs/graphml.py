"""GraphML. Vertices are named by their ids, and nested graphs are flattened."""

from copath.formats.structured.markup import Walker
from copath.formats.text import Parsed, Text, Weight

_BOOLEANS = {"true": True, "false": False, "1": True, "0": False}


def read(text: Text, weight: Weight) -> Parsed:
    return _GraphML(text, weight).walk()


class _GraphML(Walker):
    root = "graphml"

    def __init__(self, text: Text, weight: Weight) -> None:
        super().__init__(text, weight)
        self.key_names: dict[str, str] = {}
        self.key: str | None = None  # the edge attribute that is being declared or given
        self.arcs: list[bool | None] = [None]  # the default of each open graph

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        if "data" in self.path:  # other programs' markup
            return
        if tag == "node":
            self.builder.declare(attributes.get("id"), self.at)
        elif tag == "edge":
            arc = self.choice(attributes, "directed", _BOOLEANS)
            self.open_edge(attributes, self.arcs[-1] if arc is None else arc)
        elif tag == "graph":
            arcs = self.choice(attributes, "edgedefault", {"directed": True, "undirected": False})
            self.arcs.append(self.arcs[-1] if arcs is None else arcs)
        elif tag == "data":
            key = attributes.get("key", "")
            self.key = self.key_names.get(key, key)
        elif tag == "key":
            self.key = None
            if attributes.get("for", "all") in ("edge", "all"):
                key = attributes.get("id", "")
                self.key = self.key_names[key] = attributes.get("attr.name", key)
        elif tag == "hyperedge":
            raise self.builder.error(self.at, "hyperedges are not read; replace them by edges")

    def leave(self, tag: str, content: str) -> None:
        if "data" in self.path:
            return
        if tag == "edge":
            self.builder.edge(*self.open_edges.pop())
        elif tag == "graph":
            self.arcs.pop()
        elif tag == "data" and self.path[-1] == "edge" and self.key is not None:
            self.open_edges[-1].values[self.key] = content
        elif tag == "default" and self.path[-1] == "key" and self.key is not None:
            self.defaults[self.key] = content
