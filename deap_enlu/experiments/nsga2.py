"""The paper's NSGA-II on DTLZ1 to DTLZ4: DEAP's individuals and operators, our selection."""

import random
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from deap import base, tools
from numpy.typing import NDArray

from deap_enlu import IncrementalFronts, accelerate, selSteadyNSGA2, selTournamentCrowded
from deap_enlu.experiments.individuals import individual_class
from deap_enlu.experiments.native import dtlz
from deap_enlu.fitness import Individual

PROBLEMS = {"DTLZ1": 1, "DTLZ2": 2, "DTLZ3": 3, "DTLZ4": 4}


class History:
    """The insertions and removals of a run. Individuals are numbered in order of arrival."""

    def __init__(self, m: int) -> None:
        self.leavers: list[int] = []
        self._m = m
        self._weighted = array("d")
        self._numbers: dict[int, int] = {}  # of the members, by identity

    def arrive(self, individual: Individual) -> Individual:
        self._numbers[id(individual)] = len(self._numbers) + len(self.leavers)
        self._weighted.fromlist([*individual.fitness.wvalues])
        return individual

    def leave(self, individual: Individual) -> None:
        self.leavers.append(self._numbers.pop(id(individual)))

    def values(self) -> NDArray[np.float64]:
        """The objective values, a row for each number."""
        return -np.array(self._weighted).reshape(-1, self._m)


def check_problem(problem: str, m: int) -> None:
    """Raise a ValueError unless there is such a problem."""
    if problem not in PROBLEMS:
        raise ValueError(f"problem must be one of {', '.join(PROBLEMS)}, not {problem!r}")
    if m < 2:
        raise ValueError(f"{problem} needs at least 2 objectives, not {m}")


def make_toolbox(problem: str, m: int) -> base.Toolbox:
    """The paper's operators on a problem, as ``individual``, ``mate``, ``mutate``, ``evaluate``."""
    check_problem(problem, m)
    genes = m + (4 if problem == "DTLZ1" else 9)
    toolbox = base.Toolbox()
    toolbox.register("individual", tools.initRepeat, individual_class(m), random.random, genes)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=30, low=0.0, up=1.0)
    toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0.0, up=1.0, indpb=1 / genes)
    toolbox.register("evaluate", dtlz, PROBLEMS[problem], m=m)
    accelerate(toolbox)
    return toolbox


def first_population(toolbox: base.Toolbox, n: int) -> list[Individual]:
    """Uniform random individuals, evaluated."""
    population = [toolbox.individual() for _ in range(n)]
    for individual in population:
        individual.fitness.values = toolbox.evaluate(individual)
    return population


def breed(toolbox: base.Toolbox, population: Sequence[Individual]) -> Individual:
    """One evaluated child of the winners of two tournaments."""
    first, second = selTournamentCrowded(population, 2)
    child, _ = toolbox.mate(toolbox.clone(first), toolbox.clone(second))
    toolbox.mutate(child)
    child.fitness.values = toolbox.evaluate(child)
    return child


def offspring(toolbox: base.Toolbox, population: Sequence[Individual]) -> list[Individual]:
    """As many evaluated children as there are members, two from each pair of winners."""
    n = len(population)
    children = list(map(toolbox.clone, selTournamentCrowded(population, n + n % 2)))
    for first, second in zip(children[::2], children[1::2], strict=True):
        toolbox.mate(first, second)
    del children[n:]
    for child in children:
        toolbox.mutate(child)
        child.fitness.values = toolbox.evaluate(child)
    return children


def steady(problem: str, m: int, n: int, generations: int, seed: int) -> History:
    """Algorithm 4. A generation is n steps."""
    toolbox, history = make_toolbox(problem, m), History(m)
    with seeded(seed):
        archive = IncrementalFronts(map(history.arrive, first_population(toolbox, n)))
        for _ in range(generations * n):
            history.leave(archive.step(history.arrive(breed(toolbox, archive))))
    return history


def generational(problem: str, m: int, n: int, generations: int, seed: int) -> History:
    """Algorithm 5, which drops one member at a time from the parents and their n offspring."""
    toolbox, history = make_toolbox(problem, m), History(m)
    with seeded(seed):
        population = selSteadyNSGA2(map(history.arrive, first_population(toolbox, n)), n)
        for _ in range(generations):
            merged = [*population, *map(history.arrive, offspring(toolbox, population))]
            population = selSteadyNSGA2(merged, n)
            staying = set(map(id, population))
            for individual in merged:
                if id(individual) not in staying:
                    history.leave(individual)
    return history


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the `random` module, and give the caller's state back afterwards."""
    state = random.getstate()
    random.seed(seed)
    try:
        yield
    finally:
        random.setstate(state)
