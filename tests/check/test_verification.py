"""`verify` accepts what is valid, and names each false claim."""

import json
import random
from itertools import combinations, pairwise

import pytest

import copath
from brute import is_linear_forest

GRID = [(1, 2), (1, 3), (2, 4), (3, 4), (3, 5), (4, 6), (5, 6)]
GOOD = {"paths": [[1, 3, 5, 6, 4, 2]], "deleted": [[2, 1], [3, 4]], "k": 2, "cost": 2}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"paths": [[1, 3, 5, 6, 4]]}, "vertex 2 is on no path"),
        ({"paths": [[1, 3, 5, 6, 4, 2, 1]]}, "vertex 1 occurs 2 times"),
        ({"paths": [[1, 3, 5, 6, 4, 2], []]}, "path 2 is empty"),
        ({"paths": [[1, 3, 5, 6, 4, 2], [7]]}, "no vertex 7"),
        ({"paths": [[[1]]]}, r"no vertex \[1\]"),
        ({"paths": [[1, 3, 5, 6, 2, 4]]}, r"no edge \(6, 2\)"),
        ({"paths": [1, 2]}, "must be a list"),
        ({"deleted": [[1, 2]]}, r"\(3, 4\) is neither"),
        ({"deleted": [[1, 2], [3, 4], [4, 3]]}, "deleted twice"),
        ({"deleted": [[1, 2], [3, 4], [5, 6]]}, "both on a path and deleted"),
        ({"deleted": [[1, 2], [3, 4], [6, 6]]}, "no edge"),
        ({"deleted": [[1, 2, 3]]}, "not a pair"),
        ({"k": 1}, "k is given as 1, but is 2"),
        ({"k": "2"}, "must be a number"),
        ({"cost": 2.0000000001}, "cost is given as"),
        ({"cost": float("nan")}, "must be a number"),
        ({"vertices": 7}, "vertices is given as 7"),
        ({"lower_bound": 3}, "above the cost"),
        ({"lower_bound": 1, "status": "optimal"}, "status is optimal"),
    ],
)
def test_each_false_claim_is_named(change, reason):
    assert copath.verify(GRID, GOOD)
    with pytest.raises(copath.VerificationError, match=reason):
        copath.verify(GRID, GOOD | change)


def test_weights_keep_and_ends():
    rows = [(u, v, u / 10) for u, v in GRID]
    assert copath.verify(rows, GOOD | {"cost": 0.4}, weight=3, keep=[(3, 1)], ends=[2])
    with pytest.raises(copath.VerificationError, match="cost is given as 2"):
        copath.verify(rows, GOOD, weight=3)
    with pytest.raises(copath.VerificationError, match=r"\(1, 2\) must be kept"):
        copath.verify(GRID, GOOD, keep=[(2, 1)])
    with pytest.raises(copath.VerificationError, match="3 must end a path"):
        copath.verify(GRID, GOOD, ends=[3])


def test_a_wrong_option_is_not_blamed_on_the_solution():
    for arguments in {"ends": [9]}, {"keep": [(1, 6)]}, {"solution": copath.decide(GRID, 0)}:
        with pytest.raises(copath.InputError) as caught:
            copath.verify(GRID, **{"solution": GOOD} | arguments)
        assert type(caught.value) is copath.InputError


def test_results_of_the_library_pass():
    assert copath.verify(GRID, copath.decide(GRID, 3))
    assert copath.verify([], copath.solve([]))


def test_random_claims_against_brute_force():
    rng, verdicts = random.Random(2), set()
    for _ in range(1000):
        edges = rng.sample(list(combinations(range(5), 2)), rng.randint(0, 10))
        walk = rng.sample(range(5), 5) if rng.random() < 0.7 else rng.choices(range(5), k=5)
        cuts = sorted({0, 5, *rng.choices(range(5), k=2)})
        paths = [walk[first:last] for first, last in pairwise(cuts)]
        steps = [tuple(sorted(step)) for path in paths for step in pairwise(path)]
        valid = len(set(walk)) == 5 and set(steps) <= set(edges) and is_linear_forest(5, steps)
        claim = {"paths": paths, "deleted": set(edges) - set(steps), "k": len(edges) - len(steps)}
        try:
            verdict = copath.verify(copath.Graph(edges, vertices=range(5)), claim)
        except copath.VerificationError:
            verdict = False
        assert verdict == valid
        verdicts.add(verdict)
    assert verdicts == {True, False}


def test_tuple_labels_survive_json():
    graph = [((u, ("x", u)), (v, ("x", v))) for u, v in GRID]
    solution = copath.solve(graph)
    saved = json.loads(json.dumps({"paths": solution.paths, "deleted": solution.deleted}))
    assert copath.verify(graph, saved)


@pytest.mark.parametrize("solution", ["solution.json", GOOD["paths"]])
def test_what_is_no_solution_is_told_what_would_be(solution):
    with pytest.raises(copath.InputError, match='a mapping with "paths"'):
        copath.verify(GRID, solution)
