"""Whether a fitness is infeasible, and by how much."""

import copy
import weakref
from contextlib import suppress
from typing import Any

import numpy as np
from deap import base

from deap_enlu.fitness.reals import InvalidFitness, exact
from deap_enlu.fitness.snapshot import to_float


def violation_of(fitness: Any) -> float | None:
    """The sum of the breaches of a `ConstrainedFitness`, if it has any. Slack offsets none."""
    if not isinstance(fitness, base.ConstrainedFitness):
        return None
    parts, wvalues = getattr(fitness, "constraint_violation", None), fitness.wvalues
    marked = isinstance(wvalues, _Infeasible)
    if parts is None and marked and wvalues.owner() is not fitness:
        parts = fitness.constraint_violation = copy.copy(wvalues.parts)
    breaches = [max(exact(part, "its constraint violations"), 0) for part in listed(parts)]
    total = to_float(sum(breaches))
    with suppress(AttributeError):  # a subclass may derive its wvalues
        if total and type(wvalues) in (tuple, _Infeasible) and wvalues:
            fitness.wvalues = marks = _Infeasible(wvalues)
            marks.parts, marks.owner = parts, weakref.ref(fitness)
        elif marked:
            fitness.wvalues = tuple(wvalues)
    return total or None


def listed(parts: Any) -> list[Any]:
    if parts is None:
        return []
    if isinstance(parts, np.ndarray):
        return list(parts.flat)
    if isinstance(parts, dict):
        return list(parts.values())
    if not np.iterable(parts):
        return [parts]
    if iter(parts) is parts:
        raise InvalidFitness("has an iterator as its constraint violations: give a list")
    return list(parts)


class _Infeasible(tuple[Any, ...]):
    """The `wvalues` of an infeasible fitness, which carry its violations along.

    DEAP's copy of a fitness shares this tuple and drops all else. So a clone that no operator
    touches would pass for feasible, and never be evaluated again. New values make a new tuple.
    """

    parts: Any
    owner: "weakref.ref[Any]"

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)  # a pickle has the violations, and must not need this class
