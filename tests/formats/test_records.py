"""The native short cut through alike records gives what parsing each of them gives."""

import json
import random
from xml.sax.saxutils import quoteattr

import pytest
from format_samples import damaged

from copath import Graph
from copath.formats import read, read_many
from copath.formats.structured import records

ROUNDS = 120
PLAIN = [*"abcdefgh", "1", "2", "30", "-4", "5.5"]
ODD = ["007", "-0", "1e3", "1x", "node", "Edge", "null", "slot0", "é", "a b", "a&b", 'q"r', "s\\t"]
NUMBERS = ["1", "2", "0", "2.5", "1e2", "17"]


class Drawn:
    """Mostly regular values, so that runs of alike records form and are broken."""

    def __init__(self, rng):
        self.rng, self.oddness = rng, rng.choice([0, 0.03, 0.3])
        self.names = PLAIN + ODD * bool(self.oddness)
        rng.shuffle(self.names)

    def pick(self, usual, *others):
        return self.rng.choice(others) if self.rng.random() < self.oddness else usual

    def edges(self):
        for _ in range(30):
            number = self.pick(self.rng.choice(NUMBERS), *NUMBERS * 8, "-3")
            yield self.rng.choice(self.names), self.rng.choice(self.names), number


def gml(drawn):
    def spell(name):
        quoted = '"{}"'.format(name.replace("&", "&amp;").replace('"', "&#34;"))
        return name if name.lstrip("-").isalnum() else quoted

    nodes = (f'node [ id {spell(v)} label "v{at}" ]\n' for at, v in enumerate(drawn.names))
    extras = "directed 0", "directed 1", "g [ source 9 ]", "Source a", '# x "y\n', 'WEIGHT "x"'
    edges = (
        f"edge [ source {spell(u)} target {spell(v)} weight {w} {drawn.pick('', *extras)} ]\n"
        for u, v, w in drawn.edges()
    )
    return f"graph [\n{''.join(nodes)}{''.join(edges)}directed {drawn.rng.randrange(2)} ]"


def dot(drawn):
    def spell(name):
        is_bare = name.isalnum() and name.lower() not in ("node", "edge")
        return name if is_bare else '"{}"'.format(name.replace('"', '\\"'))

    lines, end = [], drawn.rng.choice([";\n", "\n", " ", " // c -- d\n", "; # x\n"])
    for u, v, w in drawn.edges():
        edge = f"{spell(u)} {drawn.pick('--', '--', '->')} {spell(v)}"
        lists = "", f" [key={w}]", " [dir=back]", f"\n[weight={w}]", ":p", " -- a", ", b", ' + "c"'
        line = edge + drawn.pick(f" [weight={w}]", *lists, "", "", f" [key=1, weight={w}]")
        others = f"edge [weight={w}]", spell(u), "k = v", "node [a=b]", f"{{ {edge} {line} }} -- c"
        inner = f"subgraph s {{ edge [weight={w}] {edge}{end}a -- b{end}}}"
        lines.append(drawn.pick(line, line, line, line, inner, *others) + end)
    return f"{drawn.rng.choice(['', 'strict '])}graph {{\n{''.join(lines)}}}"


def node_link(drawn):
    extras = {"directed": True}, {"directed": False}, {"Source": "x"}, {"x": [1, {"y": "\n"}]}
    links = [
        {"source": u, "target": v, "weight": json.loads(w)} | drawn.pick({}, *extras)
        for u, v, w in drawn.edges()
    ]
    document = {"nodes": [{"id": name} for name in drawn.names], "links": links}
    return json.dumps(document, indent=drawn.rng.choice([None, 1]))


def graphml(drawn):
    def edge(u, v, w):
        direction = drawn.pick("", ' directed="true"', ' directed="false"')
        data = f'<data key="{drawn.pick("w", *"wwwwx")}">{drawn.pick(w, w, f" {w}")}</data>'
        text = f"<edge source={quoteattr(u)} target={quoteattr(v)}{direction}>{data}</edge>\n"
        nested = f'<graph edgedefault="directed">{text * 3}</graph>'
        return drawn.pick(text, text, f"<!-- {text * 3} -->", f"<data>{text * 3}</data>", nested)

    return (
        '<graphml><key id="w" attr.name="weight"><default>9</default></key><key id="x"/>\n'
        '<graph edgedefault="undirected">\n'
        + "".join(f"<node id={quoteattr(name)}/>\n" for name in drawn.names)
        + "".join(edge(*each) for each in drawn.edges())
        + "</graph></graphml>"
    )


def gexf(drawn):
    def edge(u, v, w):
        extra = drawn.pick("", ' type="directed"', ' type="mutual"', ' label="a&lt;b"')
        value = f'<attvalue id="{drawn.rng.randrange(2)}" value="{w}"/>'
        return f"<edge source={quoteattr(u)} target={quoteattr(v)}{extra}>{value}</edge>\n"

    return (
        '<gexf><graph><attributes class="edge"><attribute id="0" title="weight"/></attributes>\n'
        + "".join(f"<node id={quoteattr(name)}/>" for name in drawn.names)
        + "".join(edge(*each) for each in drawn.edges())
        + "</graph></gexf>"
    )


WRITERS = {"gml": gml, "dot": dot, "json": node_link, "graphml": graphml, "gexf": gexf}


def outcome(path, **options):
    (graph,) = read_many(path, **options)
    if not isinstance(graph, Graph):
        return str(graph)
    numbers = [None if each is None else each.tolist() for each in (graph.weights, graph.lengths)]
    return list(graph.labels), graph.edges.tolist(), numbers, graph.notes


@pytest.mark.parametrize("format", WRITERS)
def test_the_short_cut_changes_nothing(format, tmp_path, monkeypatch):
    rng, path, graphs = random.Random(format), tmp_path / "graph", 0
    for _ in range(ROUNDS):
        data = WRITERS[format](Drawn(rng)).encode()
        path.write_bytes(damaged(rng, data) if rng.random() < 0.4 else data)
        options = {rng.choice(["weight", "length"]): rng.choice([None, "weight", "weight"])}
        options |= {"format": format, "directed": rng.random() < 0.5}
        quick = outcome(path, **options)
        with monkeypatch.context() as patch:
            patch.setattr(records.Recorder, "skip_alike", lambda _, begin, end, *rest: end)
            assert quick == outcome(path, **options), (options, path.read_bytes())
        graphs += not isinstance(quick, str)
    assert graphs > ROUNDS / 3


@pytest.mark.parametrize("format", WRITERS)
def test_most_records_take_the_short_cut(format, tmp_path, monkeypatch):
    drawn, parsed = Drawn(random.Random(0)), []
    drawn.oddness, drawn.names = 0, [f"é&{v}" for v in range(300)]
    drawn.edges = lambda: ((u, v, "2") for u in drawn.names[:30] for v in drawn.names[-30:])
    (path := tmp_path / "graph").write_bytes(WRITERS[format](drawn).encode())
    add = records.Recorder.add
    monkeypatch.setattr(records.Recorder, "add", lambda *given: parsed.append(add(*given)))
    assert len(read(path, weight="weight").edges) == 900
    assert len(parsed) < 20
