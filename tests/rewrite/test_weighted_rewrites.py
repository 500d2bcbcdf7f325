"""The reductions with weights keep the optimum, and lift every solution."""

import random
from dataclasses import replace

import numpy as np
import pytest

from copath.model.forest import greedy_forest, is_solution
from copath.model.instance import Instance
from copath.rewrite import certain, tiny
from copath.rewrite.dominance import keep_dominant_edges
from copath.rewrite.tiny import settle_tiny_components
from weighted_cases import optimum, random_instance, solutions


def check(rewrite, instance, seed):
    """Returns how many edges are left."""
    if (rewritten := rewrite(instance)) is None:
        return instance.m
    rest, gain, lift, *_ = rewritten
    found = solutions(rest)
    best = max(found, key=lambda solution: solution[0])
    assert best[0] + gain == optimum(instance), seed
    assert len({frozenset(edge) for edge in rest.edges.tolist()}) == rest.m, seed
    for value, kept in [best, found[0], random.Random(seed).choice(found)]:
        lifted = lift(np.isin(np.arange(rest.m), list(kept)))
        assert is_solution(instance, lifted), seed
        assert instance.value(lifted) >= value + gain, seed
    return rest.m


def test_dominance_keeps_the_optimum():
    partly = 0
    for seed in range(400):
        instance = random_instance(seed, n=4 + seed % 5, degree=2 + seed % 2)
        partly += 0 < check(keep_dominant_edges, instance, seed) < instance.m
    assert partly > 30


@pytest.mark.parametrize("nodes", [5, 10**6])
def test_tiny_components_keep_the_optimum(nodes, monkeypatch):
    monkeypatch.setattr(tiny, "_NODES", nodes)
    left = [check(settle_tiny_components, random_instance(seed), seed) for seed in range(150)]
    assert any(left) == (nodes == 5)


@pytest.mark.parametrize("shape", ["tree", "cycle"])
def test_dominance_solves_trees_and_cycles(shape):
    dice, later = np.random.default_rng(0), np.arange(1, 3000)
    edges = np.column_stack(
        [later, dice.integers(0, later) if shape == "tree" else later % 2999 + 1]
    )
    instance = Instance(3000, edges.astype(np.int32), dice.integers(1, 100, len(edges)))
    assert keep_dominant_edges(instance).instance.m == 0


def test_edges_that_weigh_nothing_stay_where_they_fit():
    instance = Instance(4, np.array([[0, 1], [1, 2], [2, 3]], np.int32), np.array([0, 5, 0]))
    assert keep_dominant_edges(instance).lift(np.zeros(0, bool)).all()


def test_the_hint_makes_way_for_kept_edges_and_loses_nothing():
    for seed in range(400):
        instance = random_instance(seed, n=5 + seed % 30, degree=2 + seed % 3)
        hint = greedy_forest(instance, np.random.default_rng(seed).random(instance.m))
        rest, gain, *_ = keep_dominant_edges(replace(instance, hint=hint))
        start = rest.hint if rest.required is None else rest.hint | rest.required
        assert is_solution(rest, start), seed
        assert rest.value(start) + gain >= instance.value(hint), seed


def test_certain_edges_lose_their_weight_and_the_optimum_stays(monkeypatch):
    monkeypatch.setattr(certain, "_NARROW", 0)
    changed = 0
    for seed in range(300):
        instance = random_instance(seed, n=4 + seed % 3, degree=2 + seed % 2)
        weights = np.random.default_rng(seed).integers(0, 4, instance.m)
        instance = replace(instance, weights=weights)
        shuffled = np.random.default_rng(seed).random(instance.m)
        instance = replace(instance, hint=greedy_forest(instance, shuffled))
        if instance.m and certain.weigh_only_the_uncertain(instance):
            check(certain.weigh_only_the_uncertain, instance, seed)
            changed += 1
    assert changed > 50
