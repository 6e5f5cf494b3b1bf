"""Where the CPU time of a steady-state step goes, in a plain DEAP script on DTLZ2 (Figure 1).

Run r is evolved for r generations, and its next steps are timed. The points of a curve are timed
in turn, in shuffled order, so that a drift of the machine's speed cannot pass for a trend.
"""

import copy
import random
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from deap import benchmarks, tools

from deap_enlu import IncrementalFronts, selTournamentCrowded, sortNondominated
from deap_enlu.experiments import nsga2
from deap_enlu.fitness import Individual
from deap_enlu.textbook import SORTS, Levels, Points

# The slower a method is, the fewer steps it is timed on. DEAP's sort takes seconds in the largest
# populations, so above DEAP_EVERY_RUN members it is timed in every tenth run only.
STEPS = {"deap": 1, "fnds": 3, "enlu": 50, "engine": 50}
DEAP_EVERY_RUN = 500

# Windows counts CPU time in steps of 16 ms, which is longer than most of what is timed here.
process_time = time.perf_counter if sys.platform == "win32" else time.process_time


class _Step(NamedTuple):
    child: Individual
    merged: list[Individual]  # the N + 1 individuals that a baseline has to sort
    evicted: Individual


def sweep(sizes: Sequence[int], objectives: Sequence[int], run: int) -> dict[str, Any]:
    """One run of a curve: a row for each population size, number of objectives and method."""
    rows = []
    with nsga2.seeded(run):
        populations = {(n, m): _evolved(n, m, run) for n in sizes for m in objectives}
        for n, m in random.sample(list(populations), len(populations)):
            with_deap = n <= DEAP_EVERY_RUN or run % 10 == 0
            for method, times in _measure(populations[n, m], m, with_deap).items():
                rows.append({"n": n, "m": m, "run": run, "method": method} | times)
    return {"rows": sorted(rows, key=lambda row: (row["n"], row["m"]))}


def _evolved(n: int, m: int, generations: int) -> list[Individual]:
    toolbox = nsga2.make_toolbox("DTLZ2", m)
    archive = IncrementalFronts(nsga2.first_population(toolbox, n))
    for _ in range(generations * n):
        archive.step(nsga2.breed(toolbox, archive))
    return list(archive)


def _measure(population: list[Individual], m: int, with_deap: bool) -> dict[str, dict[str, Any]]:
    """For each method, the seconds per step spent on breeding, sorting and crowding."""
    steps, breeding = _make_steps(population, m)
    merged = [step.merged for step in steps[: STEPS["fnds"]]]
    arrays = list(map(_objectives, merged))
    last_fronts = [
        [members[i] for i in SORTS["ens-bs"](Points(array))[-1]]
        for members, array in zip(merged, arrays, strict=True)
    ]
    crowding = _mean_time(tools.emo.assignCrowdingDist, last_fronts)
    sorting = {}
    if with_deap:
        sorting["deap"] = _mean_time(
            lambda each: tools.sortNondominated(each, len(each)), merged[: STEPS["deap"]]
        )
    sorting["fnds"] = _mean_time(lambda each: sortNondominated(each, len(each), nd="fnds"), merged)
    sorting["enlu"] = _replay_on_textbook(population, steps)
    sorting["engine"] = _mean_time(IncrementalFronts(population).step, [s.child for s in steps])
    return {
        method: {
            "steps": STEPS[method],
            "breed_seconds": breeding,
            "sort_seconds": seconds,
            "crowding_seconds": 0.0 if method == "engine" else crowding,  # its step includes that
        }
        for method, seconds in sorting.items()
    }


def _make_steps(population: list[Individual], m: int) -> tuple[list[_Step], float]:
    """The next steps, and the mean seconds that DEAP's own operators take to breed a child."""
    archive = IncrementalFronts(population)
    steps, breeding = [], 0.0
    for _ in range(STEPS["engine"]):
        start = process_time()
        child, other = map(copy.deepcopy, selTournamentCrowded(archive, 2))
        tools.cxSimulatedBinaryBounded(child, other, 30, 0.0, 1.0)
        tools.mutPolynomialBounded(child, 20, 0.0, 1.0, 1 / len(child))
        child.fitness.values = benchmarks.dtlz2(child, m)
        breeding += process_time() - start
        steps.append(_Step(child, [*archive, child], archive.step(child)))
    return steps, breeding / len(steps)


def _replay_on_textbook(population: list[Individual], steps: list[_Step]) -> float:
    everybody = population + [step.child for step in steps]
    row = {id(individual): i for i, individual in enumerate(everybody)}
    points = _objectives(everybody)
    levels = Levels(Points(points), SORTS["ens-bs"](Points(points[: len(population)])))

    def update(step: _Step) -> None:
        levels.insert(row[id(step.child)])
        levels.remove(row[id(step.evicted)])

    return _mean_time(update, steps)


def _objectives(individuals: list[Individual]) -> Any:
    return np.array([individual.fitness.values for individual in individuals])


def _mean_time(function: Callable[[Any], object], arguments: list[Any]) -> float:
    start = process_time()
    for argument in arguments:
        function(argument)
    return (process_time() - start) / len(arguments)
