"""One run of NSGA-II on a DTLZ problem, with all six methods counted on it (Figures 12 and 13).

The six methods give the same fronts, so they would all make this same run.
"""

from typing import Any

import numpy as np

from .native import Nsga2, tally
from .quality import igd, radius
from .seeds import seed_of

# The paper's Table I.
POPULATION = {3: 92, 5: 212, 8: 156, 10: 276, 15: 136}
GENERATIONS = {
    "DTLZ1": {3: 400, 5: 600, 8: 750, 10: 1000, 15: 1500},
    "DTLZ2": {3: 250, 5: 350, 8: 500, 10: 750, 15: 1000},
    "DTLZ3": {3: 1000, 5: 1000, 8: 1000, 10: 1500, 15: 2000},
    "DTLZ4": {3: 600, 5: 1000, 8: 1250, 10: 2000, 15: 3000},
}

# The generations after which the number of fronts is recorded, besides the last.
RECORDED = {0, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000, 2000}


class _Record:
    """A run, and what is noted along it."""

    def __init__(self, model: str, problem: str, m: int, n: int, run: int) -> None:
        self.number = int(problem.removeprefix("DTLZ"))
        self.nsga2 = Nsga2(self.number, m, n, seed_of(model, problem, m, n, run))
        self.igd_start = igd(self.number, self.nsga2.objectives())
        self.baselines: dict[str, tuple[int, int]] = {}
        self.fronts = [(0, self.nsga2.levels)]

    def count_a_sort(self, times: int = 1) -> None:
        for method, (comparisons, pairs) in tally(self.nsga2.objectives())[0].items():
            so_far = self.baselines.get(method, (0, 0))
            self.baselines[method] = so_far[0] + times * comparisons, so_far[1] + times * pairs

    def end_generation(self, generation: int, last: int) -> None:
        if generation in RECORDED or generation == last:
            self.fronts.append((generation, self.nsga2.levels))

    def result(self) -> dict[str, Any]:
        points = self.nsga2.objectives()
        return {
            "counts": {"enlu": self.nsga2.count, **self.baselines},
            "igd_start": self.igd_start,
            "igd": igd(self.number, points),
            "radius": float(np.median(radius(self.number, points))),
            "fronts": self.fronts,
        }


def steady(
    problem: str, m: int, n: int, generations: int, run: int, exact: bool = False
) -> dict[str, Any]:
    """Algorithm 4 against Algorithm 1. A generation is n steps, and ENLU is counted on them all.

    The baselines are counted on one random step of each generation, times n; with ``exact``, on
    every step of the same run.
    """
    record = _Record("steady", problem, m, n, run)
    rng = np.random.default_rng(seed_of("sample", problem, m, n, run))
    stretch = 1 if exact else n  # the number of steps that one counted sort stands for
    for generation in range(1, generations + 1):
        for skipped in rng.integers(stretch, size=n // stretch).tolist():
            record.nsga2.steps(skipped)
            record.nsga2.add_offspring(1)
            record.count_a_sort(times=stretch)
            record.nsga2.truncate()
            record.nsga2.steps(stretch - skipped - 1)
        record.end_generation(generation, generations)
    return record.result()


def generational(problem: str, m: int, n: int, generations: int, run: int) -> dict[str, Any]:
    """Algorithm 5, against baselines that sort parents and offspring once per generation."""
    record = _Record("generational", problem, m, n, run)
    for generation in range(1, generations + 1):
        record.nsga2.add_offspring(n)
        record.count_a_sort()
        record.nsga2.truncate()
        record.end_generation(generation, generations)
    return record.result()
