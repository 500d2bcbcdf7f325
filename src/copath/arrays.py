"""Names for the array types that pass between the layers."""

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int32]
Integers = NDArray[np.int64]
Reals = NDArray[np.float64]
Mask = NDArray[np.bool_]
