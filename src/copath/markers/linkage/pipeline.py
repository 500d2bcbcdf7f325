"""The steps from calls to a map. From the draft on, each leaves a whole map, and may be the last.

xlinked, screening   recode X, and bin the markers with the same calls
grouping             the first groups, from close links
ordering             draft each group's order, and improve it
joining              cut the groups at long gaps, and join their ends
ordering, residual   average over sampled orders, and sort ties
describing           positions, bins and errors; the proof and the flags
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import TypeVar

import numpy as np

from copath.markers.linkage import joining, ordering
from copath.markers.linkage.chain import Chain
from copath.markers.linkage.crosses import model_for
from copath.markers.linkage.describing import describe, describe_group
from copath.markers.linkage.grouping import find_groups, links_its_copies, swap_alleles
from copath.markers.linkage.profiles import Places
from copath.markers.linkage.residual import sort_ties
from copath.markers.linkage.result import LinkageMap
from copath.markers.linkage.screening import Bins, bin_markers, segregates
from copath.markers.linkage.xlinked import recode_x
from copath.model.genotypes import Genotypes
from copath.runtime.stop import Stop
from copath.words import count

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_Step = Callable[[Chain, ordering.Dice, Stop], Chain]

_EMPTY = "no calls"
_CONSTANT = "not segregating"
_UNLINKED = "not linked to any other marker"
_STOPPED = "not reached before the stop"
_FINAL_FITS = 15


class Pipeline:
    """After `stop` nothing is improved any more. After `overdue` no further group is drafted."""

    def __init__(self, pool: Executor, seed: int) -> None:
        self.stop, self.overdue = Stop(), Stop()
        self.stage = "grouping"
        self._pool, self._seed = pool, seed

    def run(self, data: Genotypes) -> LinkageMap:
        notes = list(data.notes)
        calls, on_x = recode_x(data, notes)
        bins = bin_markers(calls, on_x)
        groups, bins = self._group(bins, data.cross, notes)
        chains = self._order(bins, groups, data.cross)

        members: list[list[int]] = [[] for _ in bins.calls]
        for marker in sorted(range(len(calls)), key=lambda marker: str(data.markers[marker])):
            members[bins.of_marker[marker]].append(marker)
        placed, unplaced = self._sift(bins, chains)
        described = self._each("proving", lambda c: describe_group(c, members, self.stop), placed)
        if self.stop:
            notes.append("stopped early, so this is the best map so far")
        return describe(data, described, unplaced, notes)

    def _sift(self, bins: Bins, chains: list[Chain]) -> tuple[list[Chain], dict[int, str]]:
        """The chains that count as groups, and for each marker in none of those the reason."""
        reasons = np.where(segregates(bins.calls), _STOPPED, _CONSTANT).astype(object)
        reasons[bins.typed == 0] = _EMPTY
        placed = []
        for chain in chains:
            if len(chain) > 1 or links_its_copies(bins, chain.order[0]):
                reasons[chain.order] = ""
                placed.append(chain)
            elif not self.stop:
                reasons[chain.order] = _UNLINKED
        return placed, {marker: why for marker, why in enumerate(reasons[bins.of_marker]) if why}

    def _group(self, bins: Bins, cross: str, notes: list[str]) -> tuple[list[Places], Bins]:
        usable = np.flatnonzero(segregates(bins.calls)).astype(np.int32)
        if not len(usable):
            return [], bins
        model = model_for(cross, bins.calls, on_x=False)
        groups, swapped = find_groups(bins.calls[usable], model, self.overdue)
        if len(rows := usable[swapped]):
            calls = bins.calls.copy()
            calls[rows] = swap_alleles(calls[rows])
            bins = replace(bins, calls=calls)
            markers = count(int(bins.copies[rows].sum()), "marker")
            notes.append(f"swapped the alleles of {markers}, to agree with their neighbours")
        return sorted((usable[group] for group in groups), key=len, reverse=True), bins

    def _order(self, bins: Bins, groups: list[Places], cross: str) -> list[Chain]:
        def draft(members: Places) -> Chain | None:
            dice = self._dice("drafting", members)
            return None if self.overdue else ordering.draft(bins, members, cross, dice, self.stop)

        chains = [chain for chain in self._each("drafting", draft, groups) if chain is not None]
        chains = self._apply("ordering", ordering.improve, chains)
        if not self.stop:
            chains = [piece for chain in chains for piece in joining.cut(chain)]
        # The X of an F2 has two states and its autosomes three, so they are never joined.
        chains = [
            chain
            for states in (2, 3)
            for chain in self._joined([chain for chain in chains if chain.model.states == states])
        ]
        chains = self._apply("sampling", ordering.average, chains)
        return self._apply("measuring", _finish, chains)

    def _each(
        self, stage: str, work: Callable[[_Item], _Result], items: Sequence[_Item]
    ) -> list[_Result]:
        results: list[_Result] = []
        self.stage = f"{stage} group 1 of {len(items)}"
        for result in self._pool.map(work, items):
            results.append(result)
            self.stage = f"{stage} group {min(len(results) + 1, len(items))} of {len(items)}"
        return results

    def _apply(self, stage: str, step: _Step, chains: list[Chain]) -> list[Chain]:
        """The groups share what they have learnt of the error rate."""
        if self.stop or not chains:
            return chains
        usual = float(sum(c.rates @ c.typed for c in chains) / sum(c.typed.sum() for c in chains))

        def work(chain: Chain) -> Chain:
            dice = self._dice(stage, chain.order)
            return chain if self.stop else step(replace(chain, usual_rate=usual), dice, self.stop)

        return self._each(stage, work, chains)

    def _joined(self, chains: list[Chain]) -> list[Chain]:
        """Each round leaves fewer ends, so that weaker links become significant."""
        while len(chains) > 1 and not self.stop:
            self.stage = "joining groups"
            sets = [[chains[at] for at in s] for s in joining.linked_sets(chains, self.stop)]
            if len(sets) == len(chains):
                break
            linked = [parts for parts in sets if len(parts) > 1]
            joined = self._each("joining", lambda parts: joining.join(parts, self.stop), linked)
            chains = [parts[0] for parts in sets if len(parts) == 1]
            chains += self._apply("ordering joined", ordering.improve, joined)
        return chains

    def _dice(self, stage: str, members: Places) -> ordering.Dice:
        """A group's own, so that threads do not change the result."""
        return np.random.default_rng(
            [self._seed, int(members.min()), len(members), *stage.encode()]
        )


def _finish(chain: Chain, _dice: ordering.Dice, stop: Stop) -> Chain:
    is_inbred = chain.model.cross in ("riself", "risib")
    return (sort_ties(chain) if is_inbred else chain).measured(_FINAL_FITS, stop)
