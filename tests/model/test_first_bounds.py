"""What holds before any engine runs: the unit of the weights, and the bound from counting."""

import random
from fractions import Fraction

import numpy as np

from copath.model.forest import counting_bound
from copath.model.weights import scale
from weighted_cases import optimum, random_instance


def test_numbers_that_no_decimal_unit_holds_are_rounded_down():
    rng = random.Random(1)
    for power in range(-30, 31, 3):
        values = [rng.uniform(-1, 1) * 10.0 ** rng.uniform(power - 15, power) for _ in range(20)]
        scaled = scale(np.array(values), 2**61)
        for value, whole in zip(values, scaled.whole.tolist(), strict=True):
            assert scaled.exact or 0 <= Fraction(value) - whole * scaled.unit < scaled.unit


def test_the_counting_bound_holds_with_weights_and_is_sometimes_met():
    gaps = []
    for seed in range(150):
        instance = random_instance(seed, n=3 + seed % 3)
        gaps.append(counting_bound(instance) - optimum(instance))
    assert min(gaps) == 0
