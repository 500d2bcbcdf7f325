"""An order for markers of inbred lines that no crossover separates.

A line that is still heterozygous somewhere has a long run of missing calls there. Where the run
ends among such markers, those that share its missing call lie on its side.
"""

import numpy as np

from copath.markers.linkage.chain import Chain
from copath.model.genotypes import MISSING

_FLANK = 6  # markers on each side
_CHANCE = 1e-4  # the most with which a run may be a matter of luck


def sort_ties(chain: Chain) -> Chain:
    missing = chain.bins.calls[chain.order] == MISSING
    if missing.mean() ** _FLANK > _CHANCE:
        return chain
    before = np.cumsum(np.vstack([np.zeros_like(missing[:1]), missing]), axis=0, dtype=np.int32)
    is_new = chain.expect().follows_crossover
    starts = np.flatnonzero(is_new)
    stops = np.append(starts[1:], len(chain))
    left = before[starts] - before[np.maximum(starts - _FLANK, 0)]
    right = before[np.minimum(stops + _FLANK, len(chain))] - before[stops]
    # For each tie and line: 1 if a run of missing calls begins there, and -1 if one ends.
    leads_on = ((right == _FLANK) & (left <= 1)).astype(np.int8) - ((left == _FLANK) & (right <= 1))
    run = np.cumsum(is_new) - 1
    return chain.rearranged(np.lexsort([(missing * leads_on[run]).sum(axis=1), run]))
