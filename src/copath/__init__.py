"""Exact Co-Path Set: delete the fewest edges of a graph so that disjoint paths remain."""

from copath.errors import InputError, Interrupted, LimitError, VerificationError
from copath.graph import Graph
from copath.solution import Decision, Progress, Solution
from copath.solving import METHODS, decide, solve

__all__ = [
    "METHODS",
    "Decision",
    "Graph",
    "InputError",
    "Interrupted",
    "LimitError",
    "Progress",
    "Solution",
    "VerificationError",
    "decide",
    "solve",
]
