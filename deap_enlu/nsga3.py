"""NSGA-III's selection, with DEAP's signatures and a normalisation that works in any units."""

from collections.abc import Iterable
from typing import Any, SupportsIndex

import numpy as np
from deap.tools.emo import NSGA3Memory
from numpy.typing import ArrayLike

from deap_enlu._arrays import Array
from deap_enlu.fitness import Individual, Shape
from deap_enlu.ranking import load_selector
from deap_enlu.ranking.arguments import check_count, check_sort
from deap_enlu.rules.base import State
from deap_enlu.rules.directions import DirectionsRule
from deap_enlu.rules.directions.normalisation import LIMIT
from deap_enlu.rules.directions.settings import check_points, counted_columns, warn_of_too_few
from deap_enlu.textbook import Sort


def selNSGA3(
    individuals: Iterable[Individual],
    k: SupportsIndex,
    ref_points: ArrayLike,
    nd: Sort = "log",
    best_point: ArrayLike | None = None,
    worst_point: ArrayLike | None = None,
    extreme_points: ArrayLike | None = None,
    return_memory: bool = False,
) -> Any:
    """Select `k` individuals by rank and direction (Deb and Jain, 2014), best front first.

    Whole fronts are taken, and the next one fills the emptiest directions. The infeasible come
    last, by violation. It draws from the `random` module, and writes no attribute.

    `ref_points` has a row for each direction and a column for each objective, such as
    `reference_directions` gives. `nd` names the sort, as for `selNSGA2`, and never changes the
    result. Bad directions, and an individual without valid values, are a `ValueError`.

    By itself it estimates the scales from this list alone; in a run, `selNSGA3WithMemory` does
    better, above all where a penalty is added to an objective.

    With `return_memory` it returns the list and DEAP's `NSGA3Memory`, whose parts may be passed to
    the next call as `best_point`, `worst_point` and `extreme_points`. They are weighted values with
    the sign turned, as in DEAP, but `worst_point` is the ideal point plus the scales, not the worst
    that was ever seen.
    """
    k, points, entries = check_count(k), check_points(ref_points), list(individuals)
    selector = load_selector(entries, check_sort(nd), None, None)
    chosen, memory = [], NSGA3Memory(best_point, worst_point, extreme_points)
    if entries:
        rule: Any = DirectionsRule(points).for_backend_of(selector)
        if best_point is not None or worst_point is not None or extreme_points is not None:
            rule.set_state(_state_of(memory, selector.shape))
        chosen = rule.select(selector, min(k, len(entries)))
        if return_memory:
            memory = _memory_of(rule.get_state())
    return (chosen, memory) if return_memory else chosen


class selNSGA3WithMemory:
    """`selNSGA3` that carries the ideal point, the scales and the extremes from call to call.

    `ref_points` and `nd` are those of `selNSGA3`. Register an instance, which is called with
    `(individuals, k)`, and make a new one for each run. Pickle it with your checkpoint. Its first
    call warns if `k` is more than twice the number of directions.
    """

    def __init__(self, ref_points: ArrayLike, nd: Sort = "log") -> None:
        self.ref_points = check_points(ref_points).copy()
        check_sort(nd)
        self.nd = nd
        self.best_point = np.full((1, self.ref_points.shape[1]), np.inf)
        self.worst_point = -self.best_point
        self.extreme_points: Array | None = None

    def __call__(self, individuals: Iterable[Individual], k: SupportsIndex) -> list[Individual]:
        past = self.best_point, self.worst_point, self.extreme_points
        chosen, memory = selNSGA3(individuals, k, self.ref_points, self.nd, *past, True)
        if np.isinf(self.best_point).all():
            warn_of_too_few(self.ref_points, len(chosen), stacklevel=3)
        self.best_point = memory.best_point.reshape(1, -1)
        self.worst_point = memory.worst_point.reshape(1, -1)
        self.extreme_points = memory.extreme_points
        return chosen


def _state_of(memory: NSGA3Memory, shape: Shape) -> State:
    def rows(name: str) -> Array:
        given = getattr(memory, name)
        if given is None:
            return np.empty((0, sum(shape)))
        numbers = np.array(given, float, ndmin=2)
        if numbers.ndim > 2 or np.isnan(numbers).any():
            raise ValueError(f"{name} must be a point or a table of points, without NaN")
        return counted_columns(numbers, shape, f"the directions and {name}")

    best, worst, extremes = map(rows, memory._fields)
    best, extremes = np.vstack([best, extremes]), extremes[(np.abs(extremes) < LIMIT).all(axis=1)]
    ideal = best.min(axis=0, where=best > -LIMIT, initial=LIMIT)
    scales = worst.max(axis=0, where=worst < LIMIT, initial=-LIMIT) - ideal
    scales[scales < 1 / LIMIT] = 0
    arrays = {"ideal": ideal, "scales": scales, "extremes": extremes.ravel()}
    return {name: array.tolist() for name, array in arrays.items()} | {"removals": 0}


def _memory_of(state: State) -> NSGA3Memory:
    assert state is not None
    ideal = np.array(state["ideal"])
    seen = ideal < LIMIT
    extremes = np.array(state["extremes"]).reshape(-1, len(ideal)) if state["extremes"] else None
    worst = np.where(seen, ideal + state["scales"], -np.inf)
    return NSGA3Memory(np.where(seen, ideal, np.inf), worst, extremes)
