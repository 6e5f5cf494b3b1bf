"""Where the time of a steady-state step goes, in an ordinary DEAP script on DTLZ2 (Figure 1).

Run r is evolved for r generations, and its next steps are timed. DEAP's sort takes seconds per step
at N = 2,000, so the slower a method is, the fewer of those steps it is timed on.
"""

import copy
import random
from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from deap import base, benchmarks, tools

from ..archive import IncrementalFronts
from ..textbook import SORTS, Levels, Points
from ..tournament import selTournamentCrowded
from .native import Nsga2
from .seeds import seed_of

STEPS = {"deap": 1, "fnds": 3, "enlu": 50, "engine": 50}


class _Individual(list):
    fitness: Any


class _Step(NamedTuple):
    child: _Individual
    evicted: _Individual


def measure(n: int, m: int, run: int) -> dict[str, dict[str, float]]:
    """For each method, the seconds per step spent on breeding, sorting and crowding."""
    seed = seed_of("sort_share", n, m, run)
    nsga2 = Nsga2(2, m, n, seed)
    nsga2.steps(run * n)
    fitness_class = type("Fitness", (base.Fitness,), {"weights": (-1.0,) * m})
    population = [_Individual(x) for x in nsga2.variables().tolist()]
    for individual, values in zip(population, nsga2.objectives().tolist(), strict=True):
        individual.fitness = fitness_class(tuple(values))

    state = random.getstate()
    random.seed(seed)
    try:
        steps, breeding, engine = _run_on_engine(population, m)
    finally:
        random.setstate(state)
    merged = _merged_populations(population, steps[: STEPS["fnds"]])
    arrays = list(map(_objectives, merged))
    last_fronts = [
        [members[i] for i in SORTS["ens-bs"](Points(array))[-1]]
        for members, array in zip(merged, arrays, strict=True)
    ]
    crowding = _mean_time(tools.emo.assignCrowdingDist, last_fronts)
    sorting = {
        "deap": _mean_time(
            lambda each: tools.sortNondominated(each, n + 1), merged[: STEPS["deap"]]
        ),
        "fnds": _mean_time(lambda each: SORTS["fnds"](Points(each)), arrays),
        "enlu": _replay_on_textbook(population, steps),
        "engine": engine,
    }
    return {
        method: {
            "steps": STEPS[method],
            "breed_seconds": breeding,
            "sort_seconds": seconds,
            "crowding_seconds": 0.0 if method == "engine" else crowding,  # its step includes that
        }
        for method, seconds in sorting.items()
    }


def _run_on_engine(population: list[_Individual], m: int) -> tuple[list[_Step], float, float]:
    """The steps made, and the mean seconds of breeding and of `IncrementalFronts.step`."""
    archive = IncrementalFronts(population)
    steps, breeding, selecting = [], 0.0, 0.0
    for _ in range(STEPS["engine"]):
        start = perf_counter()
        child, other = map(copy.deepcopy, selTournamentCrowded(archive, 2))
        tools.cxSimulatedBinaryBounded(child, other, 30, 0.0, 1.0)
        tools.mutPolynomialBounded(child, 20, 0.0, 1.0, 1 / len(child))
        child.fitness.values = benchmarks.dtlz2(child, m)
        bred = perf_counter()
        evicted = archive.step(child)
        selecting += perf_counter() - bred
        breeding += bred - start
        steps.append(_Step(child, evicted))
    return steps, breeding / len(steps), selecting / len(steps)


def _merged_populations(population: list[_Individual], steps: list[_Step]) -> list[list[Any]]:
    """The N + 1 individuals that a baseline has to sort in each step."""
    merged = []
    for child, evicted in steps:
        merged.append([*population, child])
        population = [individual for individual in merged[-1] if individual is not evicted]
    return merged


def _replay_on_textbook(population: list[_Individual], steps: list[_Step]) -> float:
    everybody = population + [step.child for step in steps]
    row = {id(individual): i for i, individual in enumerate(everybody)}
    points = _objectives(everybody)
    levels = Levels(Points(points), SORTS["ens-bs"](Points(points[: len(population)])))

    def update(step: _Step) -> None:
        levels.insert(row[id(step.child)])
        levels.remove(row[id(step.evicted)])

    return _mean_time(update, steps)


def _objectives(individuals: list[_Individual]) -> Any:
    return np.array([individual.fitness.values for individual in individuals])


def _mean_time(function: Callable[[Any], object], arguments: list[Any]) -> float:
    start = perf_counter()
    for argument in arguments:
        function(argument)
    return (perf_counter() - start) / len(arguments)
