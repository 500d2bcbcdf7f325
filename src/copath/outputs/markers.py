"""The results of `order` and `map`, as JSON or as a table with a row for each marker."""

from collections.abc import Hashable, Iterable, Sequence

from copath.formats.files import atomic, suffix
from copath.markers import Ordering
from copath.markers.linkage.result import LinkageMap
from copath.outputs.text import csv_cell, json_of, stored

SUFFIXES = (".csv", ".tsv", ".txt", ".json")

_ORDERING_KEYS = (
    *("status", "cost", "lower_bound", "seconds"),
    *("groups", "set_aside", "set_aside_weights", "conflict_weight", "proof", "error_bound"),
)
_MAP_KEYS = (
    *("cross", "unit", "individuals", "error_rate", "seconds"),
    *("groups", "positions", "bins", "errors", "proved", "unplaced", "duplicates", "distorted"),
)


def as_json(result: Ordering | LinkageMap) -> str:
    return json_of(result, _ORDERING_KEYS if isinstance(result, Ordering) else _MAP_KEYS)


def write_markers(path: str, result: Ordering | LinkageMap) -> None:
    with atomic(path) as file:
        if suffix(path) == ".json":
            file.write(stored(as_json(result)))
            return
        separator = "," if suffix(path) == ".csv" else "\t"
        for row in _ordering_rows(result) if isinstance(result, Ordering) else _map_rows(result):
            print(*map(csv_cell, row), sep=separator, file=file)


def _ordering_rows(ordering: Ordering) -> Iterable[Sequence[Hashable]]:
    yield "marker", "group", "position", "conflict_weight"
    for number, group in enumerate(ordering.groups, 1):
        for position, marker in enumerate(group, 1):
            yield marker, number, position, ordering.conflict_weight[marker]


def _map_rows(found: LinkageMap) -> Iterable[Sequence[Hashable]]:
    """R/qtl2 takes the first three columns as a map."""
    yield "marker", "group", "position", "bin", "errors"
    groups = zip(found.groups, found.positions, found.bins, found.errors, strict=True)
    for number, columns in enumerate(groups, 1):
        for marker, *numbers in zip(*columns, strict=True):
            yield marker, number, *numbers
