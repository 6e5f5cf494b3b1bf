"""DEAP individuals with any number of objectives."""

from functools import cache

import numpy as np
from deap import base, creator
from numpy.typing import NDArray

from deap_enlu.fitness import Individual


def individual_class(m: int) -> type:
    """A list of genes with a fitness of m objectives to minimise."""
    return weighted_class(*[-1.0] * m)


@cache
def weighted_class(*weights: float) -> type:
    """A list of genes with a fitness of these weights, each 1 or -1, as `deap.creator` makes it."""
    name = "Experiment" + "".join("Max" if weight > 0 else "Min" for weight in weights)
    creator.create(f"{name}Fitness", base.Fitness, weights=tuple(map(float, weights)))
    creator.create(name, list, fitness=getattr(creator, f"{name}Fitness"))
    return getattr(creator, name)


def individuals(points: NDArray[np.float64]) -> list[Individual]:
    """An individual without genes for each row of objective values.

    >>> individuals(np.eye(2))[1].fitness.values
    (0.0, 1.0)
    """
    kind = individual_class(points.shape[1])
    population = [kind() for _ in points]
    for individual, values in zip(population, points.tolist(), strict=True):
        individual.fitness.values = values
    return population
