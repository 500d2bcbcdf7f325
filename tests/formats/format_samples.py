"""Small graphs written in every format, and random damage to the text."""

import json
import os
import random
import subprocess
import sys
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

Edges = dict[tuple[int, int], int]  # (u, v) with 1 <= u < v <= n, and its weight


class Format(NamedTuple):
    write: Callable[[int, Edges], str]
    suffix: str
    weight: str | None = None  # what to ask for, if the text holds weights
    lone: bool = True  # whether it keeps vertices without edges
    cut_shows: bool = True  # whether a missing end can be noticed
    first: int = 1  # the label of vertex 1


def random_graph(rng: random.Random, most: int = 14) -> tuple[int, Edges]:
    n = rng.randint(7, most)
    pairs = rng.sample(list(combinations(range(1, n + 1), 2)), rng.randint(n + 2, 2 * n))
    return n, {pair: rng.randint(1, 99) for pair in sorted(pairs)}


def each(form: str, edges: Edges) -> str:
    return "".join(form.format(u=u, v=v, w=w) + "\n" for (u, v), w in edges.items())


def each_vertex(form: str, n: int) -> str:
    return "".join(form.format(v=v) + "\n" for v in range(1, n + 1))


def around(n: int, edges: Edges) -> dict[int, dict[int, int]]:
    neighbours: dict[int, dict[int, int]] = {v: {} for v in range(1, n + 1)}
    for (u, v), w in edges.items():
        neighbours[u][v] = neighbours[v][u] = w
    return neighbours


def lists(form: str, item: str, n: int, edges: Edges) -> str:
    return "".join(
        form.format(v=v, items=" ".join(item.format(u=u, w=w) for u, w in near.items())) + "\n"
        for v, near in around(n, edges).items()
    )


def dense(n: int, edges: Edges, separator: str, named: bool = False) -> str:
    rows = [[near.get(u, 0) for u in range(1, n + 1)] for near in around(n, edges).values()]
    if named:
        rows = [["", *range(1, n + 1)], *([v, *row] for v, row in enumerate(rows, 1))]
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def six_bits(n: int, bits: str, padding: str) -> str:
    bits += padding * (-len(bits) % 6)
    codes = [n, *(int(bits[at : at + 6], 2) for at in range(0, len(bits), 6))]
    return "".join(chr(63 + code) for code in codes) + "\n"


def graph6(n: int, edges: Edges) -> str:
    pairs = ((u, v) for v in range(1, n + 1) for u in range(1, v))
    return six_bits(n, "".join("01"[pair in edges] for pair in pairs), "0")


def sparse6(n: int, edges: Edges) -> str:
    width = (n - 1).bit_length()
    bits, current = "", 1
    for u, v in sorted(edges, key=lambda pair: pair[::-1]):
        bits += f"0{v - 1:0{width}b}" * (v > current) + f"0{u - 1:0{width}b}"
        current = v
    if len(bits) % 6 and n == 2**width and current == n - 1:  # ones would read as a loop
        bits += "0"
    return ":" + six_bits(n, bits, "1")


def node_link(n: int, edges: Edges) -> str:
    nodes = [{"id": v} for v in range(1, n + 1)]
    links = [{"source": u, "target": v, "cost": w} for (u, v), w in edges.items()]
    return json.dumps({"nodes": nodes, "links": links}, indent=1) + "\n"


def gml(n: int, edges: Edges) -> str:
    links = each("edge [ source {u} target {v} cost {w} ]", edges)
    return f"graph [\n{each_vertex('node [ id {v} ]', n)}{links}]\n"


def graphml(n: int, edges: Edges) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml>\n'
        '<key id="d0" for="edge" attr.name="cost"/>\n<graph>\n'
        + each_vertex('<node id="{v}"/>', n)
        + each('<edge source="{u}" target="{v}"><data key="d0">{w}</data></edge>', edges)
        + "</graph>\n</graphml>\n"
    )


def gexf(n: int, edges: Edges) -> str:
    return (
        '<gexf xmlns="http://gexf.net/1.3">\n<graph>\n<nodes>\n'
        + each_vertex('<node id="{v}"/>', n)
        + "</nodes>\n<edges>\n"
        + each('<edge source="{u}" target="{v}" weight="{w}"/>', edges)
        + "</edges>\n</graph>\n</gexf>\n"
    )


def hcp(n: int, kind: str, body: str) -> str:
    head = f"NAME : a\nTYPE : HCP\nDIMENSION : {n}\nEDGE_DATA_FORMAT : {kind}\n"
    return f"{head}EDGE_DATA_SECTION\n{body}-1\nEOF\n"


def mtx(kind: str, size: str, body: str) -> str:
    return f"%%MatrixMarket matrix {kind}\n{size}\n{body}"


