"""Read and check DEAP's fitness objects.

Everything else works on the `Score` that `read` returns. The engine reads tuples of ordinary
floats by itself, and hands whatever it is unsure of to `read`.
"""

import copy
import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from deap import base

Individual = Any
"""Any object with a DEAP `fitness`."""

Number = float | Fraction
"""A float, or a `Fraction` where a float would round."""

Shape = tuple[bool, ...]
"""For each objective, whether it counts: one with weight zero does not."""


def _deaps_own(function: Any) -> Any:
    """`function`, unless a script has patched its own over DEAP's."""
    return function if getattr(function, "__module__", None) == base.__name__ else None


PARETO_RELATIONS = (
    _deaps_own(base.Fitness.dominates),
    _deaps_own(base.ConstrainedFitness.dominates),
)
STANDARD_VALUES = (base.Fitness.values, base.ConstrainedFitness.values)


class NeedsTextbook(Exception):
    """Raised by the engine, before it changes anything, on a score that does not fit it."""


class Score(NamedTuple):
    """One reading of a fitness. Objectives with weight zero are left out."""

    costs: tuple[Number, ...]
    """The weighted objectives, all to be minimised. Empty if infeasible."""
    values: tuple[Number, ...]
    """The unweighted objectives, which crowding uses. Empty if infeasible."""
    violation: float | None
    """The sum of the constraint violations if infeasible, or else None."""
    judge: Any
    """A copy of the fitness if its class has its own `dominates`, or else None."""
    shape: Shape
    fitness: Any

    @property
    def fits_engine(self) -> bool:
        """Whether floats and Pareto dominance say all there is to say."""
        return self.judge is None and Fraction not in map(type, self.costs + self.values)

    @property
    def last(self) -> bool:
        """Whether all others dominate it: so it is with the infeasible, unless a judge decides."""
        return self.violation is not None and self.judge is None

    @property
    def plain(self) -> bool:
        """Whether it is feasible and fits the engine."""
        return self.violation is None and self.fits_engine


def read(individual: Individual, position: int | None = None, shape: Shape | None = None) -> Score:
    """Read an individual's fitness, or raise a `ValueError` that says what is wrong with it.

    `position` is for the message. `shape` is that of the individuals it is to be compared with.
    """
    try:
        score = _read(individual)
        if shape is not None and score.shape != shape:
            raise _Refused(_mismatch(score.shape, shape))
    except _Refused as refusal:
        who = "the individual" if position is None else f"the individual at position {position}"
        raise ValueError(f"{who} {refusal}") from None
    return score


def read_all(individuals: Iterable[Individual], shape: Shape | None = None) -> list[Score]:
    """Read individuals that are to be compared with one another."""
    scores = []
    for position, individual in enumerate(individuals):
        scores.append(read(individual, position, shape))
        shape = scores[-1].shape
    return scores


def dominates(a: Score, b: Score) -> bool:
    """Whether `a` dominates `b`."""
    if a.last or b.last:
        return not a.last
    if a.judge is None and b.judge is None:
        return a.costs != b.costs and all(x <= y for x, y in zip(a.costs, b.costs, strict=True))
    first = a.fitness if a.judge is None else a.judge
    return bool(first.dominates(b.fitness if b.judge is None else b.judge))


def deepcopy_whole(individual: Individual, memo: dict[int, Any]) -> Individual:
    """A deep copy with all of the fitness. DEAP's own has only the values, and no violation."""
    twin = copy.deepcopy(individual, memo)
    vars(twin.fitness).update(copy.deepcopy(vars(individual.fitness), memo))
    return twin


def judge_state(score: Score) -> dict[str, Any] | None:
    """The attributes of a score's judge. Unlike the judge itself, they survive a deep copy."""
    return None if score.judge is None else dict(vars(score.judge))


