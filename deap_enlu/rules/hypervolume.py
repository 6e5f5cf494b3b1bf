"""The rule behind ``worst="hypervolume"``: the selection of SMS-EMOA, on moocore."""

import sys

import moocore
import numpy as np

from ..fitness import Shape
from ..ranking.interfaces import Array, Ranking
from .base import Rule

_LARGEST = sys.float_info.max
_MAX_OBJECTIVES = 31  # moocore's limit
_REFERENCE = 1.1  # in every objective, once the front fills the unit cube

# Contributions this close are a tie. Rounding must not decide, since it depends on the units.
_RELATIVE_TIE = 1e-9
_ABSOLUTE_TIE = 1e-14

_SQUEEZED = 1e-6  # of an objective's range; if most members lie within it, the rest are penalised


class HypervolumeRule(Rule):
    """The member of the last front that adds the least hypervolume leaves."""

    def check(self, shape: Shape, size: int | None) -> None:
        if size is not None:
            check_objectives(sum(shape))

    def worst(self, ranking: Ranking) -> int:
        front, costs = ranking.last_front()
        return ranking.most_crowded() if costs is None else front[least_contributor(costs)]


def check_objectives(count: int) -> None:
    if count > _MAX_OBJECTIVES:
        raise ValueError(
            f'worst="hypervolume" takes at most {_MAX_OBJECTIVES} objectives, '
            f'not {count}; use worst="crowding"'
        )


def least_contributor(costs: Array) -> int:
    """Return the row of a minimised front whose loss costs the least hypervolume.

    The front is scaled to the unit cube, so units do not matter, and the reference point is 1.1
    in every objective. The first row that is best in an objective is an extreme, and goes only
    when every row is one. On a tie the last row goes.

    >>> least_contributor(np.array([[0.0, 9.0], [4.0, 4.0], [5.0, 3.9], [9.0, 0.0]]))
    2
    """
    # One objective per row: NumPy reduces along the last axis many times faster.
    objectives = _unit_cube(np.ascontiguousarray(costs.T))
    if len(objectives) == 0:
        return len(costs) - 1
    if len(objectives) == 1:
        return int(np.flatnonzero(objectives[0] == 1.0)[-1])
    check_objectives(len(objectives))

    contributions = moocore.hv_contributions(objectives.T, ref=np.full(len(objectives), _REFERENCE))
    extremes = objectives.argmin(axis=1)
    if len(set(extremes.tolist())) < len(costs):
        contributions[extremes] = np.inf
    least = max(contributions.min(), 0.0)
    return int(np.flatnonzero(contributions <= least * (1 + _RELATIVE_TIE) + _ABSOLUTE_TIE)[-1])


def _unit_cube(objectives: Array) -> Array:
    """Scale each objective to [0, 1], and leave out the constant ones."""
    low, high = objectives.min(axis=1), objectives.max(axis=1)
    if low.min() < -_LARGEST / 2 or high.max() > _LARGEST / 2:
        objectives = np.array([_tamed(objective) for objective in objectives])
        low, high = objectives.min(axis=1), objectives.max(axis=1)
    varies = low < high
    unit = (objectives[varies] - low[varies, None]) / (high - low)[varies, None]
    for row in np.flatnonzero(2 * (unit < _SQUEEZED).sum(axis=1) > unit.shape[1]):
        unit[row] = _unsqueezed(unit[row])
    return unit


def _unsqueezed(objective: Array) -> Array:
    """Give the lower half of the range to the majority that a large finite penalty has squeezed."""
    squeezed = objective < _SQUEEZED
    top = objective[squeezed].max()
    if top == 0:
        return objective
    return np.where(squeezed, np.minimum(objective, top) / top, 1.5 + objective / 2) / 2


def _tamed(objective: Array) -> Array:
    """Scale the ordinary values to [0, 1], and set penalties one unit apart beyond them.

    A penalty is ±inf or the largest float. At face value it would squeeze the others into a point.
    """
    tamed = np.zeros_like(objective)
    ordinary = np.abs(objective) < _LARGEST
    halves = objective[ordinary] / 2  # so that the range cannot overflow
    if len(halves) and halves.min() < halves.max():
        tamed[ordinary] = (halves - halves.min()) / (halves.max() - halves.min())
    for steps, penalty in enumerate(np.unique(objective[objective >= _LARGEST]), 1):
        tamed[objective == penalty] = 1 + steps
    for steps, penalty in enumerate(np.unique(-objective[objective <= -_LARGEST]), 1):
        tamed[objective == -penalty] = -steps
    return tamed
