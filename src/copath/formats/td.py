"""PACE .td files: a tree decomposition, checked against its graph."""

from copath.formats.numbered import is_count
from copath.formats.source import Source, load, within_memory
from copath.formats.text import Text
from copath.graph import Graph
from copath.treewidth.decomposition import TreeDecomposition, from_bags, walk_down

_Bag = tuple[int, list[str]]  # its line, and its vertices as spelled there
_HEADER = "'s td BAGS LARGEST_BAG VERTICES'"


def read_decomposition(path: Source, graph: Graph) -> TreeDecomposition:
    """Read a decomposition of `graph`, or say why the file is not one."""
    with within_memory(path):
        text = load(path)
        spelled, links = _parse(text, len(graph.labels))
    number = _numbering(graph, {name for _, names in spelled for name in names})
    bags = []
    for line, names in spelled:
        if unknown := [name for name in names if name not in number]:
            raise text.error(line, f"the graph has no vertex {unknown[0]!r:.40}")
        bags.append({number[name] for name in names})

    top: dict[int, int] = {}  # the highest bag of each vertex
    trees = 0
    for bag, parent in walk_down(len(bags), links):
        trees += parent is None
        for v in bags[bag] - (set() if parent is None else bags[parent]):
            if top.setdefault(v, bag) != bag:
                raise text.error(
                    spelled[bag][0],
                    f"vertex {graph.labels[v]!r:.40} is in bags {top[v] + 1} and {bag + 1}, "
                    "but not in all bags of a path between them",
                )
    if len(links) > len(bags) - trees:
        raise text.error(None, "the links between the bags hold a cycle, so they are not a tree")
    for v, label in enumerate(graph.labels):
        if v not in top:
            raise text.error(None, f"vertex {label!r:.40} is in no bag")
    for u, v in graph.edges.tolist():
        if u not in bags[top[v]] and v not in bags[top[u]]:
            edge = f"{graph.labels[u]!r:.40} {graph.labels[v]!r:.40}"
            raise text.error(
                None, f"no bag holds both ends of the edge {edge}; is it another graph's?"
            )
    return from_bags(len(graph.labels), [sorted(bag) for bag in bags], links)


def _parse(text: Text, n: int) -> tuple[list[_Bag], list[tuple[int, int]]]:
    count: int | None = None
    bags: dict[int, _Bag] = {}
    links = set()
    for line, content in enumerate(text.data.decode().split("\n"), 1):
        words = content.split()
        if not words or words[0].startswith(("c", "#", "%")):
            continue
        if count is None:
            if words[:2] != ["s", "td"] or len(words) != 5 or not all(map(is_count, words[2:])):
                raise text.error(line, f"expected {_HEADER}, as in a PACE .td file")
            if int(words[4]) != n:
                raise text.error(line, f"this is for {words[4]} vertices, but the graph has {n}")
            count = int(words[2])
            continue
        is_bag = words[0] == "b" and len(words) > 1
        names = words[1:2] if is_bag else words
        if not (is_bag or len(words) == 2) or not all(map(is_count, names)):
            raise text.error(line, "expected 'b BAG VERTEX...', or the numbers of two linked bags")
        ids = sorted(int(name) - 1 for name in names)
        if ids[0] < 0 or ids[-1] >= count:
            raise text.error(line, f"bags are numbered from 1 to {count}")
        if not is_bag:
            links.add((ids[0], ids[1]))
        elif bags.setdefault(ids[0], (line, words[2:]))[0] != line:
            raise text.error(line, f"bag {names[0]} is already on line {bags[ids[0]][0]}")
    if count is None:
        raise text.error(None, f"no line {_HEADER}, so this is not a PACE .td file")
    if len(bags) < count:
        raise text.error(None, f"{count} bags are announced, but only {len(bags)} follow")
    return [bags[bag] for bag in range(count)], sorted(links)


def _numbering(graph: Graph, used: set[str]) -> dict[str, int]:
    """The graph's labels if the file uses those, else PACE's 1..n.

    Those count the vertices by rising label if all are integers, else in the graph's order.
    """
    labels = graph.labels
    by_label = {str(label): v for v, label in enumerate(labels)}
    order = list(range(len(labels)))
    if all(type(label) is int for label in labels):
        order.sort(key=lambda v: int(str(labels[v])))
    by_rank = {str(rank): v for rank, v in enumerate(order, 1)}
    return max(by_label, by_rank, key=lambda number: len(used & number.keys()))
