"""The order within a group. The solver proposes, from pairs; the chain judges, from all calls."""

from dataclasses import replace

import numpy as np

from copath.markers.linkage import proposals
from copath.markers.linkage.chain import FIRST_RATE, MOST_RATE, Chain
from copath.markers.linkage.crosses import model_for
from copath.markers.linkage.profiles import Places
from copath.markers.linkage.screening import Bins
from copath.runtime.stop import Stop

Dice = np.random.Generator

_FIRST_GAP = 0.1
_PIECES = 10
_ROUNDS = 3
_SETTLING_SWEEPS = 3


def draft(bins: Bins, members: Places, cross: str, dice: Dice, stop: Stop) -> Chain:
    on_x = 2 * np.count_nonzero(bins.on_x[members]) > len(members)
    model = model_for(cross, bins.calls[members], bool(on_x))
    count = len(members)
    chain = Chain(bins, model, members, np.full(count - 1, _FIRST_GAP), np.full(count, FIRST_RATE))
    if count > 2:
        # A random frame, which favours the markers with more calls.
        luck = dice.random(count) ** (bins.individuals / (bins.typed[members] + 1)) ** 2
        frame = np.argsort(-luck)[: proposals.frame_size(chain)]
        chain = chain.rearranged(proposals.along_frame(chain, frame, stop))
    return chain.fitted(3, stop)


def improve(chain: Chain, dice: Dice, stop: Stop) -> Chain:
    """Order the corrected calls again, and rearrange pieces, while the likelihood rises."""
    if len(chain) < 3:
        return chain
    chain = _settled(chain, dice, stop)
    for _ in range(_ROUNDS):
        before = chain
        for propose in _reordered, _repieced:
            if not stop and (proposal := propose(chain, dice, stop)) is not None:
                chain = max(chain, proposal, key=lambda chain: chain.expect().likelihood)
        if chain is before:
            break
    return chain


def average(chain: Chain, dice: Dice, stop: Stop) -> Chain:
    """Sort by the mean rank in sampled orders, which misorders fewer pairs than the likeliest."""
    if len(chain) < 3:
        return chain
    sample, by_bin = chain, np.argsort(chain.order)
    total = np.linspace(-1e-3, 1e-3, len(chain))  # sets the direction, and breaks ties
    ranks = np.arange(len(chain)) - (len(chain) - 1) / 2
    sweeps = int(np.clip(400 / len(chain) ** 0.5, 8, 100))  # they are cheap in a small group
    for _ in range(sweeps):
        if stop:
            break
        sample = sample.swept(dice, stop)
        rank = np.empty(len(chain))
        rank[by_bin] = ranks[np.argsort(sample.order)]
        total += rank if rank @ total > 0 else -rank
    return chain.rearranged(np.argsort(total, kind="stable")).fitted(3, stop)


def _settled(chain: Chain, dice: Dice, stop: Stop) -> Chain:
    for _ in range(_SETTLING_SWEEPS):
        chain = chain if stop else chain.turned().swept(dice, stop)
    return chain.fitted(3, stop)


def _reordered(chain: Chain, dice: Dice, stop: Stop) -> Chain | None:
    places, misfits = proposals.by_corrected_calls(chain, stop)
    if _is_same(places):
        return None
    doubted = replace(chain, rates=np.maximum(chain.rates, np.minimum(misfits, MOST_RATE)))
    return _settled(doubted.rearranged(places).fitted(2, stop), dice, stop)


def _repieced(chain: Chain, dice: Dice, stop: Stop) -> Chain | None:
    """Cut at some of the longest gaps."""
    cuts = np.argsort(-chain.gaps * dice.uniform(0.3, 1, len(chain.gaps)))[: _PIECES - 1]
    places = proposals.by_pieces(chain, np.sort(cuts), stop)
    return None if _is_same(places) else chain.rearranged(places).fitted(5, stop)


def _is_same(places: Places) -> bool:
    """Whether this is the present order, in either direction."""
    return bool((np.abs(np.diff(places)) == 1).all())
