"""The rule behind ``worst="auto"``: keep the members that alone dominate the most.

Every other member of a front is worse than a member p in some objective, and counts as p's
neighbour in the one where it is worse by most. p's *box* starts at p and reaches, in each
objective, as far as the nearest such neighbour. So p alone dominates the box. Its volume is a lower
bound on p's hypervolume contribution, and with two objectives it is that contribution, unless a
side is cut short at a fifth of the objective's scale. Unlike the contribution, it takes one pass
over the members in any number of objectives.

A rule that goes by volume alone gives up a piece of the front that is slow to converge, and then
rarely finds it again. So each objective's range is also cut into *slices*. A dominated member that
is alone in a slice leaves after the other dominated ones, and members of sparse slices breed more.

The engine's `AutoRule` does the same arithmetic, so that both give the same bits.
"""

import random
import sys
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_enlu._arrays import Array
from deap_enlu.fitness import Individual
from deap_enlu.ranking.interfaces import Ranking, Selector, Store
from deap_enlu.rules.base import Rule, State

LIMIT = sys.float_info.max / 4  # costs beyond it count as infinite, so no difference overflows
_TINY = 1e-300  # the scale of an objective in which all members agree

_QUARTILE_RANGES = 6  # that a scale may span; an even spread spans 2
_SCALES_TO_OUTLIER = 100  # from a quartile; a member farther out is in no slice
_DRIFT = 1.1  # a scale stays until it is off by this factor, since a new one changes every box
_SIDES_PER_SCALE = 5  # a box's side is at most a fifth of the scale
_SLICES = 11  # the first and the last are centred on the ends of the range
_SLICE_PROBABILITY = 0.25  # that the first parent is drawn by slice
_BLOCK = 1 << 20  # the most differences held at once


class _Extent(NamedTuple):
    """For each objective: the range that is cut into slices, and the unit of the boxes."""

    lows: Array
    highs: Array
    scales: Array


class AutoRule(Rule):
    """The infeasible leave first, then the dominated, then the member with the smallest box.

    The state has the ``lows``, ``highs`` and ``scales`` of the objectives, and the number of
    ``removals`` since they were estimated.
    """

    state_tag = {"rule": "auto"}  # noqa: RUF012

    def __init__(self) -> None:
        self._extent: _Extent | None = None
        self._removals = 0

    def compiled(self, engine: Any) -> Any:
        return engine.AutoRule()

    def get_state(self) -> State:
        if self._extent is None:
            return None
        lists = {name: array.tolist() for name, array in self._extent._asdict().items()}
        return lists | {"removals": self._removals}

    def set_state(self, state: State) -> None:
        self._extent, self._removals = None, 0
        if state is not None:
            self._extent = _Extent(*(np.array(state[name], float) for name in _Extent._fields))
            self._removals = state["removals"]

    def check_state(self, state: dict[str, Any]) -> None:
        try:
            objectives = list(zip(*(state[name] for name in _Extent._fields), strict=True))
            intact = state["removals"] in range(1 << 31) and all(
                -LIMIT <= low <= high <= LIMIT and _TINY <= scale <= 2 * LIMIT
                for low, high, scale in objectives
            )
        except (KeyError, TypeError, ValueError):
            intact = False
        if not intact:
            raise ValueError('the saved scales of worst="auto" are damaged')

    def invalidate(self, ranking: Ranking) -> None:
        if self._extent is not None and len(self._extent.scales) != sum(ranking.shape):
            self.set_state(None)

    def worst(self, ranking: Ranking) -> int:
        """Once per generation, it estimates the extent first."""
        if ranking.violations().any():
            return ranking.most_crowded()
        if self._extent is None or self._removals + 1 >= len(ranking):
            self._extent, self._removals = _estimate(_costs(ranking), self._extent), 0
        self._removals += 1
        choose = _worst_dominated if ranking.ranks().any() else _smallest_box
        return choose(ranking, self._extent)

    def truncate(self, selector: Selector, count: int) -> None:
        """It estimates the extent once for the dominated, and once more when they have left."""
        while len(selector) > count and selector.violations().any():
            selector.remove(selector.most_crowded())
        if len(selector) > count:
            extent = _estimate(_costs(selector))
            while len(selector) > count and selector.ranks().any():
                selector.remove(_worst_dominated(selector, extent))
        if len(selector) > count:
            extent = _estimate(_costs(selector))
            while len(selector) > count:
                selector.remove(_smallest_box(selector, extent))

    def parents(self, store: Store, count: int) -> list[Individual]:
        """Winners of tournaments, but at times the first is any member of any occupied slice."""
        chosen = store.tournaments(count, False)
        if chosen and self._extent is not None and random.random() < _SLICE_PROBABILITY:
            which_slice, which_member = random.random(), random.random()
            positions, slices = _slices(_costs(store), self._extent)
            if len(occupied := np.unique(slices)):
                inside = (slices == occupied[int(which_slice * len(occupied))]).any(axis=1)
                chosen[0] = store.at(positions[inside][int(which_member * inside.sum())])
        return chosen


