"""A certificate: put together, checked, and only then written."""

import gzip
import json
import math
import os
from fractions import Fraction
from typing import Any

from copath.check import checker
from copath.check.certificates import file_name, problem_of
from copath.errors import InputError, LimitError, UnsavedError
from copath.formats.files import atomic, check_target, suffix
from copath.graph import Graph
from copath.inputs import FileGraph
from copath.model.demands import Question
from copath.solution import Decision, Solution
from copath.solver.certify.ledger import Ledger
from copath.solver.methods import METHODS

MOST_EDGES = 5_000_000
_ROUNDING = Fraction(1, 10**12)  # of the sum of the decimals, between their text and their floats


def checked_target(target: object, given: object, td: object = None) -> str:
    """The name of a file that can be written, and holds neither the `given` graph nor `td`."""
    inputs = [given.path if isinstance(given, FileGraph) else None]
    if isinstance(td, str | os.PathLike):
        inputs.append(os.fsdecode(td))
    check_target(name := file_name(target), None, inputs)
    return name


class Certificate:
    """One that is asked for. A bad request fails now, not after the solving."""

    def __init__(self, path: str, graph: Graph, method: str) -> None:
        if METHODS[method].alone:
            raise InputError(
                f"--certificate cannot be combined with method {method}, whose random counts "
                "leave nothing to check; use auto or branch-cut"
            )
        if len(graph.edges) > MOST_EDGES:
            raise LimitError(
                f"{len(graph.edges):,} edges are more than a certificate's limit of {MOST_EDGES:,}"
            )
        self._path, self._graph, self.ledger = path, graph, Ledger()

    def write(self, question: Question, result: Solution | Decision, lower_bound: float) -> None:
        problem = problem_of(self._graph, question, with_numbers=isinstance(result, Solution))
        claims = {"lower_bound": lower_bound}
        if isinstance(result, Solution) and result.length_bound is not None:
            problem["k"], claims["length_bound"] = result.k, result.length_bound
        try:
            data = _checked(problem, self.ledger, claims)
            with atomic(self._path, binary=True) as file:
                file.write(gzip.compress(data, 1, mtime=0) if suffix(self._path) == ".gz" else data)
        except InputError as error:
            unsaved = UnsavedError(str(error))
            unsaved.solution = result
            raise unsaved from None


def _checked(problem: dict[str, Any], ledger: Ledger, claims: dict[str, float]) -> bytes:
    lemmas = [_with_stand_ins(lemma, problem) for lemma in ledger.lemmas]
    text = json.dumps(problem | {"proof": lemmas}, separators=(",", ":"))
    if len(text) > checker.MOST_BYTES - 1000:  # the claims are still to be added
        raise LimitError(
            f"the certificate would be above the limit of {checker.MOST_BYTES:,} bytes"
        )
    try:
        read, proved = checker.examine(file := checker.parse(text.encode()))
        blurred = (v for v in read.values if v.denominator > 1 or not -(2**53) < v < 2**53)
        slack = _ROUNDING * sum(max(v, -v) for v in blurred)
        bounds = {"lower_bound": proved[0], "length_bound": proved[1]}
        head = json.dumps({key: _provable(claims[key], bounds[key], slack) for key in claims})
        checker.claims(file | checker.parse(head.encode()), read, proved)
    except checker.Refused as refusal:
        raise AssertionError(f"the checker refused our own certificate: {refusal}") from None
    return f"{head[:-1]},{text[1:]}\n".encode()


def _with_stand_ins(lemma: dict[str, Any], problem: dict[str, Any]) -> dict[str, Any]:
    rest = dict(lemma)
    if (scaled := rest.pop("scaled")) is None:
        return {"unit": None, "whole": None} | rest
    whole = None if scaled.is_given else scaled.whole.tolist()
    if whole and problem["numbers"] == "lengths":
        # An edge above the price is left out anyway, so its last digits need not add to the excess.
        kept, ceiling = {*problem["keep"]}, lemma["price"] + 1
        whole = [value if e in kept else min(value, ceiling) for e, value in enumerate(whole)]
    return {"unit": scaled.unit.as_integer_ratio(), "whole": whole} | rest


def _provable(claim: float, proved: checker.Number | None, slack: checker.Number) -> float:
    """A decimal is not quite its float, so a claim may have to give way in its last digits."""
    if proved is None or not proved < Fraction(repr(claim)) <= proved + slack:
        return claim
    return math.nextafter(math.nextafter(float(proved), -math.inf), -math.inf)
