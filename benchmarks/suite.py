"""The graphs of a comparison: a folder's, or generated ones."""

import random
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

import copath
from common import read_table
from peers.driver import components

_FAMILIES = Path(__file__).parents[1] / "tests" / "families.py"


@dataclass(frozen=True)
class Case:
    name: str
    load: Callable[[], copath.Graph]
    group: str = ""
    known: tuple[int, int] | None = None  # the fewest paths lie in this range


def from_folder(folder: Path) -> list[Case]:
    """The files that answers.tsv names or, without that table, all files."""
    table = folder / "answers.tsv"
    if not table.exists():
        files = sorted(path for path in folder.glob("[!.]*") if path.is_file())
        return [Case(path.name, partial(copath.read, path)) for path in files]
    return [
        Case(
            row["file"],
            partial(copath.read, folder / row["file"]),
            row.get("group", ""),
            (int(row["paths_at_least"]), int(row["paths_at_most"])),
        )
        for row in read_table(table)
    ]


def generated(seed: int) -> list[Case]:
    import networkx as nx

    def grid_with_holes(n: int) -> nx.Graph:
        grid = nx.grid_2d_graph(round(n**0.5), round(n**0.5))
        grid.remove_nodes_from(random.Random(seed).sample(list(grid), n // 6))
        return grid

    families = {
        "attachment": lambda n: nx.barabasi_albert_graph(n, 2, seed),
        "clustered": lambda n: nx.powerlaw_cluster_graph(n, 3, 0.8, seed),
        "cubic": lambda n: nx.random_regular_graph(3, n, seed),
        "geometric": lambda n: nx.random_geometric_graph(n, (1.6 / n) ** 0.5, seed=seed),
        "grid-with-holes": grid_with_holes,
        "sparse": lambda n: nx.gnm_random_graph(n, 2 * n, seed),
    }

    def load(family: str, n: int) -> copath.Graph:
        graph = families[family](n)
        return copath.Graph(graph.edges, vertices=graph)

    return [
        Case(f"{family}-{n}", partial(load, family, n), family)
        for n in (200, 1000, 5000)
        for family in families
    ] + _ladders(seed)


def _ladders(seed: int) -> list[Case]:
    """Petersen ladders, attached to a wide graph at two or three places: by edges, or by
    vertices that they share."""
    import networkx as nx

    ladder = runpy.run_path(str(_FAMILIES))["petersen_ladder"]
    wide = {
        "dense": lambda: nx.gnm_random_graph(200, 1500, seed),
        "clustered": lambda: nx.powerlaw_cluster_graph(1000, 3, 0.8, seed),
        "grid": lambda: nx.grid_2d_graph(30, 30),
        "triangular": lambda: nx.triangular_lattice_graph(40, 80),
    }

    def load(family: str, rungs: int, places: int, by: str) -> copath.Graph:
        graph, rng = wide[family](), random.Random(seed)
        n, edges = ladder(rungs)
        names = {v: f"ladder {v}" for v in range(n)}
        joints = dict(
            zip(rng.sample(range(n), places), rng.sample(list(graph), places), strict=True)
        )
        if by == "edges":
            graph.add_edges_from((names[v], other) for v, other in joints.items())
        else:
            names |= joints
        graph.add_edges_from((names[u], names[v]) for u, v in edges)
        return copath.Graph(graph.edges)

    return [
        Case("ladder-{}-{}-{}-{}".format(*design), partial(load, *design), "ladder")
        for design in product(wide, (10, 100), (2, 3), ("edges", "vertices"))
    ]


def renumbered(graph: copath.Graph, seed: int) -> tuple[int, np.ndarray]:
    """Shuffle vertices and edges, so that nobody gains from the order in the file."""
    rng, n = np.random.default_rng(seed), len(graph.labels)
    return n, rng.permutation(n)[rng.permutation(graph.edges)]


def is_linear_forest(n: int, edges: np.ndarray, kept: np.ndarray) -> bool:
    def keys(pairs: np.ndarray) -> np.ndarray:
        return np.sort(pairs, axis=1) @ (n, 1)

    return bool(
        ((kept >= 0) & (kept < n)).all()
        and np.isin(keys(kept), keys(edges)).all()
        and np.bincount(kept.ravel()).max(initial=0) <= 2
        and components(n, kept)[0] == n - len(kept)
    )
