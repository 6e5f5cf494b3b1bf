"""From what ``evaluate`` returned to a fitness."""

from __future__ import annotations

import math
import operator
import reprlib
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from deap import base

from deap_enlu.fitness import read, to_float
from deap_enlu.fitness.constraints import listed
from deap_enlu.fitness.reading import STANDARD_VALUES

_SCALARS = frozenset([float, int, np.float64])
_NO_VALUES = (str, bytes, bytearray, Mapping, Set)  # though one can iterate over them


def weights_of(individual: Any) -> tuple[Any, ...]:
    """Return the weights, or none if they are endless, as `itertools.repeat(-1)` is."""
    weights = individual.fitness.weights
    return tuple(weights) if isinstance(weights, Collection) else ()


def values_of(individual: Any) -> tuple[Any, ...]:
    """Return the values of a fitness, with NaN for any that a weight of zero has wiped out."""
    fitness = individual.fitness
    try:
        return tuple(fitness.values) if fitness.valid else ()
    except ZeroDivisionError:
        pairs = zip(fitness.wvalues, fitness.weights, strict=True)
        return tuple([value / weight if weight else math.nan for value, weight in pairs])


def is_constrained(individual: Any) -> bool:
    return isinstance(individual.fitness, base.ConstrainedFitness)


def is_feasible(individual: Any) -> bool:
    return read(individual).violation is None


def is_evaluated(individual: Any) -> bool:
    """Tell whether an individual has values, or is known to be infeasible."""
    if individual.fitness.valid:
        return True
    try:
        return is_constrained(individual) and not is_feasible(individual)
    except ValueError:
        return False


def forget_fitness(individual: Any) -> None:
    fitness = individual.fitness
    del fitness.values
    if isinstance(fitness, base.ConstrainedFitness):  # a subclass's own `values` may not see to it
        fitness.constraint_violation = None


class Assigner:
    """Gives the individuals of one run their values, and takes them away."""

    def __init__(self, example: Any) -> None:
        self.members: Sequence[Any] = ()  # which a newcomer's objectives must match
        self._count = len(weights_of(example))
        self._may_ignore_violation = not is_constrained(example)
        kind = type(example.fitness)
        usual = not is_constrained(example) and kind.values in STANDARD_VALUES
        self._usual_class = kind if usual else None  # whose `values` only stores `wvalues`

    def forget(self, individual: Any) -> None:
        fitness = individual.fitness
        if type(fitness) is self._usual_class:
            fitness.wvalues = ()
        else:
            forget_fitness(individual)

    def assign(self, individual: Any, values: Any) -> tuple[Any, ...]:
        """Return the values as they were assigned, or raise and leave it unevaluated."""
        fitness = individual.fitness
        if type(values) is list:
            values = tuple(values)
        try:
            if not (type(values) is tuple and self._assign_usual(fitness, values)):
                values = _as_tuple(values)
                if values and len(values) == self._count:
                    fitness.values = values
                    read(individual)
                else:
                    self._assign_unusual(individual, values)
        except Exception:
            forget_fitness(individual)
            raise
        if self._may_ignore_violation and hasattr(fitness, "constraint_violation"):
            self._warn(fitness)
        return values

    def outputs(self, individual: Any) -> dict[str, tuple[float, ...]]:
        """Return by name the numbers that a second evaluation must give again."""
        outputs = {"the values": tuple(map(to_float, values_of(individual)))}
        if is_constrained(individual):
            parts = listed(individual.fitness.constraint_violation)  # their slack tells too
            outputs["the violation"] = (read(individual).violation or 0.0,)
            if any(parts):
                outputs["the constraints"] = tuple(map(to_float, parts))
        return outputs

    def _assign_usual(self, fitness: Any, values: tuple[Any, ...]) -> bool:
        """Do what DEAP's setter does, but faster, if the values need no further check."""
        if type(fitness) is not self._usual_class or not 0 < len(values) == self._count:
            return False
        weights, weighted = fitness.weights, []
        for index in range(len(values)):
            value = values[index]
            if type(value) is not float and type(value) not in _SCALARS:
                return False
            gain = value * weights[index]
            if gain != gain:  # NaN
                return False
            # Cython's own product of a float and an integer can lose the sign of a zero.
            weighted.append(gain or operator.mul(value, weights[index]))
        fitness.wvalues = tuple(weighted)
        return True

    def _assign_unusual(self, individual: Any, values: tuple[Any, ...]) -> None:
        if values and not self._count:
            individual.fitness.values = values
        elif values or not is_evaluated(individual):  # the infeasible need no values
            hint = ""
            if self._may_ignore_violation and hasattr(individual.fitness, "constraint_violation"):
                hint = "; constraint_violation counts only on a base.ConstrainedFitness"
            raise ValueError(
                f"evaluate returned {len(values)} values for {self._count} weights{hint}"
            )
        read(individual, None, read(self.members[0]).shape if self.members else None)

    def _warn(self, fitness: Any) -> None:
        self._may_ignore_violation = False
        if type(fitness).dominates is base.Fitness.dominates:  # its own `dominates` may use it
            warnings.warn(
                f"constraint_violation is ignored on a {type(fitness).__name__}: "
                "derive the fitness from base.ConstrainedFitness",
                RuntimeWarning,
                stacklevel=2,
            )


def _as_tuple(values: Any) -> tuple[Any, ...]:
    if values is None:
        return ()
    if type(values) is tuple and _SCALARS.issuperset(map(type, values)):
        return values
    if len(getattr(values, "shape", ())) == 2:  # to iterate over a table would give its labels
        if 1 not in values.shape:
            raise ValueError(f"the values must be one row, not a table of shape {values.shape}")
        values = np.asarray(values).ravel()
    if not isinstance(values, Iterable) or isinstance(values, _NO_VALUES):
        raise ValueError(f"evaluate must return a tuple of numbers, not {reprlib.repr(values)}")
    return tuple([v.item() if isinstance(v, np.ndarray) and v.size == 1 else v for v in values])
