"""A reading of a fitness, and dominance between two."""

import math
import operator
from fractions import Fraction
from typing import Any, NamedTuple

Individual = Any
"""Any object with a DEAP `fitness`."""

Number = float | Fraction
"""A float, or a `Fraction` where a float would round."""

Shape = tuple[bool, ...]
"""For each objective, whether it counts: one with weight zero does not."""


class NeedsFallback(Exception):
    """Raised by the engine, before it changes anything, on a snapshot that does not fit it."""


class FitnessSnapshot(NamedTuple):
    """One reading of a fitness. Objectives with weight zero are left out."""

    costs: tuple[Number, ...]
    """The weighted objectives, to be minimised. Empty if infeasible, unless dominance is custom."""
    values: tuple[Number, ...]
    """The unweighted objectives, which crowding uses. Empty if `costs` is."""
    violation: float | None
    """The sum of the positive constraint violations if infeasible, or else None."""
    custom_dominance: Any
    """A copy of the fitness if its class has its own `dominates`, or else None."""
    shape: Shape
    fitness: Any

    @property
    def fits_engine(self) -> bool:
        """Whether it holds only floats, and its dominance is the usual one."""
        return self.custom_dominance is None and Fraction not in map(type, self.costs + self.values)

    @property
    def ranks_last(self) -> bool:
        """Whether every feasible fitness dominates it, as DEAP has it for the infeasible."""
        return self.violation is not None and self.custom_dominance is None

    @property
    def plain(self) -> bool:
        """Whether it is feasible and fits the engine."""
        return self.violation is None and self.fits_engine


def dominates(a: FitnessSnapshot, b: FitnessSnapshot) -> bool:
    """Whether `a` dominates `b`."""
    if a.custom_dominance is None and b.custom_dominance is None and a.costs and b.costs:
        return all(map(operator.le, a.costs, b.costs)) and a.costs != b.costs
    if a.ranks_last or b.ranks_last:
        return not a.ranks_last
    first = a.fitness if a.custom_dominance is None else a.custom_dominance
    return bool(first.dominates(b.fitness if b.custom_dominance is None else b.custom_dominance))


def beats(a: FitnessSnapshot, b: FitnessSnapshot) -> bool:
    """Whether `a` dominates `b`, or is the nearer to feasible of two in the last front."""
    if a.violation and b.violation and a.ranks_last and b.ranks_last:
        return a.violation < b.violation
    return dominates(a, b)


def to_float(number: Number) -> float:
    """The nearest float, which may be infinite."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf
