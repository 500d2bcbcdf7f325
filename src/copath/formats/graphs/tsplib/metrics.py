"""TSPLIB's distance functions (Reinelt, TSPLIB 95, part 2), on points with a row for each axis."""

from collections.abc import Callable
from functools import partial

import numpy as np

from copath.arrays import Reals

Metric = Callable[[Reals, Reals], Reals]

_PI = 3.141592  # the published optima rest on these two, as they stand
_EARTH_RADIUS = 6378.388


def _nearest(values: Reals) -> Reals:
    return np.floor(values + 0.5)  # halves go up, not to the even neighbour


def _squared(a: Reals, b: Reals) -> Reals:
    return np.asarray(np.square(a - b).sum(axis=0))


def _euclidean(a: Reals, b: Reals) -> Reals:
    return _nearest(np.sqrt(_squared(a, b)))


def _ceiling(a: Reals, b: Reals) -> Reals:
    return np.ceil(np.sqrt(_squared(a, b)))


def _pseudo_euclidean(a: Reals, b: Reals) -> Reals:
    return np.ceil(np.sqrt(_squared(a, b) / 10))


def _manhattan(a: Reals, b: Reals) -> Reals:
    return _nearest(np.abs(a - b).sum(axis=0))


def _maximum(a: Reals, b: Reals) -> Reals:
    return _nearest(np.abs(a - b).max(axis=0))


def degrees(written: Reals) -> Reals:
    """From DDD.MM. The specification's text rounds the degrees, but its optima cut them off."""
    whole = np.trunc(written)
    return np.asarray(whole + 5 * (written - whole) / 3)


def _geographical(a: Reals, b: Reals) -> Reals:
    a, b = _PI * degrees(a) / 180, _PI * degrees(b) / 180
    across, apart, together = np.cos(a[1] - b[1]), np.cos(a[0] - b[0]), np.cos(a[0] + b[0])
    cosine = np.clip(0.5 * ((1 + across) * apart - (1 - across) * together), -1, 1)
    return np.asarray(np.floor(_EARTH_RADIUS * np.arccos(cosine) + 1))


def _slowest_motor(speeds: tuple[float, float, float], a: Reals, b: Reals) -> Reals:
    """A diffractometer turns three angles at once, the first of them either way round."""
    turns = np.abs(a - b)
    turns[0] = np.minimum(turns[0], np.abs(turns[0] - 360))
    return _nearest(100 * (turns / np.array(speeds)[:, None]).max(axis=0))


# Each EDGE_WEIGHT_TYPE, with the number of its axes.
METRICS: dict[str, tuple[int, Metric]] = {
    "EUC_2D": (2, _euclidean),
    "EUC_3D": (3, _euclidean),
    "CEIL_2D": (2, _ceiling),
    "MAN_2D": (2, _manhattan),
    "MAN_3D": (3, _manhattan),
    "MAX_2D": (2, _maximum),
    "MAX_3D": (3, _maximum),
    "ATT": (2, _pseudo_euclidean),
    "GEO": (2, _geographical),
    "XRAY1": (3, partial(_slowest_motor, (1, 1, 1))),
    "XRAY2": (3, partial(_slowest_motor, (1.25, 1.5, 1.15))),
}
