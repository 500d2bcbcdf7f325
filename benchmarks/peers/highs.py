"""HiGHS takes no lazy rows: cut the LP while that is cheap, then solve the MIP again and again."""

import time

import highspy
import numpy as np

from peers.driver import Component

_LP_ROUNDS = 50


def improve(component: Component, deadline: float, threads: int) -> None:
    m = len(component.edges)
    columns = np.arange(m, dtype=np.int32)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", threads)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_improving_solution_save", True)
    highs.addVars(m, np.zeros(m), np.ones(m))
    highs.changeColsCost(m, columns, -np.ones(m))
    _add_rows(highs, component.degree_rows())

    for _ in range(_LP_ROUNDS):
        # An LP's limit counts the earlier runs too; a MIP's does not.
        if not _run(highs, highs.getRunTime() + deadline - time.perf_counter()):
            return
        x = np.array(highs.getSolution().col_value)
        component.prove(x.sum())
        component.offer(x)
        if component.closed:
            return
        if not _add_rows(highs, component.cycle_rows(x)):
            break

    highs.changeColsIntegrality(m, columns, np.ones(m, dtype=np.uint8))
    highs.setOptionValue("parallel", "on")
    while not component.closed and (left := deadline - time.perf_counter()) > 0:
        highs.setSolution(m, columns, component.best.astype(float))
        highs.setOptionValue("objective_target", 0.5 - component.bound)
        _run(highs, left)
        component.prove(-highs.getInfo().mip_dual_bound)
        found = [*highs.getSavedMipSolutions(), highs.getSolution()]
        for x in [np.rint(solution.col_value) for solution in found]:
            component.offer(x)
            _add_rows(highs, component.cycle_rows(x))


def _run(highs: highspy.Highs, seconds: float) -> bool:
    highs.setOptionValue("time_limit", max(0.0, seconds))
    highs.run()
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def _add_rows(highs: highspy.Highs, rows: list[tuple[np.ndarray, int]]) -> bool:
    if not rows:
        return False
    members, limits = zip(*rows, strict=True)
    starts = np.cumsum([0, *map(len, members[:-1])], dtype=np.int32)
    entries = np.concatenate(members, dtype=np.int32)
    bounds = np.full(len(rows), -np.inf), np.array(limits, dtype=float)
    highs.addRows(len(rows), *bounds, len(entries), starts, entries, np.ones(len(entries)))
    return True
