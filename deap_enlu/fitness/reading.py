"""Read any fitness, or say what is wrong with it."""

import copy
from collections.abc import Sized
from typing import Any

from deap import base

from deap_enlu.fitness.constraints import violation_of
from deap_enlu.fitness.reals import InvalidFitness, exact, quotient
from deap_enlu.fitness.snapshot import FitnessSnapshot, Individual, Number, Shape


def _deaps_own(name: str) -> tuple[Any, ...]:
    """That method or property of DEAP's two fitness classes.

    Where a script has put its own code in its place, the entry is an object that equals nothing.
    """
    found = []
    for attribute in getattr(base.Fitness, name), getattr(base.ConstrainedFitness, name):
        home = getattr(getattr(attribute, "fget", attribute), "__globals__", None)
        found.append(attribute if home is vars(base) else object())
    return tuple(found)


PARETO_RELATIONS = _deaps_own("dominates")
STANDARD_VALUES = _deaps_own("values")


def read(
    individual: Individual, position: int | None = None, shape: Shape | None = None
) -> FitnessSnapshot:
    """Read an individual's fitness, or raise a `ValueError` that says what is wrong with it.

    `position` is for the message. `shape` is that of the individuals it is to be compared with.
    """
    try:
        snapshot = _read(individual)
        if shape is not None and snapshot.shape != shape:
            raise InvalidFitness(_mismatch(snapshot.shape, shape))
    except InvalidFitness as error:
        who = "the individual" if position is None else f"the individual at position {position}"
        raise ValueError(f"{who} {error}") from None
    return snapshot


def _read(individual: Individual) -> FitnessSnapshot:
    fitness: Any = getattr(individual, "fitness", None)
    wvalues: Any = getattr(fitness, "wvalues", None)
    if wvalues is None or not hasattr(fitness, "weights"):
        raise InvalidFitness(f"(of type {type(individual).__name__}) has no DEAP fitness")
    kind, weights = type(fitness), fitness.weights
    custom_dominance = None if getattr(kind, "dominates", None) in PARETO_RELATIONS else fitness
    violation = violation_of(fitness)
    if len(wvalues) == 0 and violation is None:
        raise InvalidFitness("has no fitness values: evaluate it first")

    # A class with `values` of its own need have no weight for each: they may be endless, or absent.
    derived = isinstance(weights, Sized) and getattr(kind, "values", None) in STANDARD_VALUES
    if derived or (isinstance(weights, Sized) and len(wvalues) in (0, len(weights))):
        shape = tuple([bool(weight != 0) for weight in weights])
    else:
        shape = (True,) * len(wvalues)
    if not any(shape):
        raise InvalidFitness("has no objective with a weight other than zero")
    if len(wvalues) not in (0, len(shape)):
        raise InvalidFitness(f"has {len(wvalues)} objective values for {len(shape)} weights")

    costs: list[Number] = []
    values: list[Number] = []
    if len(wvalues) and (violation is None or custom_dominance is not None):
        given = weights if derived else fitness.values
        if len(given) < len(shape):
            raise InvalidFitness(f"has {len(given)} values for {len(shape)} weighted values")
        for objective, counts in enumerate(shape):
            if counts:
                gain, other, place = wvalues[objective], given[objective], f"objective {objective}"
                costs.append(-exact(gain, place))
                values.append(quotient(gain, other, place) if derived else exact(other, place))
    custom_dominance = None if custom_dominance is None else copy.copy(custom_dominance)
    return FitnessSnapshot(tuple(costs), tuple(values), violation, custom_dominance, shape, fitness)


def _mismatch(found: Shape, expected: Shape) -> str:
    if len(found) != len(expected):
        return f"has {len(found)} objectives, but the others have {len(expected)}"
    return "has zero weights on other objectives than the others have"
