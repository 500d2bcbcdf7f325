"""Brute force over all orders of a few markers, and random cases for it."""

from functools import cache
from itertools import pairwise, permutations

import numpy as np


@cache
def all_places(n):
    """A row for each order, with the place of each marker."""
    return np.array(list(permutations(range(n))), dtype=np.int8)


def consecutive(n, fragments):
    """A row for each order and a column for each fragment of distinct markers."""
    places = all_places(n)
    return np.column_stack([np.ptp(places[:, list(f)], axis=1) == len(f) - 1 for f in fragments])


def least_cost(n, fragments, weights, keep=(), ends=()):
    """An end needs a break on one side of it, and a break spoils the fragments that span it."""
    places, tests = all_places(n), [*fragments, *keep]
    whole = consecutive(n, tests)
    spans = [(places[:, list(f)].min(axis=1), places[:, list(f)].max(axis=1)) for f in tests]
    best = np.inf
    for sides in range(2 ** len(ends)):
        kept = whole.copy()
        for bit, end in enumerate(ends):
            gap = places[:, end] + (0.5 if sides >> bit & 1 else -0.5)
            kept &= np.column_stack([(gap < first) | (gap > last) for first, last in spans])
        allowed = kept[kept[:, len(fragments) :].all(axis=1), : len(fragments)]
        best = min(best, (~allowed @ np.array(weights, dtype=float)).min(initial=np.inf))
    return best


def random_fragments(dice, n, count, largest):
    return [dice.sample(range(n), dice.randint(2, min(n, largest))) for _ in range(count)]


def random_weights(dice, count):
    """Equal, small with zeros, in tenths, huge with near ties, or real."""
    draw = dice.choice(
        [
            lambda: 3,
            lambda: dice.randrange(6),
            lambda: dice.randrange(50) / 10,
            lambda: 10**10 + dice.randrange(3),
            dice.random,
        ]
    )
    return [draw() for _ in range(count)]


def random_constraints(dice, markers):
    """Kept pairs and ends that can all hold, as they come from one row of markers."""
    row = dice.sample(markers, len(markers))
    keep = [pair for pair in pairwise(row) if dice.random() < 0.2]
    free = [marker for marker in row if sum(marker in pair for pair in keep) < 2]
    return keep, dice.sample(free, dice.randint(0, 2))
