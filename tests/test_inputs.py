"""Every graph type, built with the real library, and the checks on `keep` and `ends`."""

import pickle
import random
import subprocess
import sys
from collections import namedtuple
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
from scipy import sparse

import copath
from brute import is_linear_forest
from copath.inputs import as_graph
from copath.model.demands import ask

ROWS = [("a", "b", 5), ("b", "c", 1.5), ("c", "a", 4), ("c", "d", 2)]
WEIGHTS = {frozenset(row[:2]): row[2] for row in ROWS}


def edges_of(graph):
    weights = [None] * len(graph.edges) if graph.weights is None else graph.weights.tolist()
    pairs = (frozenset(graph.labels[vertex] for vertex in edge) for edge in graph.edges)
    return dict(zip(pairs, weights, strict=True))


def with_networkx(kind):
    graph = kind()
    graph.add_weighted_edges_from(ROWS, weight="w")
    graph.add_node("lone")
    return graph


def with_igraph(directed):
    graph = igraph.Graph.TupleList(ROWS, directed=directed, edge_attrs="w")
    graph.add_vertex("lone")
    return graph


def with_rustworkx(kind, payload):
    graph = kind()
    index = {name: graph.add_node(name) for name in ("a", "gone", "b", "c", "d", "lone")}
    graph.remove_node(index["gone"])
    graph.add_edges_from([(index[u], index[v], payload(w)) for u, v, w in ROWS])
    return graph


class Subclass(nx.Graph):
    pass


@pytest.mark.parametrize(
    "graph",
    [
        *map(with_networkx, (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph, Subclass)),
        *map(with_igraph, (False, True)),
        with_rustworkx(rustworkx.PyGraph, float),
        with_rustworkx(rustworkx.PyDiGraph, lambda w: {"w": w}),
    ],
)
def test_libraries_keep_labels_lone_vertices_and_asked_weights(graph):
    assert list(as_graph(graph).labels) == ["a", "b", "c", "d", "lone"]
    assert edges_of(as_graph(graph)) == dict.fromkeys(WEIGHTS)
    assert edges_of(as_graph(graph, "w")) == WEIGHTS
    solution = copath.solve(graph, weight="w")
    assert solution.cost == 1.5
    assert copath.verify(graph, solution, weight="w")


def test_networkx_graph_is_unchanged_and_its_solution_completes():
    graph = nx.grid_2d_graph(3, 3)
    graph.add_edges_from([((0, 0), (0, 0)), ((1, 1), "x"), ((1, 1), "y"), ((1, 1), "z")])
    before = graph.copy()
    solution = copath.solve(graph)
    assert nx.utils.graphs_equal(graph, before)
    forest = solution.to_networkx()
    forest.add_edges_from(solution.completion_edges())
    assert set(forest) == set(graph)
    assert nx.is_isomorphic(forest, nx.path_graph(12))


def test_vertices_without_usable_names_go_by_index():
    ring = igraph.Graph.Ring(3)
    assert list(as_graph(ring).labels) == [0, 1, 2]
    ring.vs["name"] = ["a", "a", "b"]
    assert list(as_graph(ring).labels) == [0, 1, 2]
    assert "by index" in as_graph(ring).notes[0]
    star = rustworkx.generators.star_graph(5)
    star.remove_node(2)
    assert set(edges_of(as_graph(star))) == {frozenset((0, leaf)) for leaf in (1, 3, 4)}
    star[0] = {"unhashable": True}
    assert list(as_graph(star).labels) == [0, 1, 3, 4]


@pytest.mark.parametrize(
    "kind",
    [sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_array, sparse.dok_array],
)
def test_sparse_matrix_counts_a_symmetric_pair_once(kind):
    upper = np.array([[0, 5, 4, 0], [0, 0, 1.5, 0], [0, 0, 0, 0], [0, 0, 0, 0]])
    expected = {frozenset((0, 1)): 5, frozenset((0, 2)): 4, frozenset((1, 2)): 1.5}
    for dense in upper, upper.T, upper + upper.T:
        graph = as_graph(kind(dense), "any")
        assert (edges_of(graph), len(graph.labels), graph.notes) == (expected, 4, ())
        assert as_graph(kind(dense)).weights is None
    assert as_graph(kind(np.array([[0, 1], [2, 0]])), 1).weights.tolist() == [3]


def test_sparse_storage_does_not_matter_and_is_unchanged():
    matrix = sparse.coo_array(([1, 1, 2, 0], ([0, 0, 1, 1], [1, 1, 0, 2])), shape=(3, 3))
    assert edges_of(as_graph(matrix, "w")) == {frozenset((0, 1)): 2}
    assert matrix.data.tolist() == [1, 1, 2, 0]


def test_arrays_and_rows():
    for dtype in np.uint8, np.int64, np.float64:
        labels = as_graph(np.array([[70, 5], [5, 9]], dtype=dtype)).labels
        assert [(label, type(label)) for label in labels] == [(5, int), (9, int), (70, int)]
    assert as_graph(np.array([["x", "y"]])).labels == ["x", "y"]
    assert edges_of(as_graph(np.array([[1, 2, 0.5]]), 3)) == {frozenset((1, 2)): 0.5}
    assert len(as_graph(np.empty((0, 2))).labels) == 0
    assert edges_of(as_graph(iter(ROWS), 3)) == WEIGHTS
    assert edges_of(as_graph([(u, v, {"w": w}) for u, v, w in ROWS], "w")) == WEIGHTS
    assert edges_of(as_graph(map(namedtuple("Link", "u v w")._make, ROWS), "w")) == WEIGHTS


