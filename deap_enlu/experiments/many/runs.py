"""One seeded run of a method on a problem. All methods get the same number of evaluations."""

import random
from collections.abc import Callable, Iterator

from deap import base

from deap_enlu import Directions, IncrementalFronts, selNSGA3WithMemory
from deap_enlu._arrays import Array
from deap_enlu.archive import parents
from deap_enlu.experiments.many.problems import Problem
from deap_enlu.experiments.nsga2 import first_population, seeded
from deap_enlu.fitness import Individual
from deap_enlu.ranking.arguments import check_choice
from deap_enlu.rules.worst import Worst

METHODS = ("auto", "crowding", "directions", "unnormalised", "nsga3", "pymoo")
Select = Callable[[list[Individual], int], list[Individual]]


def last_values(problem: Problem, method: str, seed: int) -> Array:
    """The objectives of the last population, in plain units."""
    check_choice("method", method, METHODS)
    if method == "pymoo":
        from deap_enlu.experiments.many import peer  # the others run without pymoo

        return peer.nsga3(
            peer.pymoo_problem(problem), problem.directions, problem.generations, seed
        )
    if method == "nsga3":
        members = generational(problem, selNSGA3WithMemory(problem.directions), seed)
    elif method in ("auto", "crowding"):
        members = steady(problem, method, seed)
    else:
        members = steady(problem, Directions(normalize=method == "directions"), seed)
    return problem.plain([each.fitness.values for each in members])


def steady(problem: Problem, worst: Worst, seed: int) -> list[Individual]:
    toolbox, n = problem.toolbox(), len(problem.directions)
    with seeded(seed):
        archive = IncrementalFronts(first_population(toolbox, n), worst=worst)
        for child in children(toolbox, archive, (problem.generations - 1) * n):
            archive.step(child)
    return list(archive)


def generational(problem: Problem, select: Select, seed: int) -> list[Individual]:
    toolbox, n = problem.toolbox(), len(problem.directions)
    with seeded(seed):
        population = select(first_population(toolbox, n), n)
        for _ in range(problem.generations - 1):
            population = select(population + offspring(toolbox, population), n)
    return population


def children(toolbox: base.Toolbox, archive: IncrementalFronts, count: int) -> Iterator[Individual]:
    """Evaluated children, each bred from the archive as it is then, as `eaSteadyState` does."""
    clone, mate, mutate, evaluate = toolbox.clone, toolbox.mate, toolbox.mutate, toolbox.evaluate
    for _ in range(count):
        mother, father = parents(archive)
        child, _ = mate(clone(mother), father[:])
        mutate(child)
        child.fitness.values = evaluate(child)
        yield child


def offspring(toolbox: base.Toolbox, population: list[Individual]) -> list[Individual]:
    """NSGA-III's: as many evaluated children as there are members, from random pairs."""
    n, mate, mutate, evaluate = len(population), toolbox.mate, toolbox.mutate, toolbox.evaluate
    clones = list(
        map(toolbox.clone, random.sample(population, n) + random.sample(population, n % 2))
    )
    for first, second in zip(clones[::2], clones[1::2], strict=True):
        mate(first, second)
    del clones[n:]
    for child in clones:
        mutate(child)
        child.fitness.values = evaluate(child)
    return clones
