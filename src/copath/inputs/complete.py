"""Graphs with a length for every pair, built a row at a time so that only the result is held."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from copath.arrays import Mask, Reals
from copath.errors import InputError, LimitError
from copath.graph import Parsed
from copath.runtime.memory import available_bytes, in_words

MAX_ITEMS = 14_000  # with direction, just below the limit on edges; docs/formats.md states it
_BYTES_PER_PAIR = 50  # for the graph and the solver together
_ALWAYS_FREE = 1 << 20  # spares asking the system about each of many tiny matrices
_ROUNDING = 1e-6  # single precision, or seven printed digits
_NOISE = 1e-12  # what cancellation leaves of a zero


def check_size(place: str, n: int, directed: bool) -> None:
    """Refuse a complete graph before any memory is taken for it."""
    if n > MAX_ITEMS:
        raise LimitError(
            f"{place}: {n:,} items with all their distances are more than the limit of "
            f"{MAX_ITEMS:,}; give an edge list of each item's nearest neighbours"
        )
    needed = _BYTES_PER_PAIR * _pair_count(n, directed)
    if needed > _ALWAYS_FREE and needed > (free := available_bytes()):
        raise LimitError(
            f"{place}: {n:,} items with all their distances need about {in_words(needed)} "
            f"of memory, and {in_words(free)} are free"
        )


def _pair_count(n: int, directed: bool) -> int:
    return n * (n - 1) // (1 if directed else 2)


def from_rows(labels: Sequence[Hashable], row: Callable[[int], Reals], directed: bool) -> Parsed:
    """`row(u)` has the lengths from u to each later vertex, or if `directed` to every vertex.

    What is not finite is no edge. The edges come sorted, so that a `Graph` adopts them as they are.
    """
    n = len(labels)
    vertices = np.arange(n, dtype=np.int32)
    ends = np.empty((_pair_count(n, directed), 2), dtype=np.int32)
    lengths = np.empty(len(ends))
    filled = 0
    for u in range(n):
        values = row(u)
        heads, present = vertices[n - len(values) :], np.isfinite(values)
        if directed:
            present[u] = False
        if not present.all():
            heads, values = heads[present], values[present]
        span = slice(filled, filled + len(heads))
        ends[span, 0], ends[span, 1], lengths[span] = u, heads, values
        filled = span.stop
    return Parsed(labels, ends[:filled], lengths[:filled], directed, implies_lengths=True)


def from_square(
    place: str, labels: Sequence[Hashable], square: Reals, directed: bool, notes: list[str]
) -> Parsed:
    """Without direction, one triangle must be empty or the two must agree."""
    above, below = filled_triangles(square)
    if directed:
        if above != below:
            notes.append("one triangle of the matrix is empty, so its arcs run one way only")
        return from_rows(labels, square.__getitem__, True)

    def row(u: int) -> Reals:
        there, back = square[u, u + 1 :], square[u + 1 :, u]
        if not (above and below):
            return there if above else back
        back = np.ascontiguousarray(back)
        if np.array_equal(there, back):
            return there
        for at in np.flatnonzero(~agree(there, back))[:1].tolist():
            zeros = not np.tril(square, -1).any() or not np.triu(square, 1).any()
            raise unequal(place, labels[u], labels[u + 1 + at], there[at], back[at], zeros)
        return np.minimum(there, back)

    return from_rows(labels, row, False)


def from_condensed(place: str, lengths: Reals, directed: bool) -> Parsed:
    """The upper triangle row by row, as SciPy's `pdist` gives it."""
    n = round((2 * len(lengths)) ** 0.5 + 0.5) if len(lengths) else 1
    if _pair_count(n, False) != len(lengths):
        raise InputError(
            f"{place}: {len(lengths)} lengths are not one for each pair of some number of items"
        )
    check_size(place, n, directed)

    def row(u: int) -> Reals:
        start = len(lengths) - _pair_count(n - u, False)
        return lengths[start : start + n - u - 1]

    return from_rows(range(n), row, False)


def filled_triangles(square: Reals) -> tuple[bool, bool]:
    """Whether there is any length above the diagonal, and any below."""
    rows = range(len(square))
    return (
        any(np.isfinite(square[u, u + 1 :]).any() for u in rows),
        any(np.isfinite(square[u, :u]).any() for u in rows),
    )


def agree(there: Reals, back: Reals) -> Mask:
    """Where both are missing, or they differ by no more than rounding. Integers are not rounded."""
    with np.errstate(invalid="ignore", over="ignore"):
        close = np.abs(there - back) <= _ROUNDING * np.minimum(abs(there), abs(back)) + _NOISE
    whole = (there == np.rint(there)) & (back == np.rint(back))
    return np.where(whole, there == back, close) | ~(np.isfinite(there) | np.isfinite(back))


def unequal(
    place: str, u: Hashable, v: Hashable, there: float, back: float, zeros: bool = False
) -> InputError:
    one, other = (f"{x:.15g}" if np.isfinite(x) else "missing" for x in (there, back))
    hint = "; 0 is a length, so leave an unused triangle empty or nan" if zeros else ""
    return InputError(
        f"{place}: the length from {u!r:.50} to {v!r:.50} is {one}, but the way back is {other}; "
        f"if direction matters, use --directed{hint}"
    )
