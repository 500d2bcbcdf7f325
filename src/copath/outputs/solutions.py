"""A solution as JSON, CSV, text or GraphML."""

from collections.abc import Hashable, Iterator
from itertools import chain
from typing import IO

import numpy as np

from copath.arrays import Integers, Mask
from copath.graph import Graph
from copath.outputs import graphml
from copath.outputs.files import atomic, suffix
from copath.outputs.text import FORMAT_VERSION, csv_cell, json_line, word
from copath.solution import Solution

JSON_SUFFIXES = (".json", ".jsonl")
SUFFIXES = (*JSON_SUFFIXES, ".csv", ".txt", ".graphml")
CSV_HEADER = "vertex,path,position\n"

_KEYS = (
    *("status", "vertices", "edges", "k", "cost", "lower_bound", "error_bound"),
    *("method", "seconds", "paths", "deleted"),
)


def as_json(solution: Solution) -> str:
    record = {key: getattr(solution, key) for key in _KEYS}
    return json_line(record | {"seconds": round(solution.seconds, 6)})


def stored(line: str) -> str:
    """A JSON object as files hold it. Splicing spares a second pass over a huge solution."""
    return f'{{"format_version": {FORMAT_VERSION}, {line[1:]}\n'


def csv_rows(solution: Solution, prefix: str = "") -> Iterator[str]:
    for number, path in enumerate(solution.paths, 1):
        middle = f",{number},"
        cells = map(csv_cell, path) if isinstance(path[0], str) else path
        yield "".join([f"{prefix}{cell}{middle}{at}\n" for at, cell in enumerate(cells, 1)])


def write_solution(path: str, graph: Graph, solution: Solution, line: str | None = None) -> None:
    """`line` is `as_json(solution)`, if the caller has it."""
    with atomic(path) as file:
        match suffix(path):
            case ".csv":
                file.write(CSV_HEADER)
                file.writelines(csv_rows(solution))
            case ".txt":
                file.writelines(" ".join(map(word, labels)) + "\n" for labels in solution.paths)
            case ".graphml":
                _write_graphml(file, graph, solution)
            case _:
                file.write(stored(line or as_json(solution)))


def locate(graph: Graph, paths: list[list[Hashable]]) -> tuple[Integers, Integers, Mask]:
    """Each vertex's path and position on it, from 0, and the mask of the kept edges."""
    labels, walk = graph.labels, chain.from_iterable(paths)
    if isinstance(labels, range):
        order = (np.fromiter(walk, np.int64) - labels.start) // labels.step
    else:
        position = {label: vertex for vertex, label in enumerate(labels)}
        order = np.fromiter(map(position.__getitem__, walk), np.int64)
    lengths = np.fromiter(map(len, paths), np.int64)
    path_of, place = np.empty_like(order), np.empty_like(order)
    path_of[order] = np.repeat(np.arange(len(paths)), lengths)
    place[order] = np.arange(len(order)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    u, v = graph.edges.T
    return path_of, place, (path_of[u] == path_of[v]) & (np.abs(place[u] - place[v]) == 1)


def _write_graphml(file: IO[str], graph: Graph, solution: Solution) -> None:
    path_of, place, kept = locate(graph, solution.paths)
    names = graphml.identifiers(graph.labels)
    keys = [("node", "path", "int"), ("node", "position", "int"), ("edge", "status", "string")]
    marks = ['<data key="status">deleted</data>', '<data key="status">kept</data>']
    data = [marks[is_kept] for is_kept in kept.tolist()]
    if graph.weights is not None:
        keys.append(("edge", "weight", "double"))
        data = [
            f'{mark}<data key="weight">{weight}</data>'
            for mark, weight in zip(data, graph.weights.tolist(), strict=True)
        ]
    nodes = (
        f'<node id="{name}"><data key="path">{path}</data><data key="position">{at}</data></node>\n'
        for name, path, at in zip(names, (path_of + 1).tolist(), (place + 1).tolist(), strict=True)
    )
    edges = (
        f'<edge source="{names[u]}" target="{names[v]}">{mark}</edge>\n'
        for u, v, mark in zip(*graph.edges.T.tolist(), data, strict=True)
    )
    graphml.write_document(file, keys, {"format_version": FORMAT_VERSION}, chain(nodes, edges))
