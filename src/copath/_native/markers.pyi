import numpy as np
from numpy.typing import NDArray

from copath.arrays import Indices, Integers, Mask, Reals

class Family:
    def __init__(self, n: int, starts: Indices, members: Indices, /) -> None: ...
    def arrange(self, fragments: Indices, stop: NDArray[np.uint8], /) -> Indices: ...
    def conflicts(
        self,
        suspects: Indices,
        trusted: Mask,
        slack: Reals,
        weight: Integers,
        load: Reals,
        reach: int,
        stop: NDArray[np.uint8],
        /,
    ) -> tuple[Indices, Indices]: ...
    def anneal(
        self,
        weight: Integers,
        required: Mask,
        order: Indices,
        hot: float,
        cold: float,
        credit: float,
        moves: int,
        seed: int,
        stop: NDArray[np.uint8],
        /,
    ) -> Indices: ...