PLAIN = "{u} {v} {w}"
BOTH = "{u} {v} {w}\n{v} {u} {w}"
OPEN_LIST = {"lone": False, "cut_shows": False}
SAMPLES = {
    "edgelist": Format(lambda n, e: each(PLAIN, e), "txt", "3", **OPEN_LIST),
    "edgelist-snap": Format(
        lambda n, e: f"# Nodes: {n} Edges: {len(e)}\n# From\tTo\n" + each("{u}\t{v}", e), "txt"
    ),
    "edgelist-konect": Format(
        lambda n, e: f"% sym posweighted\n% {len(e)} {n} {n}\n" + each(PLAIN, e), "out", "weight"
    ),
    "edgelist-networkx": Format(
        lambda n, e: each("{u} {v} {{'a': 1, 'cost': {w}}}", e), "txt", "cost", **OPEN_LIST
    ),
    "csv": Format(
        lambda n, e: "source,target,cost\n" + each("{u},{v},{w}", e), "csv", "cost", **OPEN_LIST
    ),
    "counted": Format(lambda n, e: f"{n} {len(e)}\n" + each("{u} {v}", e), "in"),
    "adjlist": Format(lambda n, e: lists("{v}: {items}", "{u}", n, e), "txt", cut_shows=False),
    "sif": Format(
        lambda n, e: each("{u}\tpp\t{v}", e) + each_vertex("{v}", n), "sif", cut_shows=False
    ),
    "matrix": Format(lambda n, e: dense(n, e, ",", named=True), "csv", "weight"),
    "matrix-bare": Format(lambda n, e: dense(n, e, " "), "txt", "weight", first=0),
    "pace": Format(lambda n, e: f"c a graph\np tw {n} {len(e)}\n" + each("{u} {v}", e), "gr"),
    "dimacs": Format(
        lambda n, e: f"p sp {n} {2 * len(e)}\n" + each("a {u} {v} {w}\na {v} {u} {w}", e), "gr", "3"
    ),
    "metis": Format(lambda n, e: f"{n} {len(e)}\n" + lists("{items}", "{u}", n, e), "graph"),
    "metis-weights": Format(
        lambda n, e: f"{n} {len(e)} 11 2\n" + lists("5 0 {items}", "{u} {w}", n, e),
        "graph",
        "weight",
    ),
    "mtx": Format(
        lambda n, e: mtx("coordinate real symmetric", f"{n} {n} {len(e)}", each("{v} {u} {w}", e)),
        "mtx",
        "weight",
    ),
    "mtx-general": Format(
        lambda n, e: mtx("coordinate real general", f"{n} {n} {2 * len(e)}", each(BOTH, e)),
        "mtx",
        "weight",
    ),
    "mtx-array": Format(
        lambda n, e: mtx("array real general", f"{n} {n}", dense(n, e, "\n")), "mtx", "weight"
    ),
    "hcp": Format(lambda n, e: hcp(n, "EDGE_LIST", each("{u} {v}", e)), "hcp"),
    "hcp-lists": Format(
        lambda n, e: hcp(n, "ADJ_LIST", lists("{v} {items} -1", "{u}", n, e)), "hcp"
    ),
    "graph6": Format(graph6, "g6", first=0),
    "sparse6": Format(sparse6, "s6", first=0),
    "gml": Format(gml, "gml", "cost"),
    "graphml": Format(graphml, "graphml", "cost"),
    "gexf": Format(gexf, "gexf", "weight"),
    "pajek": Format(
        lambda n, e: f"*Vertices {n}\n" + each_vertex('{v} "{v}"', n) + "*Edges\n" + each(PLAIN, e),
        "net",
        "weight",
        cut_shows=False,
    ),
    "pajek-matrix": Format(
        lambda n, e: f"*Vertices {n}\n*Matrix\n{dense(n, e, ' ')}", "net", "weight"
    ),
    "dot": Format(
        lambda n, e: f"graph {{\n{each_vertex('{v};', n)}{each('{u} -- {v} [cost={w}];', e)}}}\n",
        "dot",
        "cost",
    ),
    "json": Format(node_link, "json", "cost"),
}

_SPLINTERS = [
    *(bytes([byte]) for byte in b"\"'\n\r\t ,;:|#%-+.*[]{}<>&=/\\0e~?\xff\xc3\x00"),
    *(b"-1", b"1e999", b"nan", b"9" * 12, b"9" * 5000, b"1,5", b"1.5", b'""', b"\n\n", b"null"),
    *(b"source", b"target", b"weight", b"graph", b"subgraph", b"edge", b"node", b"id", b"--"),
    *(b"*Arcslist\n", b"*Matrix\n", b"sep=;\n", b"% bip x\n", b"\\ud800", b"[]", b"{}", b"EOF"),
    *(letter.encode() for letter in "\ufeff\xa0\xb2\u0663\u2028\x85\x0c"),
]


def damaged(rng: random.Random, data: bytes) -> bytes:
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        at = rng.randint(0, min(len(data), rng.choice([20, 100, len(data)])))
        end = at + rng.choice([0, 1, 1, 2, 5, 40])
        match rng.randrange(7):
            case 0:
                data = data[:at] if rng.random() < 0.7 else data[at:]
            case 1:
                data = data[:at] + data[end:]
            case 2:
                data = data[:at] + rng.randbytes(1) + data[end:]
            case 3:
                lines = data.splitlines(keepends=True) or [b""]
                lines.insert(rng.randrange(len(lines)), rng.choice(lines))
                data = b"".join(lines)
            case 4:
                data = data.replace(data[at:end] or b" ", rng.choice(_SPLINTERS), 30)
            case _:
                data = data[:at] + rng.choice(_SPLINTERS) + data[end:]
    return data


def read_within_a_gigabyte(paths):
    """For each file, the graph or the error as printed by a process with that much memory."""
    program = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))\n"
        "import copath\n"
        "for path in sys.argv[1:]: print(*copath.formats.read_many(path))"
    )
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    output = subprocess.check_output([sys.executable, "-c", program, *paths], env=environment)
    return output.decode().splitlines()