def test_arrays_that_were_unpickled_at_odd_addresses_are_realigned():
    graph, buffers = as_graph(ROWS, 3), []
    data = pickle.dumps(graph, 5, buffer_callback=buffers.append)
    sent = pickle.loads(data, buffers=[memoryview(b"." + bytes(each))[1:] for each in buffers])
    assert not sent.edges.flags.aligned
    received = as_graph(sent)
    assert received.edges.flags.aligned and received.weights.flags.aligned
    assert edges_of(received) == WEIGHTS


def test_a_weighted_graph_keeps_its_weights():
    graph = copath.Graph([row[:2] for row in ROWS], weights=[row[2] for row in ROWS])
    assert copath.solve(graph).cost == copath.solve(graph, weight="w").cost == 1.5


@pytest.mark.parametrize(
    ("graph", "weight", "message"),
    [
        ("karate.txt", None, "use copath.read"),
        (None, None, "not NoneType"),
        (copath.Graph([(1, 2)]), "w", "has no weights"),
        (nx.to_dict_of_lists(nx.grid_2d_graph(3, 3)), None, "each vertex's neighbours"),
        (nx.grid_2d_graph(3, 3).adj, None, "each vertex's neighbours"),
        (np.eye(3), None, r"shape \(m, 2\)"),
        (np.array([[1, np.nan]]), None, "edge 1 lacks a vertex"),
        ([(1, 2), (2, float("nan"))], None, "edge 2 lacks a vertex"),
        ([{"source": 1, "target": 2}], None, "edge 1 is not a pair"),
        ([(1, 2, 1e308), (2, 1, 1e308)], 3, "add up to inf"),
        (np.array([[1, 2, -1]]), 3, r"\(1, 2\) has weight -1"),
        (np.array([[1, 2, 3]]), 4, "no weights at 4"),
        (sparse.csr_array((2, 3)), None, "square"),
        (sparse.csr_array([[0, -1], [-1, 0]]), "w", "has weight -1"),
        (ROWS, "w", "weight=3"),
        (ROWS, 2, "column 3 or later"),
        (ROWS, 4, "has no weight 4"),
        (ROWS, True, "name or a column's number"),
        ([(1, 2, "heavy")], 3, "has weight 'heavy'"),
        ([(1, 2, float("nan"))], 3, "has weight nan"),
        (nx.path_graph(2), "w", r"\(0, 1\) has no weight 'w'"),
        (igraph.Graph.Ring(3), "w", "has no weight 'w'"),
        (rustworkx.generators.path_graph(2), "w", "has no weight 'w'"),
    ],
)
def test_bad_graphs_are_refused_with_the_cause(graph, weight, message):
    with pytest.raises(copath.InputError, match=message):
        as_graph(graph, weight)


@pytest.mark.parametrize(
    ("keep", "ends", "message"),
    [
        (["ab"], None, "pairs of vertices"),
        (None, "ab", "ends must be a list"),
        (None, ["z"], "no vertex 'z'"),
        ([("a", "z")], None, "no vertex 'z'"),
        ([("a", "d")], None, r"\('a', 'd'\): the graph has no such edge"),
        ([("c", "a"), ("c", "b"), ("c", "d")], None, "vertex 'c' has 3 edges"),
        ([("c", "a"), ("c", "b")], ["c"], "vertex 'c' .* must end a path"),
        ([("a", "b"), ("b", "c"), ("c", "a")], None, "cycle: 'c' - 'b' - 'a' - 'c'"),
    ],
)
def test_impossible_constraints_are_named(keep, ends, message):
    with pytest.raises(copath.InputError, match=message):
        ask(copath.Graph(row[:2] for row in ROWS), keep, ends)


def test_constraints_are_accepted_exactly_when_they_can_hold():
    rng, pairs = random.Random(1), list(combinations(range(7), 2))
    graph = copath.Graph(pairs)
    for _ in range(500):
        keep, end = rng.sample(pairs, rng.randint(1, 6)), rng.randrange(7)
        if is_linear_forest(8, [*keep, (end, 7)]):
            paths = ask(graph, keep + keep, [end]).paths
            assert sorted(map(tuple, graph.edges[paths.required].tolist())) == sorted(keep)
            assert np.flatnonzero(paths.ends).tolist() == [end]
        else:
            with pytest.raises(copath.InputError):
                ask(graph, keep, [end])


def test_public_names_exist_and_solving_imports_no_heavy_library():
    assert all(hasattr(copath, name) for name in copath.__all__)
    heavy = "click dask highspy igraph matplotlib networkx rich rustworkx scipy"
    script = (
        "import sys, copath; copath.solve([(1, 2), (2, 3), (3, 1)]); "
        f"print([name for name in {heavy.split()} if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
