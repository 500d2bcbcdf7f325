"""What a skilled user writes around any general solver. None of it comes from copath.

Components are solved one by one, smallest first, each from a greedy start. The solver is not
called where that start meets the bound from the degrees.
"""

import math
import time
from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


class Component:
    """A connected graph, its best linear forest so far, and a bound on any forest's edges."""

    def __init__(self, n: int, edges: np.ndarray) -> None:
        self.n, self.edges = n, edges
        self.degree = np.bincount(edges.ravel(), minlength=n)
        self.bound = min(n - 1, int(np.minimum(self.degree, 2).sum()) // 2)
        self.best = np.zeros(len(edges), dtype=bool)
        self.offer(np.zeros(len(edges)))

    @property
    def closed(self) -> bool:
        return self.best.sum() >= self.bound

    def prove(self, bound: float) -> None:
        if bound < self.bound:
            self.bound = math.floor(bound + 1e-4)

    def offer(self, x: np.ndarray) -> bool:
        """Take edges while they fit: by falling x, then those at low degrees. True on a gain."""
        rivals = np.sort(self.degree[self.edges], axis=1)
        order = np.lexsort((rivals[:, 1], rivals[:, 0], -np.round(x, 3)))
        room, far_end, taken = [2] * self.n, list(range(self.n)), []
        for edge, u, v in zip(order.tolist(), *self.edges[order].T.tolist(), strict=True):
            if room[u] and room[v] and far_end[u] != v:
                room[u] -= 1
                room[v] -= 1
                a, b = far_end[u], far_end[v]
                far_end[a], far_end[b] = b, a
                taken.append(edge)
        if len(taken) <= self.best.sum():
            return False
        self.best = np.zeros(len(self.edges), dtype=bool)
        self.best[taken] = True
        return True

    def degree_rows(self) -> list[tuple[np.ndarray, int]]:
        """Rows (edges, limit): at most `limit` of these edges are kept."""
        stars = groups(self.edges.ravel(), self.n)
        return [(halves // 2, 2) for halves in stars if len(halves) > 2]

    def cycle_rows(self, x: np.ndarray) -> list[tuple[np.ndarray, int]]:
        """Violated rows x(E(S)) <= |S| - 1, with S a component of the edges above a threshold.

        For a 0/1 vector within the degree rows, these are all its cycles.
        """
        rows = {}
        whole = np.abs(x - np.rint(x)).max() < 1e-4
        for threshold in (0.5,) if whole else (0.999, 0.499, 0.001):
            count, label = components(self.n, self.edges[x > threshold])
            first, second = label[self.edges].T
            inside = np.flatnonzero(first == second)
            limit = np.bincount(label) - 1
            violated = np.bincount(first[inside], x[inside], count) > limit + 0.01
            inside = inside[violated[first[inside]]]
            sets, owner = np.unique(first[inside], return_inverse=True)
            for chosen, members in zip(sets, groups(owner, len(sets)), strict=True):
                rows[inside[members].tobytes()] = inside[members], int(limit[chosen])
        return list(rows.values())


def components(n: int, edges: np.ndarray) -> tuple[int, np.ndarray]:
    matrix = coo_array((np.ones(len(edges)), tuple(edges.T)), shape=(n, n))
    return connected_components(matrix, directed=False)


def groups(label: np.ndarray, count: int) -> list[np.ndarray]:
    """The positions that hold each label."""
    ends = np.cumsum(np.bincount(label, minlength=count))
    return np.split(np.argsort(label, kind="stable"), ends)[:-1]


def solve(
    improve: Callable[[Component, float, int], None],
    n: int,
    edges: np.ndarray,
    limit: float,
    threads: int,
) -> tuple[np.ndarray, int]:
    """The kept edges, and a lower bound on the number of paths.

    `improve(component, deadline, threads)` works until the component is closed or time is up.
    """
    deadline = time.perf_counter() + limit
    count, label = components(n, edges)
    kept, least_paths = np.zeros(len(edges), dtype=bool), n
    for ids in sorted(filter(len, groups(label[edges[:, 0]], count)), key=len):
        vertices, local = np.unique(edges[ids], return_inverse=True)
        component = Component(len(vertices), local.reshape(-1, 2))
        if not component.closed and time.perf_counter() < deadline:
            improve(component, deadline, threads)
        kept[ids] = component.best
        least_paths -= component.bound
    return edges[kept], least_paths
