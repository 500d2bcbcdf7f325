"""The largest input that is read. docs/formats.md states these."""

from copath.errors import LimitError

MAX_VERTICES = 100_000_000
MAX_EDGES = 200_000_000
MAX_NESTING = 100
MAX_BYTES = 2**31 - 1  # unpacked; line numbers and offsets then fit in 32 bits


def check_size(place: str, vertices: int = 0, edges: int = 0) -> None:
    for count, limit, what in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            raise LimitError(f"{place}: {count:,} {what} are more than the limit of {limit:,}")


def nested_too_deeply(place: str) -> LimitError:
    return LimitError(f"{place}: nested more deeply than the limit of {MAX_NESTING} levels")