def _costs(ranking: Ranking) -> Array:
    return ranking.costs().clip(-LIMIT, LIMIT)


def _estimate(costs: Array, before: _Extent | None = None) -> _Extent:
    extent = _Extent(*np.array([_extent_of(objective) for objective in costs.T]).T)
    if before is None:
        return extent
    close = (extent.scales < before.scales * _DRIFT) & (before.scales < extent.scales * _DRIFT)
    return extent._replace(scales=np.where(close, before.scales, extent.scales))


def _extent_of(objective: Array) -> tuple[float, float, float]:
    """The scale is the range, unless penalties or other outliers have stretched that.

    It is then halved until it fits the middle half of the members. Halving, unlike a multiple of
    the quartiles' distance, gives the very same scale for most lists that differ in one member.
    """
    values = np.sort(objective[np.abs(objective) < LIMIT]).tolist() or [0.0]
    lower, upper = values[len(values) // 4], values[-1 - len(values) // 4]
    scale = values[-1] - values[0]
    while lower < upper and scale > _QUARTILE_RANGES * (upper - lower):
        scale /= 2
    reach = _SCALES_TO_OUTLIER * scale
    return max(values[0], lower - reach), min(values[-1], upper + reach), max(scale, _TINY)


def _slices(costs: Array, extent: _Extent) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The positions of the members within the extent, and their slice in each objective.

    The slices of all objectives are numbered through. A single objective has no pieces of a front
    to keep, so then nobody is in a slice.
    """
    with np.errstate(over="ignore"):
        shares = (costs - extent.lows) / np.maximum(extent.highs - extent.lows, _TINY)
        places = shares * (_SLICES - 1) + 0.5
    positions = np.flatnonzero(
        ((places >= 0) & (places < _SLICES)).all(axis=1) & (costs.shape[1] > 1)
    )
    return positions, places[positions].astype(np.intp) + _SLICES * np.arange(costs.shape[1])


def _worst_dominated(ranking: Ranking, extent: _Extent) -> int:
    """The latest of the greatest rank, but those that are alone in a slice go last."""
    ranks, alone = ranking.ranks(), np.zeros(len(ranking), bool)
    positions, slices = _slices(_costs(ranking), extent)
    alone[positions] = (np.bincount(slices.ravel())[slices] == 1).any(axis=1)
    return int(ranking.ids()[np.lexsort((ranks, ~alone, ranks > 0))[-1]])


def _smallest_box(ranking: Ranking, extent: _Extent) -> int:
    """The latest with the smallest box. One that alone is best in an objective goes last."""
    costs = _costs(ranking)
    volumes = box_volumes(costs, extent.scales)
    best = costs == costs.min(axis=0)
    volumes[best[:, best.sum(axis=0) == 1].any(axis=1)] = np.inf
    return int(ranking.ids()[np.flatnonzero(volumes == volumes.min())[-1]])


def box_volumes(costs: Array, scales: Array) -> Array:
    """The volume of each row's box, as a share of the largest that a box can have.

    >>> box_volumes(np.array([[0.0, 9.0], [1.0, 8.0], [2.0, 7.5]]), np.array([10.0, 10.0]))
    array([0.5 , 0.25, 0.25])
    """
    sides, factors = np.ones(costs.shape), _SIDES_PER_SCALE / scales
    block = max(_BLOCK // costs.size, 1)
    for start in range(0, len(costs), block):
        rows = np.arange(start, min(start + block, len(costs)))
        with np.errstate(over="ignore"):
            gaps = (costs - costs[rows, None]) * factors
        gaps[rows - start, rows] = np.inf  # a member is not its own neighbour
        objectives = gaps.argmax(axis=2)
        widest = np.take_along_axis(gaps, objectives[..., None], axis=2)[..., 0]
        np.minimum.at(sides, (rows[:, None], objectives), widest)
    return reduce(np.multiply, sides.clip(0).T)
