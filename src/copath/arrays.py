"""Names for the array types that pass between the layers, and a sum by groups."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices = NDArray[np.int32]
Integers = NDArray[np.int64]
Reals = NDArray[np.float64]
Mask = NDArray[np.bool_]


def totals(group: NDArray[np.integer], values: ArrayLike, groups: int) -> Reals:
    """The sum of the values in each group."""
    return np.bincount(group, values, groups).astype(np.float64, copy=False)
