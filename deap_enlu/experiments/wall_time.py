"""The wall time of one update, by each of the six methods and by the engine.

An update is the paper's: one point comes, and a random member goes. A baseline sorts the N + 1
points once instead. The engine also keeps every crowding distance, and writes to the fitnesses.
"""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

from deap_enlu import IncrementalFronts
from deap_enlu.datasets import cloud, fixed_fronts
from deap_enlu.experiments.individuals import individuals
from deap_enlu.experiments.seeds import seed_of
from deap_enlu.textbook import SORTS, Levels, Points

SHAPES: dict[str, Callable[..., Any]] = {
    "cloud": cloud,
    "one front": lambda n, m, rng: fixed_fronts(n, m, 1, rng),
}
UPDATES = 100
LARGEST_SORT = 10_000  # a baseline takes about a second here, and is quadratic


def measure(shape: str, n: int, m: int, run: int) -> dict[str, float]:
    """For each method, the mean seconds of an update. Newcomers are drawn as the members were."""
    rng = np.random.default_rng(seed_of("wall time", shape, n, m, run))
    points = SHAPES[shape](n + UPDATES, m, rng)
    present, updates = list(range(n)), []
    for newcomer in range(n, n + UPDATES):
        present.append(newcomer)
        updates.append((newcomer, present.pop(rng.integers(n + 1))))

    everybody = individuals(points)
    archive = IncrementalFronts(everybody[:n])
    row = {id(individual): i for i, individual in enumerate(everybody)}

    def engine_fronts() -> list[list[int]]:
        return [[row[id(individual)] for individual in front] for front in archive.fronts]

    levels = Levels(Points(points), engine_fronts())
    start = perf_counter()
    for newcomer, leaver in updates:
        levels.insert(newcomer)
        levels.remove(leaver)
    middle = perf_counter()
    for newcomer, leaver in updates:
        archive.add(everybody[newcomer])
        archive.remove(everybody[leaver])
    seconds = {"engine": (perf_counter() - middle) / UPDATES, "enlu": (middle - start) / UPDATES}
    if list(map(sorted, levels.fronts())) != engine_fronts():
        raise AssertionError("the engine and the textbook's ENLU end with different fronts")

    for method, sort in SORTS.items():
        if method != "enlu" and n <= LARGEST_SORT:
            dominance, repeats = Points(points[: n + 1]), max(1, 1000 // n)
            start = perf_counter()
            for _ in range(repeats):
                sort(dominance)
            seconds[method] = (perf_counter() - start) / repeats
    return seconds
