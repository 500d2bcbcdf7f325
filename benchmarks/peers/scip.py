"""SCIP with lazy cycle rows, which also cut fractional points, and greedy rounding of the LP.

SCIP searches on one thread: its concurrent mode cannot copy a handler written in Python.
"""

import time

import numpy as np
from pyscipopt import SCIP_HEURTIMING, SCIP_RESULT, Conshdlr, Heur, Model, quicksum

from peers.driver import Component


class _Forest:
    def __init__(self, component: Component) -> None:
        self.component = component
        self.model = Model()
        self.kept = [self.model.addVar(vtype="B", obj=1) for _ in component.edges]
        self.model.setMaximize()

    def values(self, solution=None) -> np.ndarray:
        return np.array([self.model.getSolVal(solution, edge) for edge in self.kept])

    def add_rows(self, rows: list[tuple[np.ndarray, int]], **flags: bool) -> bool:
        for members, limit in rows:
            self.model.addCons(quicksum(self.kept[e] for e in members.tolist()) <= limit, **flags)
        return bool(rows)

    def cut(self) -> bool:
        return self.add_rows(self.component.cycle_rows(self.values()), removable=True)

    def best_solution(self):
        solution = self.model.createOrigSol()
        for edge in np.flatnonzero(self.component.best).tolist():
            self.model.setSolVal(solution, self.kept[edge], 1)
        return solution


class _NoCycles(Conshdlr):
    def __init__(self, forest: _Forest) -> None:
        self.forest = forest

    def conscheck(self, constraints, solution, *_flags):
        cyclic = self.forest.component.cycle_rows(self.forest.values(solution))
        return {"result": SCIP_RESULT.INFEASIBLE if cyclic else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_arguments):
        return {"result": SCIP_RESULT.CONSADDED if self.forest.cut() else SCIP_RESULT.FEASIBLE}

    def consenfops(self, constraints, *_arguments):
        return self.conscheck(constraints, None)

    def conssepalp(self, *_arguments):
        return {"result": SCIP_RESULT.CONSADDED if self.forest.cut() else SCIP_RESULT.DIDNOTFIND}

    def conslock(self, constraint, locktype, positive, negative):
        for edge in self.forest.kept:  # only taking an edge can close a cycle
            self.model.addVarLocksType(edge, locktype, negative, positive)


class _Rounding(Heur):
    def __init__(self, forest: _Forest) -> None:
        self.forest = forest

    def heurexec(self, *_arguments):
        forest = self.forest
        found = forest.component.offer(forest.values()) and self.model.trySol(
            forest.best_solution(), printreason=False
        )
        return {"result": SCIP_RESULT.FOUNDSOL if found else SCIP_RESULT.DIDNOTFIND}


def improve(component: Component, deadline: float, threads: int) -> None:
    forest = _Forest(component)
    model = forest.model
    model.hideOutput()
    forest.add_rows(component.degree_rows())
    model.includeConshdlr(
        _NoCycles(forest),
        "cycles",
        "no cycles",
        enfopriority=-1,
        chckpriority=-9_000_000,  # after the linear rows, which are cheaper to check
        sepafreq=1,
        needscons=False,
    )
    timing = SCIP_HEURTIMING.DURINGLPLOOP | SCIP_HEURTIMING.AFTERLPNODE
    model.includeHeur(_Rounding(forest), "greedy", "greedy rounding", "G", timingmask=timing)
    # SCIP cannot see the lazy rows, so it must not reason from the absence of rows.
    model.setParam("misc/usesymmetry", 0)
    model.setParam("constraints/components/maxprerounds", 0)
    model.setParam("constraints/components/propfreq", -1)
    model.setParam("limits/gap", 0.0)
    model.setParam("limits/primal", component.bound - 0.5)
    model.setParam("limits/time", max(0.0, deadline - time.perf_counter()))
    model.addSol(forest.best_solution())
    model.optimize()
    if model.getNSols():
        component.offer(forest.values(model.getBestSol()))
    component.prove(model.getDualbound())
