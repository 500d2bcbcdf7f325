"""Small problems with any mix of flags, and their optima by trying every order of the vertices."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product

import copath
from orders import random_weights

# Each mix of direction, cycle and numbers.
FLAGS = [*product([False, True], [False, True], [None, "weights", "lengths"])]


@dataclass
class Case:
    n: int
    edges: list
    values: list
    numbers: str | None  # "weights" or "lengths"
    directed: bool
    cycle: bool
    keep: list
    ends: list
    start: int | None

    @property
    def graph(self):
        numbers = {self.numbers: self.values} if self.numbers else {}
        return copath.Graph(self.edges, vertices=range(self.n), directed=self.directed, **numbers)

    @property
    def demands(self):
        return {"cycle": self.cycle, "keep": self.keep, "ends": self.ends, "start": self.start}

    def solutions(self):
        """Sets of positions in `edges`, among them a best one for any objective."""
        ids = {edge: at for at, edge in enumerate(self.edges)}
        ids |= {} if self.directed else {(v, u): at for (u, v), at in ids.items()}
        found = set()
        for order in permutations(range(self.n)):
            steps = [ids.get(step) for step in pairwise(order + order[:1])]
            if self.cycle and None not in steps and len(set(steps)) == self.n:
                found.add(frozenset(steps))
            for firsts, lasts in self._sides():
                links = [(u, v) for u, v in pairwise(order) if u not in lasts and v not in firsts]
                found.add(frozenset(map(ids.get, links)) - {None})
        return [kept for kept in found if all(ids[edge] in kept for edge in self.keep)]

    def _sides(self):
        """The vertices that come first, and those that come last. Undirected ends may swap."""
        start, ends = {self.start} - {None}, set(self.ends)
        for size in range(1 if self.directed else len(ends) + 1):
            for firsts in map(set, combinations(ends, size)):
                yield start | firsts, ends - firsts

    def score(self, kept):
        """The cost and the length, exactly."""
        total = sum(Fraction(self.values[at]) for at in kept)
        if self.numbers == "weights":
            return sum(map(Fraction, self.values)) - total, 0
        return len(self.edges) - len(kept), total if self.numbers else 0

    def best(self):
        return min(map(self.score, self.solutions()), default=None)

    def assert_sound(self, solution, best):
        assert copath.verify(self.graph, solution, **self.demands)
        noise = 1e-14 * any(isinstance(value, float) for value in self.values)
        assert solution.lower_bound <= best[0] * (1 + Fraction(noise)), self
        if self.numbers == "lengths":
            scores = map(self.score, self.solutions())
            least = min(length for k, length in scores if k <= solution.k)
            assert solution.length_bound <= least + Fraction(noise) * self._size(solution), self
        if solution.status == "optimal":
            slack = Fraction(1e5 * noise)
            assert abs(solution.cost - best[0]) <= slack * best[0], self
            assert abs((solution.length or 0) - best[1]) <= slack * self._size(solution), self

    def assert_optimal(self, solution, best):
        assert solution.status == "optimal", self
        self.assert_sound(solution, best)

    def _size(self, solution):
        deleted = set(solution.deleted)
        pairs = zip(self.edges, self.values, strict=True)
        return sum(abs(Fraction(value)) for edge, value in pairs if edge not in deleted)


def random_case(rng, directed, cycle, numbers):
    n, density = rng.randint(2, 6), rng.choice([0.4, 0.6, 0.8, 1])
    pairs = list((permutations if directed else combinations)(range(n), 2))
    edges = [pair for pair in pairs if rng.random() < density] or pairs[:1]
    values = random_weights(rng, len(edges)) if numbers else [1] * len(edges)
    if numbers == "lengths" and rng.random() < 0.4:
        values = [value * rng.choice([1, -1]) for value in values]
    keep = rng.sample(edges, min(len(edges), rng.choice([0, 0, 0, 1, 1, 2, 3])))
    ends = [] if cycle else rng.sample(range(n), rng.choice([0, 0, 1, 2]))
    start = rng.choice([None, rng.randrange(n)])
    return Case(n, edges, values, numbers, directed, cycle, keep, ends, start)
