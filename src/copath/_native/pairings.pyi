import numpy as np
from numpy.typing import NDArray

WIDEST: int

class Pairings:
    @staticmethod
    def of_edge() -> Pairings: ...
    def __len__(self) -> int: ...
    def degree_range(self) -> list[list[int]]: ...
    def take_sources(self) -> NDArray[np.uint32]: ...

def join(
    left: Pairings,
    right: Pairings,
    left_numbers: list[int],
    right_numbers: list[int],
    least: list[int],
    most: list[int],
    width: int,
    spanning: bool,
    most_states: int,
    most_work: int,
    stop: NDArray[np.uint8],
    /,
) -> tuple[Pairings | None, int]: ...
