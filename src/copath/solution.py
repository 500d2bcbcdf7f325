"""What `solve` and `decide` return."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal

Edge = tuple[Hashable, Hashable]


@dataclass(frozen=True, slots=True, kw_only=True)
class Solution:
    """Disjoint paths that cover a graph, and a proved lower bound on the cost of any such paths.

    Attributes:
        status: "optimal" exactly when `cost` meets `lower_bound`.
        k: the number of deleted edges.
        cost: the deleted weight; `k` without weights.
        error_bound: at most this is the chance that `lower_bound` is wrong.
        proof: the techniques that gave the bound, for a person to read.
        notes: what was changed in the input, and which engines failed.
    """

    status: Literal["optimal", "feasible"]
    vertices: int
    edges: int
    k: int
    cost: float
    lower_bound: float
    error_bound: float
    method: str
    seconds: float
    paths: list[list[Hashable]] = field(repr=False)
    deleted: list[Edge] = field(repr=False)
    proof: str = ""
    notes: tuple[str, ...] = ()

    def completion_edges(self) -> list[Edge]:
        """The edges that join the paths, in their order, into one Hamiltonian path."""
        return [(before[-1], after[0]) for before, after in pairwise(self.paths)]

    def to_networkx(self) -> Any:
        """The paths as a `networkx.Graph`, lone vertices included."""
        import networkx

        forest = networkx.Graph()
        for path in self.paths:
            forest.add_nodes_from(path)
            forest.add_edges_from(pairwise(path))
        return forest


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    """Whether at most k deletions suffice. Only a yes is true, and has `paths` and `deleted`."""

    answer: Literal["yes", "no", "unknown"]
    error_bound: float
    paths: list[list[Hashable]] | None = field(default=None, repr=False)
    deleted: list[Edge] | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.answer == "yes"


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """What a `progress` callback is told. `cost` is None until there is a solution."""

    stage: str
    cost: float | None
    lower_bound: float
    seconds: float
