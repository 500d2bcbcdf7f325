"""Reading files. This module reads graphs, and imports each format's reader when it is needed.

A path becomes a `text.Text` in `source`, `detection` names its format, and a reader makes it a
`Parsed` graph. The readers are in `graphs/`, `fragments/`, `genotypes/` and `td`. They share
`tables/` (rows and columns), `structured/` (nested records), `numbered` (vertices 1 to n), `labels`
(vertices with names), `weighing` (the edges' numbers) and `limits`. `files` writes outputs safely.
"""

import os
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import partial
from importlib import import_module

from copath.errors import InputError
from copath.formats import detection, labels, limits
from copath.formats.graphs import graph6
from copath.formats.source import (
    Source,
    Stamp,
    load,
    name_of,
    peek,
    read_chunks,
    stamp_of,
    suffix_of,
    within_memory,
)
from copath.formats.text import Parsed, Text
from copath.graph import Graph, build
from copath.inputs import Asked, FileGraph

__all__ = ["FORMATS", "read", "read_many", "read_pairs", "read_text"]

_MODULES = {"csv": "edgelist", "pace": "dimacs", "sparse6": "graph6", "json": "nodelink"}
FORMATS = (
    *("edgelist", "csv", "counted", "adjlist", "sif", "matrix", "pace", "dimacs", "metis", "mtx"),
    *("hcp", "tsplib", "graph6", "sparse6", "gml", "graphml", "gexf", "pajek", "dot", "json"),
)


def read(
    source: Source,
    *,
    format: str | None = None,
    weight: str | int | None = None,
    directed: bool = False,
    length: str | int | None = None,
) -> Graph:
    """Read a graph from a file, which may be packed with gzip, bzip2 or xz.

    Args:
        source: a path, or "-" for standard input.
        format: one of `copath.formats.FORMATS`; by default it is found from the content.
        weight: the name of a column or edge attribute, or a column's number from 1. Without it,
            no weights are read until `solve` or `verify` names them.
        directed: keep the direction of arcs. A list or a matrix runs from the first name, or the
            row, to the second; an edge that the file declares undirected is two arcs.
        length: names the edges' lengths, as `weight` does, with which it cannot be combined.

    Returns:
        The graph. Its `notes` say what was assumed, merged or dropped.

    Raises:
        InputError: the file is missing, malformed, beyond a limit, or holds several graphs.
    """
    name, stamp = name_of(source), stamp_of(source)
    path = os.path.abspath(name) if stamp else None
    again = partial(_read_again, path or name, stamp, format)
    asked = Asked(weight, length, bool(directed))
    return FileGraph(_read_one(source, format, asked), asked, again, path)


def _read_again(path: str, stamp: Stamp | None, format: str | None, asked: Asked) -> Graph:
    if stamp is None or stamp != stamp_of(path):
        cause = (
            "can be read only once" if stamp is None else "has changed or gone since it was read"
        )
        raise InputError(f"{path} {cause}; ask for it all at once, with read(..., {asked})")
    return _read_one(path, format, asked)


def _read_one(source: Source, format: str | None, asked: Asked) -> Graph:
    with closing(_read_each(source, format, asked)) as graphs:
        graph = next(graphs, InputError(f"{name_of(source)}: holds no graph"))
        if isinstance(graph, InputError):
            raise graph
        if (second := next(graphs, None)) is None:
            return graph
    if isinstance(second, InputError):
        raise second
    raise InputError(
        f"{name_of(source)}: holds several graphs, where one is needed; "
        "'copath solve' and copath.formats.read_many take them all"
    )


def read_many(
    source: Source,
    *,
    format: str | None = None,
    weight: str | int | None = None,
    directed: bool = False,
    length: str | int | None = None,
) -> Iterator[Graph | InputError]:
    """Lazily yield a file's graph, or one for each line of graph6 or sparse6.

    Whatever cannot be read is yielded as its error. The arguments are those of `read`.
    """
    return _read_each(source, format, Asked(weight, length, bool(directed)))


def read_text(source: Source) -> str:
    """A file's text, unpacked and decoded, with LF line ends."""
    with within_memory(source):
        return load(source).data.decode()


def read_pairs(source: Source, notes: list[str] | None = None) -> list[tuple[str, str]]:
    """The pairs of names in an edge list, as spelled there. Assumptions are added to `notes`."""
    from copath.formats.graphs import edgelist

    with within_memory(source):
        text = load(source)
        format = detection.by_signature(text)
        names, ends, *_ = _parse(text, format, None) if format else edgelist.read_pairs(text)
        if notes is not None:
            notes += text.notes
        return [(str(names[u]), str(names[v])) for u, v in ends.tolist()]


def _read_each(
    source: Source, format: str | None, asked: Asked
) -> Generator[Graph | InputError, None, None]:
    name, weight, lengths = name_of(source), asked.number, asked.length is not None
    try:
        if format is not None and (format := str(format).lower()) not in FORMATS:
            raise InputError(f"unknown format {format!r}; choose from {', '.join(FORMATS)}")
        with within_memory(source), closing(read_chunks(source)) as opened:
            head, chunks = peek(opened, lambda head: len(head) > 2**16 or b"\n" in head.lstrip())
            hinted = suffix_of(source) in ("g6", "s6", "d6", "graph6", "sparse6")
            if format in ("graph6", "sparse6") or (not format and graph6.resembles(head, hinted)):
                if weight is not None:
                    kind = asked.kind
                    raise InputError(f"{name}: graph6 holds no {kind}s; leave out --{kind}")
                yield from graph6.read_each(name, chunks, asked.directed)
                return
            text = load(source, chunks)
            text.directed, text.lengths = asked.directed, lengths
            parsed = _parse(text, format or detection.detect(text), weight)
            notes = text.notes
            del text  # its memory is needed for sorting the edges
            limits.check_counts(name, len(parsed.labels), len(parsed.ends))
            graph = build(parsed, notes, directed=asked.directed, lengths=lengths)
            del parsed
            graph.labels = labels.listed(graph.labels)
            n, m = len(graph.labels), len(graph.edges)
            if graph.lengths is None or m < n:  # dense lengths are stored more tightly
                limits.check_solvable(name, n, m, graph.edges.nbytes)
    except InputError as error:
        yield error.with_traceback(None)  # its frames would keep the file's text alive
    else:
        yield graph


def _parse(text: Text, format: str | None, weight: str | int | None) -> Parsed:
    if format is None:
        return detection.read_by_shape(text, weight)
    reader = import_module(f"{__name__}.graphs.{_MODULES.get(format, format)}")
    parsed: Parsed = reader.read(text, weight)
    return parsed