def restore_judge(state: dict[str, Any] | None, fitness: Any) -> Any:
    """The judge with those attributes, of the same class as `fitness`."""
    if state is None:
        return None
    judge = copy.copy(fitness)
    vars(judge).update(state)
    return judge


def to_float(number: Number) -> float:
    """The nearest float, which may be infinite."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


class _Refused(Exception):
    """What is wrong with an individual, as the rest of a sentence about it."""


def _read(individual: Individual) -> Score:
    fitness: Any = getattr(individual, "fitness", None)
    wvalues: Any = getattr(fitness, "wvalues", None)
    weights: Any = getattr(fitness, "weights", None)
    if wvalues is None or weights is None:
        raise _Refused(f"(of type {type(individual).__name__}) has no DEAP fitness")
    shape = tuple([bool(weight != 0) for weight in weights])
    if not any(shape):
        raise _Refused("has no objective with a weight other than zero")
    kind = type(fitness)
    judge = None if getattr(kind, "dominates", None) in PARETO_RELATIONS else copy.copy(fitness)
    if len(wvalues) == 0:
        return Score((), (), _violation(fitness), judge, shape, fitness)
    if len(wvalues) != len(shape):
        raise _Refused(f"has {len(wvalues)} objective values for {len(shape)} weights")

    own_values = None if getattr(kind, "values", None) in STANDARD_VALUES else fitness.values
    costs: list[Number] = []
    values: list[Number] = []
    for objective, gain in enumerate(wvalues):
        if not shape[objective]:
            continue
        weight = weights[objective]
        if own_values is None and type(gain) is float and type(weight) is float:
            value = gain / weight
            if value == value:
                costs.append(-gain)
                values.append(value)
                continue
        place = f"objective {objective}"
        costs.append(-_number(gain, place))
        raw = _unweighted(gain, weight, place) if own_values is None else own_values[objective]
        values.append(_number(raw, place))
    return Score(tuple(costs), tuple(values), None, judge, shape, fitness)


def _unweighted(gain: Any, weight: Any, place: str) -> Any:
    """`gain / weight` as DEAP has it, without its overflow on huge integers."""
    if not isinstance(gain, int | Fraction):
        gain = _number(gain, place)
    if not isinstance(weight, int | Fraction):
        weight = _number(weight, f"the weight of {place}")
    try:
        return gain / weight
    except OverflowError:
        return Fraction(gain) / Fraction(weight)


def _number(value: Any, place: str) -> Number:
    """`value` as a float, or as a `Fraction` if no float equals it."""
    if isinstance(value, np.ndarray):
        if value.size != 1:
            raise _Refused(f"has an array of {value.size} values, not one number, in {place}")
        value = value.flat[0]
    if isinstance(value, numbers.Integral | np.bool_):
        value = int(value)
    if not isinstance(value, numbers.Real | Decimal):
        # DEAP has multiplied it by the weight, which may have emptied or repeated a text.
        kind = "text" if isinstance(value, str | bytes) else "a value"
        raise _Refused(f"has {kind} of type {type(value).__name__}, not a number, in {place}")
    number: Any = value
    rounded = to_float(number)
    if rounded != rounded:
        raise _Refused(f"has NaN in {place}")
    return rounded if rounded == number else Fraction(*number.as_integer_ratio())


def _violation(fitness: Any) -> float:
    """The violation of a fitness without values. As in DEAP, only such a one is infeasible."""
    parts = getattr(fitness, "constraint_violation", None)
    if isinstance(fitness, base.ConstrainedFitness) and parts is not None:
        parts = parts if np.iterable(parts) else [parts]
        total = to_float(sum(_number(part, "its constraint violations") for part in parts))
        if total > 0:
            return total
    raise _Refused("has no fitness values: evaluate it first")


def _mismatch(found: Shape, expected: Shape) -> str:
    if len(found) != len(expected):
        return f"has {len(found)} objectives, but the others have {len(expected)}"
    return "has zero weights on other objectives than the others have"
