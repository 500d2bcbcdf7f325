"""Markers in an order, with a hidden Markov chain of true genotypes behind their calls.

The chain tells errors from crossovers: a lone call that disagrees with close neighbours on both
sides is more likely wrong than the result of two crossovers. Its loops are in cpp/linkage.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from copath._native import linkage
from copath.arrays import Indices, Mask, Reals
from copath.markers.linkage.crosses import Model
from copath.markers.linkage.profiles import Floats, Places, Profiles
from copath.markers.linkage.screening import Bins
from copath.runtime.stop import Stop

UNLINKED = 50.0  # a gap across which nothing is known
_LEAST_GAP, _MOST_LOST = 1e-6, 0.98
_LEAST_DOUBT = 1e-5  # less would underflow in the native loops
_LEAST_RATE, MOST_RATE = 1e-4, 0.25  # of errors
FIRST_RATE = 0.01  # before any is estimated
_REACH = 20  # places by which a sweep may move a marker
_STRETCH = 40  # the most markers that are turned round together
_GROUP_PRIOR = 5.0  # errors' worth of belief that a group's rate is the genome's
_SPREADS = 0.1, 3.0  # of the markers' rates, as their variance over their squared mean
_SPREAD_PRIOR = 10  # squared errors' worth of belief that this is 1


class Expectation(NamedTuple):
    likelihood: float  # its natural logarithm
    switches: Reals  # for each gap: the alleles that differ across it
    changes: Indices  # for each gap: the individuals whose likeliest genotype differs across it
    errors: Reals  # for each place: the wrong calls
    chances: Floats  # of each state, at the places that were asked for

    @property
    def follows_crossover(self) -> Mask:
        """For each place: whether it begins a run that no crossover separates."""
        return np.append(True, self.changes > 0)


@dataclass(frozen=True, slots=True)
class Chain:
    bins: Bins
    model: Model
    order: Places  # of bins
    gaps: Reals
    rates: Reals  # of errors, at each place
    usual_rate: float = FIRST_RATE  # in the whole genome

    def __len__(self) -> int:
        return len(self.order)

    def expect(self, places: Places | None = None) -> Expectation:
        slots = np.full(len(self), -1, dtype=np.int32)
        if places is not None:
            slots[places] = np.arange(len(places))
        likelihood, switches, changes, errors, chances = linkage.expect(*self._arguments(), slots)
        likelihood += float(self.typed @ np.log1p(-self.rates))
        shaped = chances.reshape(-1, self.model.states, self.bins.individuals)
        if places is not None:
            shaped = shaped[slots[places]]  # a place that is asked for twice has one slot
        return Expectation(likelihood, switches, changes, errors, shaped)

    def corrected(self, places: Places) -> Profiles:
        """The markers at these places, with errors mended and gaps filled from their neighbours."""
        return Profiles.of_chances(self.expect(places).chances, self.model)

    def raw(self, places: Places | slice = slice(None)) -> Profiles:
        return Profiles.of_calls(self.bins.calls[self.order[places]], self.model)

    def rearranged(self, places: Places) -> Self:
        """In another order. Markers that stay neighbours keep their gap; others get a rough one."""
        gaps = self.gaps[np.minimum(places[:-1], places[1:])]
        new = np.flatnonzero((np.abs(np.diff(places)) != 1) | (gaps == UNLINKED))
        pairs = np.arange(2 * len(new), dtype=np.int32).reshape(2, -1).T
        seen = self.raw(np.concatenate([places[new], places[new + 1]])).fractions(pairs)
        rates = self.rates[places]
        beyond_errors = np.maximum(seen - rates[new] - rates[new + 1], seen / 8)
        gaps[new] = _gaps(2 * beyond_errors)
        return self._moved(places, gaps)

    def fitted(self, steps: int, stop: Stop) -> Self:
        """With gaps and error rates nearer their maximum likelihood, by EM."""
        chain = self
        for _ in range(steps):
            found = chain.expect()
            chain = chain._updated(found, found.switches / self._unlinked_switches)
            if stop:
                break
        return chain

    def measured(self, steps: int, stop: Stop) -> Self:
        """As `fitted`, but no crossover may vouch for itself.

        Ordering a dense map puts the errors of one individual side by side. They would pass for
        two crossovers, each likely only in the gap that it has itself opened. So until the last
        step, the first switch of each gap is spread over all of them.
        """
        chain = self
        for _ in range(steps - 1):
            if stop or len(self) < 2:
                break
            found = chain.expect()
            first = np.minimum(found.switches, 1)
            evened = found.switches - first + first.mean()
            chain = chain._updated(found, evened / self._unlinked_switches)
        return chain.fitted(1, stop)

    def swept(self, dice: np.random.Generator, stop: Stop) -> Self:
        """A step of a random walk over orders and gaps, which visits each by its likelihood."""
        if len(self) < 3:
            return self
        seed = int(dice.integers(2**63))
        places, gaps = linkage.sweep(*self._arguments(), _REACH, seed, stop.flag)
        gaps = gaps[::-1].copy()  # the next sweep runs the other way
        chain = self._moved(places[::-1], gaps)
        found = chain.expect()
        return chain._updated(found, _drawn(found.switches, self._unlinked_switches, dice))

    def turned(self) -> Self:
        """With each short stretch in its likelier direction."""
        return self._moved(*linkage.turn(*self._arguments(), _STRETCH))

    @property
    def typed(self) -> Reals:
        """The number of calls at each place."""
        return self.bins.typed[self.order] * self.bins.copies[self.order]

    @property
    def _unlinked_switches(self) -> float:
        return self.bins.individuals * self.model.unlinked_switches

    def _moved(self, places: Places, gaps: Reals) -> Self:
        return replace(self, order=self.order[places], gaps=gaps, rates=self.rates[places])

    def _updated(self, found: Expectation, lost: Reals) -> Self:
        """With the error rates that `found` suggests, and gaps that lose so much correlation."""
        errors, typed = found.errors * self.bins.copies[self.order], self.typed
        rate = (errors.sum() + _GROUP_PRIOR) / (typed.sum() + _GROUP_PRIOR / self.usual_rate)
        # Markers' rates are drawn to the group's, the more the less their errors spread.
        usual = rate * typed
        excess = ((errors - usual) ** 2 - usual).sum()
        spread = (excess + _SPREAD_PRIOR) / (usual @ usual + _SPREAD_PRIOR)
        belief = 1 / np.clip(spread, *_SPREADS)
        rates = (errors + belief) / (typed + belief / rate)
        return replace(self, gaps=_gaps(lost), rates=np.clip(rates, _LEAST_RATE, MOST_RATE))

    def _arguments(self) -> tuple[NDArray[np.uint8], Reals, Reals, int, float]:
        """For the native loops. A bin's call is wrong only if those of all its copies are."""
        states = self.model.states
        doubt = (self.rates / (1 - self.rates) / (states - 1)) ** self.bins.copies[self.order]
        calls = self.bins.calls[self.order]
        return calls, np.maximum(doubt, _LEAST_DOUBT), self.gaps, states, self.model.share


def _drawn(switches: Reals, unlinked: float, dice: np.random.Generator) -> Reals:
    """The share of the correlation that each gap loses, from its posterior.

    The prior pulls long gaps down less than short ones, and by as much as keeps the total.
    """
    seen = (switches + 1e-3) / unlinked
    pull = 1 / (2 * seen.mean() + seen)
    for _ in range(4):
        pull *= ((0.5 + switches) / (unlinked + pull)).sum() / seen.sum()
    lost: Reals = dice.gamma(0.5 + switches) / (unlinked + pull)
    return lost


def _gaps(lost: Reals) -> Reals:
    """From the share of the correlation that is lost across each."""
    return -np.log1p(-np.clip(lost, _LEAST_GAP, _MOST_LOST))
