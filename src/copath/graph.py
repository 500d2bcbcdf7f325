"""A simple undirected graph with the user's labels."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from copath.arrays import Indices
from copath.errors import InputError


class Graph:
    """A simple undirected graph, optionally weighted.

    Direction is ignored, self-loops are dropped, and repeated edges merge, their weights adding
    up. `vertices` adds lone vertices and fixes the order of the labels.

    Attributes:
        labels: the label of each vertex.
        edges: a read-only (m, 2) array of positions in `labels`, sorted, the smaller one first.
        weights: a read-only array with a number for each edge, or None.
        notes: what was merged, dropped or assumed on the way in.

    >>> Graph([("a", "b"), ("b", "a")], vertices=["c"])
    <copath.Graph: 3 vertices, 1 edges>
    """

    __slots__ = ("edges", "labels", "notes", "weights")

    labels: Sequence[Hashable]
    edges: Indices
    weights: NDArray[Any] | None
    notes: tuple[str, ...]

    def __init__(
        self,
        edges: Iterable[Iterable[Hashable]] = (),
        *,
        vertices: Iterable[Hashable] = (),
        weights: ArrayLike | None = None,
    ) -> None:
        position: dict[Hashable, int] = {}
        ends = []
        try:
            for label in vertices:
                position.setdefault(label, len(position))
        except TypeError as error:
            raise InputError(f"vertices must be hashable labels: {error}") from None
        for number, pair in enumerate(edges, 1):
            try:
                u, v = () if isinstance(pair, str | bytes) else pair
                ends.append(position.setdefault(u, len(position)))
                ends.append(position.setdefault(v, len(position)))
            except (TypeError, ValueError):
                raise InputError(
                    f"edge {number} is not a pair of hashable labels: {pair!r:.60}"
                ) from None
        self._fill(list(position), ends, weights, ())

    @classmethod
    def _from_positions(
        cls,
        labels: Sequence[Hashable],
        pairs: ArrayLike,
        weights: ArrayLike | None = None,
        notes: Iterable[str] = (),
    ) -> Self:
        """Build from pairs of positions in `labels`, which the caller has checked."""
        graph = cls.__new__(cls)
        graph._fill(labels, pairs, weights, notes)
        return graph

    def _fill(
        self,
        labels: Sequence[Hashable],
        pairs: ArrayLike,
        weights: ArrayLike | None,
        notes: Iterable[str],
    ) -> None:
        ends = np.asarray(pairs, dtype=np.int32).reshape(-1, 2)
        values = None if weights is None else _checked_weights(weights, len(ends))
        self.labels = labels
        self.edges, self.weights, tidied = _simplify(ends, values)
        self.notes = (*notes, *tidied)
        self.edges.flags.writeable = False
        if self.weights is not None:
            self.weights.flags.writeable = False

    def __repr__(self) -> str:
        return f"<copath.Graph: {len(self.labels)} vertices, {len(self.edges)} edges>"


def _checked_weights(weights: ArrayLike, edge_count: int) -> NDArray[Any]:
    """Return int64 if all weights are whole and their sum is safe to take, else float64."""
    try:
        values = np.array(weights, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"weights must be numbers: {error}") from None
    if values.shape != (edge_count,):
        raise InputError(f"expected one weight for each of {edge_count} edges, got {values.size}")
    bad = np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
    if bad.size:
        raise InputError(
            f"edge {bad[0] + 1} has weight {values[bad[0]]}; weights must be non-negative numbers"
        )
    if values.sum() < 2**53 and (values == np.rint(values)).all():
        return values.astype(np.int64)
    return values


def _simplify(
    ends: Indices, weights: NDArray[Any] | None
) -> tuple[Indices, NDArray[Any] | None, list[str]]:
    """Sort the edges, drop loops, merge repeats, and say what was done."""
    keys = np.minimum(ends[:, 0], ends[:, 1]).astype(np.int64)
    keys <<= 32
    keys |= np.maximum(ends[:, 0], ends[:, 1])
    proper = ends[:, 0] != ends[:, 1]
    loops = len(keys) - int(np.count_nonzero(proper))
    if loops:
        keys = keys[proper]
    if weights is None:
        keys.sort()
    else:
        order = np.argsort(keys, kind="stable")
        keys, weights = keys[order], weights[proper][order]
    is_first = np.ones(len(keys), dtype=bool)
    is_first[1:] = keys[1:] != keys[:-1]
    repeats = len(keys) - int(np.count_nonzero(is_first))
    changes = []
    if repeats:
        keys = keys[is_first]
        changes.append(f"merged {repeats} repeated or reversed edge{'s' * (repeats > 1)}")
        if weights is not None:
            weights = np.add.reduceat(weights, np.flatnonzero(is_first))
            changes[0] += ", adding up the weights"
    if loops:
        changes.append(f"dropped {loops} self-loop{'s' * (loops > 1)}")
    edges = np.empty((len(keys), 2), dtype=np.int32)
    edges[:, 0] = keys >> 32
    edges[:, 1] = keys & 0xFFFFFFFF
    return edges, weights, ["; ".join(changes)] if changes else []
