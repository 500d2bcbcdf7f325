"""Lengths as weights: each kept edge earns a price, less its length.

For any price of 0 or more, a solution with at least c edges is no shorter than c times the price,
less the most that can be earned. If the best earner has just c edges, it is the shortest.
"""

from dataclasses import replace
from typing import Any

from copath.arrays import Integers
from copath.model.instance import Instance
from copath.rewrite import Rewritten, only_edges


def price_edges(instance: Instance, lengths: Integers, price: int) -> Rewritten:
    weights, gain = price - lengths, 0
    if instance.required is not None:  # these alone may cost more than they earn
        gain = int(weights[instance.required].sum())
        weights[instance.required] = 0
    priced, useful = replace(instance, weights=weights), weights >= 0

    def steps() -> list[Any]:
        return [["price", price]]

    if useful.all():
        return Rewritten(priced, gain, lambda chosen: chosen, steps=steps)
    return only_edges(priced, useful)._replace(gain=gain, steps=steps)
