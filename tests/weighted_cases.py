"""Seeded instances with weights, and all solutions of the small ones."""

import random
from itertools import combinations

import numpy as np

from copath.model.instance import Instance
from orders import random_constraints


def random_instance(seed, n=None, highest=None, degree=None, constrained=None):
    """Weights with many ties, with a large common part, or of all magnitudes up to the limit."""
    dice = random.Random(seed)
    n = n or dice.randint(2, 7)
    density = dice.uniform(0.4, 1) if degree is None else degree / n
    constrained = dice.random() < 0.6 if constrained is None else constrained
    keep, ends = random_constraints(dice, range(n)) if constrained else ([], [])
    keep = {tuple(sorted(pair)) for pair in keep}
    pairs = {pair for pair in combinations(range(n), 2) if dice.random() < density}
    pairs = sorted(pairs | keep | {(0, 1)})
    dice.shuffle(pairs)
    most = (2**62 - 1) // len(pairs)
    draw = dice.choice(
        [
            lambda: dice.randint(0, 3),
            lambda: dice.randint(1, 100),
            lambda: most - dice.randint(0, 20),
            lambda: most >> dice.randint(0, 62),
        ]
    )
    return Instance(
        n,
        np.array([dice.sample(pair, 2) for pair in pairs], dtype=np.int32),
        np.array([dice.randint(0, highest) if highest else draw() for _ in pairs]),
        np.array([pair in keep for pair in pairs]) if keep else None,
        np.isin(np.arange(n), list(ends)) if ends else None,
    )


def solutions(instance):
    """Each solution as its value and its set of edges."""
    edges, weights = instance.edges.tolist(), instance.weights.tolist()
    states = [(0, frozenset(), instance.capacities().tolist(), list(range(instance.n)))]
    for e, (u, v) in enumerate(edges):
        grown = [
            (
                value + weights[e],
                kept | {e},
                [left - (x in (u, v)) for x, left in enumerate(room)],
                [tree[v] if t == tree[u] else t for t in tree],
            )
            for value, kept, room, tree in states
            if room[u] and room[v] and tree[u] != tree[v]
        ]
        states = grown if instance.required is not None and instance.required[e] else states + grown
    return [state[:2] for state in states]


def optimum(instance):
    return max(value for value, _ in solutions(instance))


def planted_tour(n, directed):
    """A complete graph and its optimum: the path 0, 1, ..., hidden by a bonus at each vertex."""
    dice = np.random.default_rng(n)
    first, second = np.nonzero(~np.eye(n, dtype=bool)) if directed else np.triu_indices(n, 1)
    on_path = second == first + 1
    weights = 10_000 - np.where(on_path, 0, dice.integers(0, 300, len(first)))
    size = 2 * n if directed else n
    edges = np.column_stack([first + size - n, second])
    weights += dice.integers(0, 1000, size)[edges].sum(axis=1)
    best, required = int(weights[on_path].sum()), None
    if directed:
        edges = np.vstack([edges, np.column_stack([np.arange(n), np.arange(n) + n])])
        required = np.arange(len(edges)) >= len(weights)
        weights = np.concatenate([weights, np.zeros(n, dtype=int)])
    ends = np.isin(np.arange(size), [0, size - 1])
    return Instance(size, edges.astype(np.int32), weights, required, ends), best
