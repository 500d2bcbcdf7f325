"""The kernel keeps the optimum, is a minor, and lifts every solution."""

import random

import numpy as np
import pytest

import families
from brute import fewest_deletions, is_linear_forest, linear_forests
from copath.rewrite.components import split
from copath.rewrite.kernel import kernelize


def small_graphs():
    yield from families.atlas()
    rng = random.Random(1)
    for _ in range(120):
        n = rng.randint(8, 11)
        yield families.random_graph(rng, n, rng.randint(n - 2, 2 * n))
        for family in (families.cactus, families.overlapping_cliques):
            yield families.renumbered(rng, *family(rng, n))


@pytest.mark.parametrize("strong", [False, True])
def test_kernel_keeps_the_optimum(strong):
    for n, edges in small_graphs():
        kernel = kernelize(families.as_instance(n, edges), strong=strong)
        rest = fewest_deletions(kernel.instance.n, kernel.instance.edges.tolist())
        assert kernel.deleted_count + rest == fewest_deletions(n, edges), edges
        assert kernel.instance.n <= 6 * rest


@pytest.mark.parametrize("strong", [False, True])
def test_every_solution_of_the_kernel_lifts(strong):
    for n, edges in small_graphs():
        instance = families.as_instance(n, edges)
        kernel = kernelize(instance, strong=strong)
        if kernel.instance.m > 8:
            continue
        for forest in linear_forests(kernel.instance.n, kernel.instance.edges.tolist()):
            lifted = kernel.lift(np.isin(np.arange(kernel.instance.m), forest))
            assert is_linear_forest(n, instance.edges[lifted].tolist())
            assert (~lifted).sum() == kernel.deleted_count + kernel.instance.m - len(forest)


def test_kernel_is_a_simple_minor():
    for n, edges in small_graphs():
        instance = families.as_instance(n, edges)
        kernel = kernelize(instance, strong=True)
        reduced = kernel.instance.edges
        assert (kernel.vertex_map[instance.edges[kernel.edge_ids]] == reduced).all()
        assert len(families.simple(n, reduced.tolist())[1]) == len(reduced)


PRISM = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)]


@pytest.mark.parametrize(
    "extra",
    [
        pytest.param([(0, 6), (0, 7), (7, 4)], id="stem"),
        pytest.param([(0, 6), (6, 4), (0, 7), (7, 5), (0, 8), (8, 4)], id="fan"),
        pytest.param([(0, 6), (6, 1)], id="triangle"),
        pytest.param([(6, 7), (6, 0), (6, 1), (7, 0), (7, 1)], id="twin"),
    ],
)
def test_each_strong_rule_fires_where_the_five_do_not(extra):
    n = 1 + max(map(max, extra))
    instance = families.as_instance(n, PRISM + extra)
    assert kernelize(instance).instance.m == instance.m
    assert kernelize(instance, strong=True).instance.m < instance.m


def test_a_long_cycle_with_a_long_tail_vanishes():
    n = 200_000
    edges = [(v, v + 1) for v in range(n - 1)] + [(0, n // 2)]
    kernel = kernelize(families.as_instance(n, edges))
    assert (kernel.instance.n, kernel.deleted_count) == (0, 1)


def test_components_share_out_the_edges():
    rng = random.Random(2)
    instance = families.as_instance(*families.random_graph(rng, 60, 40))
    parts = split(instance)
    assert sorted(np.concatenate([part.edge_ids for part in parts])) == list(range(40))
    for component, vertices, edge_ids in parts:
        assert (np.sort(vertices[component.edges]) == np.sort(instance.edges[edge_ids])).all()
        assert len(split(component)) == 1
