"""Groups are cut where nothing holds them together, and joined where their ends are linked.

Cutting undoes a link through a faulty marker. Joining mends the long gaps of a sparse map, which
the first groups do not span.
"""

import math
from dataclasses import replace
from statistics import NormalDist

import numpy as np

from copath.markers.linkage.chain import UNLINKED, Chain
from copath.markers.linkage.crosses import model_for
from copath.markers.linkage.grouping import CLOSE, components
from copath.markers.linkage.profiles import Floats, Places, Profiles, correlation, evidence, lod
from copath.markers.linkage.proposals import by_pieces
from copath.runtime.stop import Stop

_LOOSE = 0.7  # a gap that must earn its place as a join
# The chance of a false join that a map runs: the more, the more such long gaps it should have.
_RISK_PER_GAP, _LEAST_RISK, _MOST_RISK = 0.02, 0.001, 0.02
_PROBE_SPACING = 0.1  # as a gap
_BLOCK = 512
_SAMPLED_ENDS = 400
_LEAST_SCORES = 100  # from which their centre and spread are estimated


def cut(chain: Chain) -> list[Chain]:
    pieces = np.split(np.arange(len(chain)), np.flatnonzero(chain.gaps > _LOOSE) + 1)
    return [chain.rearranged(places) for places in pieces]


def linked_sets(chains: list[Chain], stop: Stop) -> list[Places]:
    """The sets of groups in which an end is linked to another's end, or lies within another."""
    places = [_probes(chain) for chain in chains]
    probes = Profiles.stacked([c.corrected(at) for c, at in zip(chains, places, strict=True)])
    probes = probes.centred()
    group = np.repeat(np.arange(len(chains)), list(map(len, places)))
    borders = np.diff(group, prepend=-1, append=-1) != 0
    is_end, is_lone = borders[:-1] | borders[1:], borders[:-1] & borders[1:]
    ends = np.flatnonzero(is_end)
    centre, spread = _unlinked_scores(probes, ends[:: -(-len(ends) // _SAMPLED_ENDS)], group)
    gaps = np.concatenate([chain.gaps for chain in chains])
    end_pairs = math.comb(len(ends), 2)
    for_inside = _least_score(_LEAST_RISK / (len(ends) * len(group)))
    for_ends = _least_score(_MOST_RISK / end_pairs)
    # A lone marker must belong somewhere, so only its own tests count against its best link.
    for_lone = _least_score(_MOST_RISK / len(ends) / max(3, int(is_lone.sum())))

    links = []
    is_inside = np.zeros(len(group), dtype=bool)
    for first in range(0, len(ends), _BLOCK):
        if stop:
            break
        rows = ends[first : first + _BLOCK]
        r, scores = _scores(probes.take(rows), probes)
        scores = np.where(group[rows, None] == group, 0, (scores - centre) / spread)
        for at, (end, best) in enumerate(zip(rows, scores.argmax(axis=1), strict=True)):
            least = for_lone if is_lone[end] and is_end[best] else for_inside
            if scores[at, best] > least and (is_lone[end] or r[at, best] > CLOSE):
                links.append((end, best))
                is_inside[end] = not is_end[best]
            for other in ends[scores[at, ends] > for_ends]:
                as_long = np.sum(r[at, other] ** (1 / gaps))  # the gaps expected to be this long
                risk = np.clip(_RISK_PER_GAP * as_long, _LEAST_RISK, _MOST_RISK)
                if NormalDist().cdf(-scores[at, other]) * end_pairs < risk:
                    links.append((end, other))
    # A lone marker that belongs inside one group must not draw in another.
    pairs = [(a, b) for a, b in links if not (is_end[b] and (is_inside & is_lone)[[a, b]].any())]
    return components(len(chains), group[np.array(pairs, dtype=int).reshape(-1, 2)])


def join(chains: list[Chain], stop: Stop) -> Chain:
    """One group, by the shortest path that keeps each of these whole."""
    largest, order = max(chains, key=len), np.concatenate([chain.order for chain in chains])
    whole = replace(
        largest,
        model=model_for(largest.model.cross, largest.bins.calls[order], largest.model.on_x),
        order=order,
        gaps=np.concatenate([np.append(chain.gaps, UNLINKED) for chain in chains])[:-1],
        rates=np.concatenate([chain.rates for chain in chains]),
    )
    cuts = np.cumsum(list(map(len, chains)))[:-1] - 1
    return whole.rearranged(by_pieces(whole, cuts, stop)).fitted(5, stop)


def _probes(chain: Chain) -> Places:
    """Its ends, and places between them."""
    stretch = np.cumsum([0, *chain.gaps]) // _PROBE_SPACING
    return np.union1d(np.flatnonzero(np.diff(stretch, prepend=-1)), [len(chain) - 1])


def _least_score(risk: float) -> float:
    """The score that unlinked markers exceed with this chance."""
    return -NormalDist().inv_cdf(risk)


def _scores(a: Profiles, b: Profiles) -> tuple[Floats, Floats]:
    """Correlations, and their LODs as scores that are standard normal without linkage."""
    r = correlation(a, b)
    return r, np.sign(r) * np.sqrt(2 * math.log(10) * np.maximum(lod(r, evidence(a, b)), 0))


def _unlinked_scores(probes: Profiles, rows: Places, group: Places) -> tuple[float, float]:
    """Their centre and spread, which relatives among the individuals raise above 0 and 1.

    Both come from the lower half, which holds no linked ends, less their standard errors.
    """
    _, scores = _scores(probes.take(rows), probes.take(rows))
    apart = scores[group[rows][:, None] < group[rows]]
    if len(apart) < _LEAST_SCORES:
        return 0, 1
    low, middle = np.quantile(apart, [NormalDist().cdf(-1), 0.5])
    error = 1.3 / math.sqrt(len(apart))  # about that of a median
    return max(0, middle - error), max(1, middle - low - error)
