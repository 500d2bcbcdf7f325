"""A request to stop, visible to Python and to the native loops."""

import numpy as np


class Stop:
    """True once set. Native loops poll `flag` (see cpp/stop.hpp)."""

    __slots__ = ("flag",)

    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=np.uint8)

    def set(self) -> None:
        self.flag[0] = 1

    def __bool__(self) -> bool:
        return bool(self.flag[0])
