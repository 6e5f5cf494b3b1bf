"""Random populations whose fitnesses hold anything that DEAP accepts."""

import math
from fractions import Fraction
from types import MethodType

import numpy as np
from deap import base, creator


def now_and_then(*odd):
    return lambda rng: rng.choice(odd) if rng.random() < 0.12 else rng.random()


NUMBERS = {
    "floats": lambda rng: rng.random(),
    "ties": lambda rng: rng.choice([0.0, -0.0, 1, 2, 2.0, 3, True]),
    "float64": lambda rng: rng.choice([np.float64, np.float64, float])(rng.randrange(9) / 7),
    "float32": lambda rng: np.float32(rng.randrange(30) / 7),
    "float32 among floats": lambda rng: rng.choice([np.float32, float])(rng.randrange(4) / 10),
    "large integers": lambda rng: rng.choice([int, np.int64])(2**53 + rng.randrange(-3, 4)),
    "fractions": lambda rng: Fraction(rng.randrange(9), 3),
    "infinite": now_and_then(math.inf, math.inf, -math.inf, np.float64("inf")),
    "extreme": now_and_then(1.7e308, -1.7e308, 5e-324, 1e-310, 1e200),
    "NaN": now_and_then(math.nan, np.float64("nan")),
}


class Lenient(base.Fitness):
    def dominates(self, other):
        return sum(self.wvalues) > sum(other.wvalues) + 0.2


class Hashable(base.ConstrainedFitness):
    __hash__ = object.__hash__


class Doubled(base.Fitness):
    values = property(lambda self: tuple(2 * w for w in self.wvalues), base.Fitness.setValues)


FITNESSES = [*[base.Fitness] * 8, Lenient, Hashable, base.ConstrainedFitness, Doubled]


class Numbered(list):
    """An individual whose only gene is its position."""


def random_population(rng, numbers, parent=None):
    m, size = rng.choice([1, 2, 2, 2, 3, 3, 5]), rng.choice([1, 2, 3, 8, 12, 24, 40])
    weights = tuple(rng.choice([-1.0, -1.0, 1.0, -1, 0.3]) for _ in range(m))
    parent = parent or rng.choice(FITNESSES)
    fitness = creator.MetaCreator("Fitness", parent, {"weights": weights})
    unevaluated, on_a_line = rng.choice([*[0] * 10, 0.2, 1]), m > 1 and rng.random() < 0.3
    by_instance = parent is Lenient and rng.random() < 0.5
    if by_instance:
        fitness.dominates = base.Fitness.dominates
    population = [Numbered([position]) for position in range(size)]
    for individual in population:
        individual.fitness = fitness()
        values = [NUMBERS[numbers](rng) for _ in range(m)]
        if on_a_line and numbers != "large integers":  # so that the first front is large
            values[1] = -values[0] if weights[0] * weights[1] > 0 else values[0]
        if by_instance:
            individual.fitness.dominates = MethodType(Lenient.dominates, individual.fitness)
        if rng.random() >= unevaluated:
            individual.fitness.values = values
        if issubclass(parent, base.ConstrainedFitness) and rng.random() < 0.1:
            if rng.random() < 0.5:
                del individual.fitness.values
            individual.fitness.constraint_violation = (rng.random(),)
    return population + rng.sample(population, rng.randrange(2))


def attributes(population):
    """With their types, which NumPy 1 does not print."""
    return [[(k, type(v), v) for k, v in vars(each.fitness).items()] for each in population]
