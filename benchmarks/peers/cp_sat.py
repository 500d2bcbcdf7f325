"""CP-SAT's multiple-circuit model: each path is a route from a depot and back to it."""

import time

import numpy as np
from ortools.sat.python import cp_model

from peers.driver import Component


def improve(component: Component, deadline: float, threads: int) -> None:
    depot, edges = -1, component.edges.tolist()
    arcs = [(u, v) for u, v in edges] + [(v, u) for u, v in edges]
    arcs += [(v, depot) for v in range(component.n)] + [(depot, v) for v in range(component.n)]
    model = cp_model.CpModel()
    used = [model.new_bool_var("") for _ in arcs]
    model.add_multiple_circuit(
        [(u + 1, v + 1, literal) for (u, v), literal in zip(arcs, used, strict=True)]
    )
    paths = cp_model.LinearExpr.sum(used[-component.n :])
    model.add(paths >= component.n - component.bound)
    model.minimize(paths)
    start = _routes(component, depot)
    for arc, literal in zip(arcs, used, strict=True):
        model.add_hint(literal, arc in start)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    # With few workers the default portfolio has no full LP, and proves far less.
    solver.parameters.subsolvers.append("max_lp")
    solver.parameters.num_full_subsolvers = 1
    solver.parameters.max_time_in_seconds = max(0.0, deadline - time.perf_counter())
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        x = np.array([solver.value(literal) for literal in used[: 2 * len(edges)]])
        component.offer(x.reshape(2, -1).sum(axis=0))
        component.prove(component.n - solver.best_objective_bound)


def _routes(component: Component, depot: int) -> set[tuple[int, int]]:
    """The arcs of the best forest, each path in one direction."""
    neighbours = [[] for _ in range(component.n)]
    for u, v in component.edges[component.best].tolist():
        neighbours[u].append(v)
        neighbours[v].append(u)
    arcs = set()
    for first in range(component.n):
        if len(neighbours[first]) < 2 and (first, depot) not in arcs:
            before, v = depot, first
            while v != depot:
                arcs.add((before, v))
                before, v = v, next((w for w in neighbours[v] if w != before), depot)
            arcs.add((before, depot))
    return arcs
