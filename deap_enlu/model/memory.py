"""The results that the model remembers. They are bounded, so it is as quick late as early."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_enlu._arrays import Array, undominated
from deap_enlu.model.regression import squared_distances

_REMEMBERED = 150  # results on the front, and as many others, and as many failures
_LARGEST = 1e100  # of an output, so that its square is finite
_PENALTY = 1000  # times as far from the best as any other value
_ARRAYS = ("inputs", "outputs", "on_front", "allowed", "failures")


class Result(NamedTuple):
    """An evaluation in numbers. A failed one has no costs."""

    inputs: Array  # on like scales
    costs: Sequence[float] = ()  # which are to be small
    excesses: Sequence[float] = ()  # above zero where a limit is missed; zeros may be left out
    allowed: bool = True  # or else it cannot be on the front


class Memory:
    """The front, and the latest of the other results, oldest first."""

    def __init__(self) -> None:
        self.objectives = 0
        self.inputs: Array = np.empty((0, 0))
        self.failures: Array = np.empty((0, 0))
        self.outputs: Array = np.empty((0, 0))  # the costs, and then the excesses
        self.on_front, self.allowed = np.empty(0, bool), np.empty(0, bool)

    def add(self, results: Sequence[Result]) -> None:
        """Take in results. One that has an infinite value or a penalty counts as a failure."""
        valued = [result for result in results if len(result.costs)]
        failures = [result.inputs for result in results if not len(result.costs)]
        if valued:
            self.objectives = len(valued[0].costs)
            inputs = _stacked(self.inputs, [result.inputs for result in valued])
            outputs = _stacked(self.outputs, [[*each.costs, *each.excesses] for each in valued])
            failed: Any = (outputs >= _LARGEST).any(axis=1)
            if not failed.all():
                failed[~failed] = _penalised(outputs[~failed])
            failures += list(inputs[failed])
            allowed = np.append(self.allowed, [result.allowed for result in valued])
            self._keep(inputs[~failed], np.maximum(outputs[~failed], -_LARGEST), allowed[~failed])
        if failures:
            self.failures = _stacked(self.failures, failures)[-_REMEMBERED:]

    def get_state(self) -> dict[str, Any]:
        return {name: packed(getattr(self, name)) for name in _ARRAYS} | {
            "objectives": self.objectives
        }

    def set_state(self, saved: dict[str, Any]) -> None:
        self.objectives = saved["objectives"]
        for name in _ARRAYS:
            setattr(self, name, unpacked(saved[name]))

    def _keep(self, inputs: Array, outputs: Array, allowed: Any) -> None:
        costs = outputs[:, : self.objectives]
        front = np.flatnonzero((outputs[:, self.objectives :] <= 0).all(axis=1) & allowed)
        if len(front) > 1:
            front = front[undominated(costs[front], keep_equal=False)]
        if len(front) > _REMEMBERED:
            front = front[_spread(costs[front])]
        on_front = np.zeros(len(costs), bool)
        on_front[front] = True
        kept = on_front.copy()
        kept[np.flatnonzero(~on_front)[-_REMEMBERED:]] = True
        self.inputs, self.outputs, self.on_front = inputs[kept], outputs[kept], on_front[kept]
        self.allowed = allowed[kept]


def packed(array: Any) -> Any:
    """Return an array in a form that opens under any version of NumPy, unlike its pickle."""
    return None if array is None else (array.tobytes(), array.dtype.str, array.shape)


def unpacked(saved: Any) -> Any:
    return None if saved is None else np.frombuffer(saved[0], saved[1]).reshape(saved[2]).copy()


def _penalised(outputs: Array) -> Any:
    """Mark the rows on a plateau far above all other values of an output, such as 1e9."""
    heights = outputs - outputs.min(axis=0)
    tops = heights.max(axis=0)
    at_top = heights > 0.9 * tops
    highest_other = np.where(at_top, 0, heights).max(axis=0)
    return at_top[:, (highest_other > 0) & (highest_other * _PENALTY < tops)].any(axis=1)


def _spread(costs: Array) -> Any:
    """Choose the rows of a front to keep: its ends, and those that have no close neighbour."""
    ends = costs.argmin(axis=0)
    if len(costs) > 2 * _REMEMBERED:  # a whole run at once, which must not take quadratic time
        return np.union1d(np.linspace(0, len(costs) - 1, _REMEMBERED).astype(int), ends)
    points = (costs - costs.min(axis=0)) / (np.ptp(costs, axis=0) + 1e-100)
    distances = squared_distances(points, points)
    distances[np.tri(len(points), dtype=bool)] = np.inf  # of two that are close, the older goes
    gaps = distances.min(axis=1)
    gaps[ends] = np.inf
    return np.argsort(gaps, kind="stable")[-_REMEMBERED:]


def _stacked(rows: Array, more: Sequence[Any]) -> Array:
    """Append rows. Short ones are filled up with zeros."""
    result = np.zeros((len(rows) + len(more), max(rows.shape[1], *map(len, more))))
    result[: len(rows), : rows.shape[1]] = rows
    for index, row in enumerate(more, len(rows)):
        result[index, : len(row)] = row
    return result
