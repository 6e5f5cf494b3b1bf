"""All six methods, counted on one run of NSGA-II (Figures 12 and 13).

The six give the same fronts, so they would all make this same run. It is evolved once, on the
engine, and its insertions and removals are then replayed on the counted algorithms.
"""

from collections.abc import Callable, Container
from itertools import chain
from typing import Any

import numpy as np

from deap_enlu.experiments import nsga2
from deap_enlu.experiments.quality import igd, radius
from deap_enlu.experiments.seeds import seed_of
from deap_enlu.experiments.synthetic import BASELINE_SORTS, Sorts, sort_counts
from deap_enlu.textbook import Levels, Points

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


def size(problem: str, m: int) -> dict[str, int]:
    """The ``n`` and ``generations`` of Table I, for the nearest number of objectives that it has.

    >>> size("DTLZ2", 4)
    {'n': 92, 'generations': 250}
    """
    nsga2.check_problem(problem, m)
    nearest = min(POPULATION, key=lambda listed: abs(listed - m))
    return {"n": POPULATION[nearest], "generations": GENERATIONS[problem][nearest]}


def steady(
    problem: str,
    m: int,
    n: int,
    generations: int,
    run: int,
    exact: bool = False,
    sorts: Sorts = BASELINE_SORTS,
) -> dict[str, Any]:
    """Algorithm 4 against Algorithm 1. A generation is n steps, and ENLU is counted on them all.

    The baselines are counted on one random step of each generation, times n; with ``exact``, on
    every step of the same run.
    """
    history = nsga2.steady(problem, m, n, generations, seed=run)
    if exact:
        return _count(problem, history, sorts, batch=1, sorted_at=range(n * generations), times=1)
    rng = np.random.default_rng(seed_of("sample", problem, m, n, run))
    sample = n * np.arange(generations) + rng.integers(n, size=generations)
    return _count(problem, history, sorts, batch=1, sorted_at=set(sample.tolist()), times=n)


def generational(
    problem: str, m: int, n: int, generations: int, run: int, sorts: Sorts = BASELINE_SORTS
) -> dict[str, Any]:
    """Algorithm 5, against baselines that sort parents and offspring once per generation."""
    history = nsga2.generational(problem, m, n, generations, seed=run)
    return _count(problem, history, sorts, batch=n, sorted_at=range(n * generations), times=1)


MODELS: dict[str, Callable[..., dict[str, Any]]] = {"steady": steady, "generational": generational}


def _count(
    problem: str,
    history: nsga2.History,
    sorts: Sorts,
    batch: int,
    sorted_at: Container[int],
    times: int,
) -> dict[str, Any]:
    """Replay a run in rounds, in which ``batch`` offspring come and as many members go.

    The baselines sort where the number of earlier offspring is in ``sorted_at``, and each such sort
    counts ``times`` times.
    """
    values, leavers = history.values(), history.leavers
    n = len(values) - len(leavers)
    levels = Levels(Points(values))
    baselines: dict[str, tuple[int, int]] = {}

    def population() -> Any:
        return values[sorted(chain.from_iterable(levels.fronts()))]

    for member in range(n):
        levels.insert(member)
    fronts = [(0, len(levels.fronts()))]
    for generation, start in enumerate(range(0, len(leavers), n), 1):
        for earlier in range(start, start + n, batch):
            for member in range(n + earlier, n + earlier + batch):
                levels.insert(member)
            if earlier in sorted_at:
                for method, (comparisons, pairs) in sort_counts(population(), sorts).items():
                    so_far = baselines.get(method, (0, 0))
                    baselines[method] = so_far[0] + times * comparisons, so_far[1] + times * pairs
            leaving = leavers[earlier : earlier + batch]
            for member in leaving if batch == 1 else _last_front_first(levels, set(leaving)):
                levels.remove(member)
        if generation in RECORDED or start + n == len(leavers):
            fronts.append((generation, len(levels.fronts())))

    number, last = nsga2.PROBLEMS[problem], population()
    return {
        "counts": {"enlu": (levels.dominance.comparisons, levels.dominance.pairs), **baselines},
        "igd_start": igd(number, values[:n]),
        "igd": igd(number, last),
        "radius": float(np.median(radius(number, last))),
        "fronts": fronts,
    }


def _last_front_first(levels: Levels, members: set[int]) -> list[int]:
    """These members, the last front first, which is how truncation drops them."""
    return [each for front in levels.fronts() for each in front if each in members][::-1]
