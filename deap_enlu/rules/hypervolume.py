"""The rule behind ``worst="hypervolume"``: the selection of SMS-EMOA, on moocore."""

import sys
import time
import warnings
from functools import partial
from math import comb

import moocore
import numpy as np

from deap_enlu._arrays import Array
from deap_enlu._interruptible import interruptibly
from deap_enlu.fitness import Shape
from deap_enlu.ranking.interfaces import Ranking
from deap_enlu.rules.base import Rule

_LARGEST = sys.float_info.max
_MAX_OBJECTIVES = 31  # moocore's limit
_MAX_SECONDS = 30  # for one choice
_BRIEF_SECONDS = 0.02  # a longer calculation is made in a thread, so that Ctrl-C is heard
_MAX_SAMPLE_SECONDS = 1.0
_REFERENCE = 1.1  # in every objective, once the front fills the unit cube

# Contributions this close are a tie. Rounding must not decide, since it depends on the units.
_RELATIVE_TIE = 1e-9
_ABSOLUTE_TIE = 1e-14

_SQUEEZED = 1e-6  # of an objective's range; if most members lie within it, the rest are penalised


class HypervolumeRule(Rule):
    """The member of the last front that adds the least hypervolume leaves."""

    _quick_size = 0  # of the last front, if that took no longer than a sample may

    def check(self, shape: Shape, size: int | None) -> None:
        if size is None:
            return
        m = sum(shape)
        check_objectives(m)
        if _usual_seconds(size + 1, m) > _MAX_SECONDS:
            warnings.warn(
                f'worst="hypervolume" is likely too slow for {size} members in {m} objectives, and '
                'the run will end with an error if it is; worst="auto" is fast at any size',
                RuntimeWarning,
                stacklevel=5,
            )

    def worst(self, ranking: Ranking) -> int:
        front, costs = ranking.last_front()
        if costs is None:
            return ranking.most_crowded()
        start = time.perf_counter()
        row = least_contributor(costs, is_quick=len(front) == self._quick_size)
        self._quick_size = len(front) if time.perf_counter() - start < _MAX_SAMPLE_SECONDS else 0
        return front[row]


def check_objectives(count: int) -> None:
    if count > _MAX_OBJECTIVES:
        raise ValueError(
            f'worst="hypervolume" takes at most {_MAX_OBJECTIVES} objectives, '
            f'not {count}; use worst="auto"'
        )


def least_contributor(costs: Array, is_quick: bool = False) -> int:
    """Return the row of a minimised front whose loss costs the least hypervolume.

    The front is scaled to the unit cube, so units do not matter, and the reference point is 1.1
    in every objective. The first row that is best in an objective is an extreme, and goes only
    when every row is one. On a tie the last row goes. Unless the front `is_quick`, it first
    makes sure that the answer will come in time.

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
    if not is_quick:
        _check_duration(objectives)

    contributions, _ = _contributions(objectives)
    extremes = objectives.argmin(axis=1)
    if len(set(extremes.tolist())) < len(costs):
        contributions[extremes] = np.inf
    least = max(contributions.min(), 0.0)
    return int(np.flatnonzero(contributions <= least * (1 + _RELATIVE_TIE) + _ABSOLUTE_TIE)[-1])


def _contributions(objectives: Array) -> tuple[Array, float]:
    """Return each member's contribution, and the CPU seconds that they took."""
    if _usual_seconds(*objectives.T.shape) > _BRIEF_SECONDS:
        return interruptibly(partial(_timed_contributions, objectives))
    return _timed_contributions(objectives)


def _timed_contributions(objectives: Array) -> tuple[Array, float]:
    start = time.thread_time()
    found = moocore.hv_contributions(objectives.T, ref=np.full(len(objectives), _REFERENCE))
    return found, time.thread_time() - start


def _usual_seconds(size: int, m: int) -> float:
    """Roughly how long moocore takes for a front on a sphere, from timings in 4 to 20 objectives.

    It has fast methods for up to three objectives, and for up to twelve points.
    """
    if m <= 3 or size <= 12:
        return 0.0
    depth = max(m - 3, 2)
    return 1e-8 * size * comb(size + depth - 1, depth)


def _check_duration(objectives: Array) -> None:
    """Raise a `ValueError` if the contributions would take too long.

    Size alone does not tell, since a front whose objectives are correlated is much quicker than
    usual. So growing samples are timed, until one shows that the whole is quick, or is slow itself.
    """
    m, size = objectives.shape
    expected = usual = _usual_seconds(size, m)
    count = 13
    while expected > _MAX_SECONDS:
        sample = objectives[:count, np.linspace(0, size - 1, min(count, size), dtype=int)]
        start = time.perf_counter()
        _, cpu_seconds = _contributions(sample)
        expected = (time.perf_counter() - start) * usual / _usual_seconds(*sample.T.shape)
        # CPU time, so that a busy machine cannot make a quick sample look slow.
        if expected > _MAX_SECONDS and cpu_seconds > _MAX_SAMPLE_SECONDS:
            raise ValueError(
                f'worst="hypervolume" would take over {_MAX_SECONDS} seconds to remove one member '
                f'from a front of {size} in {m} objectives; use worst="auto"'
            )
        count += count // 8


def _unit_cube(objectives: Array) -> Array:
    """Scale each objective to [0, 1], and leave out the constant ones."""
    low, high = objectives.min(axis=1), objectives.max(axis=1)
    if low.min() < -_LARGEST / 2 or high.max() > _LARGEST / 2:
        objectives = np.array([_with_finite_penalties(objective) for objective in objectives])
        low, high = objectives.min(axis=1), objectives.max(axis=1)
    varies = low < high
    unit = (objectives[varies] - low[varies, None]) / (high - low)[varies, None]
    for row in np.flatnonzero(2 * (unit < _SQUEEZED).sum(axis=1) > unit.shape[1]):
        unit[row] = _spread_out(unit[row])
    return unit


def _spread_out(objective: Array) -> Array:
    """Give the lower half of the range to the majority that a large finite penalty has squeezed."""
    squeezed = objective < _SQUEEZED
    top = objective[squeezed].max()
    if top == 0:
        return objective
    return np.where(squeezed, np.minimum(objective, top) / top, 1.5 + objective / 2) / 2


def _with_finite_penalties(objective: Array) -> Array:
    """Scale the ordinary values to [0, 1], and set penalties one unit apart beyond them.

    A penalty is ±inf or the largest float. At face value it would squeeze the others into a point.
    """
    scaled = np.zeros_like(objective)
    ordinary = np.abs(objective) < _LARGEST
    halves = objective[ordinary] / 2  # so that the range cannot overflow
    if len(halves) and halves.min() < halves.max():
        scaled[ordinary] = (halves - halves.min()) / (halves.max() - halves.min())
    for steps, penalty in enumerate(np.unique(objective[objective >= _LARGEST]), 1):
        scaled[objective == penalty] = 1 + steps
    for steps, penalty in enumerate(np.unique(-objective[objective <= -_LARGEST]), 1):
        scaled[objective == -penalty] = -steps
    return scaled
