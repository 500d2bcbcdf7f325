"""What a mapper should look at: duplicate individuals, and strongly distorted markers."""

import numpy as np

from copath.arrays import Mask
from copath.markers.linkage.crosses import Model
from copath.model.genotypes import MISSING, NOT_A, NOT_B, A, B, Calls, H

_COMPARED_MARKERS = 2000
_BLOCK = 512
_ALIKE = 0.95
_LEAST_SHARED = 20
_DISTORTION_RISK = 0.001  # of flagging any marker by chance
_CLEARLY_OFF = 0.1  # a share of the individuals


def duplicates(calls: Calls, crossovers: float) -> list[tuple[int, int]]:
    """Each individual with the first earlier one that agrees with it on nearly all markers.

    `calls` are in the map's order. On a short map that happens by chance, and none is flagged.
    """
    individuals = calls.shape[1]
    if crossovers < 2 * np.log(individuals):
        return []
    sample = calls[:: -(-len(calls) // _COMPARED_MARKERS)].T
    classes = [(sample == call).astype(np.float32) for call in (A, H, B, NOT_A, NOT_B)]
    classes = [has for has in classes if has.any()]
    typed = (sample != MISSING).astype(np.float32)
    pairs = []
    for first in range(0, individuals, _BLOCK):
        rows = slice(first, first + _BLOCK)
        same, shared = sum(has[rows] @ has.T for has in classes), typed[rows] @ typed.T
        enough = max(_LEAST_SHARED, sample.shape[1] / 4)
        alike = np.tril((same >= _ALIKE * shared) & (shared >= enough), first - 1)
        pairs += [(int(alike[at].argmax()), first + int(at)) for at in np.flatnonzero(alike.any(1))]
    return pairs


def distorted(calls: Calls, model: Model, tests: int) -> Mask:
    """Whether some genotype is far too common or too rare, both in size and in significance."""
    found = np.zeros(len(calls), dtype=bool)
    for bit, expected in zip(model.bits, model.prior, strict=True):
        has = np.count_nonzero(calls == bit, axis=1)
        told = has + np.count_nonzero((calls & bit) == 0, axis=1)
        is_told = told >= 0.9 * np.count_nonzero(calls != MISSING, axis=1)  # not by dominant calls
        seen = np.clip(has / np.maximum(told, 1), 1e-9, 1 - 1e-9)
        rest = 1 - seen
        divergence = seen * np.log(seen / expected) + rest * np.log(rest / (1 - expected))
        is_sure = told * divergence > np.log(tests / _DISTORTION_RISK)  # Chernoff's bound
        found |= is_told & is_sure & (np.abs(seen - expected) > _CLEARLY_OFF)
    return found
