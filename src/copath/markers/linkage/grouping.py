"""The first linkage groups: what is held together by links that are both close and significant.

Not all pairs are compared. A marker very near an earlier one follows it, and the others lead; each
marker is compared with the leaders, whose number the genome's length limits.
"""

import numpy as np

from copath._native import core
from copath.arrays import Mask
from copath.markers.linkage.crosses import Model
from copath.markers.linkage.profiles import Floats, Places, Profiles, correlation, evidence, lod
from copath.markers.linkage.screening import Bins
from copath.model.genotypes import MISSING, A, B, Calls, H
from copath.runtime.stop import Stop

CLOSE = 0.6  # related individuals make unlinked markers significant, but not this alike
_VERY_NEAR = 0.8
_BLOCK = 256
_MOST_LEADERS = 8192  # compared at a time


def least_lod(pairs: float) -> float:
    """So high that chance links any of the pairs in only one map of several hundred."""
    return float(np.log10(max(pairs, 10)) + 1.5)


def find_groups(calls: Calls, model: Model, stop: Stop) -> tuple[list[Places], Mask]:
    """The rows of each group, and which rows have A and B the other way round than their group."""
    count = len(calls)
    least = least_lod(count * (count - 1) / 2)
    fullest_first = np.argsort(np.count_nonzero(calls == MISSING, axis=1), kind="stable")
    blocks = np.array_split(fullest_first, -(-count // _BLOCK))
    leaders: list[tuple[Places, Profiles]] = []
    links: list[Places] = [np.empty((0, 2), dtype=np.int32)]
    for rows in blocks:
        if stop:
            break
        block = Profiles.of_calls(calls[rows], model).centred()
        leads = np.ones(len(rows), dtype=bool)
        for others, profiles in leaders:
            a, b, r = _links(block, profiles, least)
            links.append(_signed(rows[a], others[b], r, model))
            leads[a[np.abs(r) > _VERY_NEAR]] = False
        new = block.take(leads)
        a, b, r = _links(block, new, least)
        links.append(_signed(rows[a], rows[leads][b], r, model))
        if leaders and len(leaders[-1][0]) < _MOST_LEADERS:
            others, profiles = leaders.pop()
            leaders.append((np.append(others, rows[leads]), Profiles.stacked([profiles, new])))
        else:
            leaders.append((rows[leads], new))
    signed = np.concatenate(links)
    # A link holds just as well with both of its markers swapped.
    label = _labels(2 * count, np.concatenate([signed, signed ^ 1]))
    group, swapped = np.minimum(label[::2], label[1::2]), label[::2] > label[1::2]
    # The majority of a group keeps its alleles.
    swapped ^= (2 * np.bincount(group, swapped) > np.bincount(group))[group]
    return _by_label(group), swapped


def links_its_copies(bins: Bins, row: int) -> bool:
    """Whether the markers of a bin have enough calls for their being alike to link them."""
    if bins.copies[row] == 1:
        return False
    calls = bins.calls[row]
    classes = np.unique(calls[calls != MISSING], return_counts=True)[1]
    return bool(-classes @ np.log10(classes / classes.sum()) > least_lod(len(bins.calls) ** 2 / 2))


def components(count: int, links: Places) -> list[Places]:
    return _by_label(_labels(count, links))


def swap_alleles(calls: Calls) -> Calls:
    return calls & H | (calls & A) << 2 | (calls & B) >> 2  # type: ignore[return-value]


def _links(a: Profiles, b: Profiles, least: float) -> tuple[Places, Places, Floats]:
    r = correlation(a, b)
    close = np.nonzero(np.abs(r) > CLOSE)
    sure = lod(r[close], evidence(a, b)[close]) > least
    return close[0][sure], close[1][sure], r[close][sure]


def _signed(a: Places, b: Places, r: Floats, model: Model) -> Places:
    """Vertex 2m stands for marker m as it is, and 2m + 1 for it with its alleles swapped."""
    pairs = np.column_stack([2 * a, 2 * b + (r < 0)]).astype(np.int32)
    return np.compress((a != b) & ((r > 0) | (model.cross != "rh")), pairs, axis=0)


def _labels(count: int, links: Places) -> Places:
    """For each vertex, the first of its component."""
    (starts, vertices), _, _ = core.split_components(count, links.astype(np.int32))
    label = np.arange(count, dtype=np.int32)
    if len(vertices):
        label[vertices] = np.repeat(np.minimum.reduceat(vertices, starts[:-1]), np.diff(starts))
    return label


def _by_label(label: Places) -> list[Places]:
    rows = np.argsort(label, kind="stable").astype(np.int32)
    return np.split(rows, np.flatnonzero(np.diff(label[rows])) + 1)
