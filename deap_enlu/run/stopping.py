"""`Converged`: ending a run once its front stands still."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from deap_enlu._arrays import Array, undominated
from deap_enlu.fitness import read_all, to_float

_MOST_PROBES = 256  # points of a front, or directions, in which distances are taken
_FEW_OBJECTIVES = 3
_LONGER = 5  # times the patience, for the second measure of a front of few objectives
_FAR = 10  # times the tolerance; a front that is so far behind the copy has had a setback
_SETBACK_WEIGHT = 0.1
_MARGIN = 0.01  # of the extent, between the ideal point and the origin of the directions


class Converged:
    """A ``stop`` that is true once the first front no longer improves.

    It keeps a copy of the front, and replaces it whenever the front has improved on it by
    ``tolerance``. The objectives' units do not matter. An improvement is measured as follows.

    - Up to three objectives, it is the mean distance between the fronts, as a share of their
      extent. Members that only change places can seem to improve on each other without end, so
      the run also stops after five times ``patience`` by the next measure.
    - From four on, it is the share by which the front has come closer to the ideal point, on
      average over many directions. A front that is far behind the copy is still changing and may
      recover, so such a row counts as a tenth of one.
    - While nothing is feasible, it is the share by which the least violation has fallen.

    It cannot tell a local front from the true one. On a noisy problem it stops although luckier
    results would still come.

    The copy is kept on the logbook. So it survives a resume, and one object can serve many runs. A
    run that has converged returns at once when it is resumed, unless you give it more patience.

    :param patience: How many rows of the logbook may pass without an improvement. A run adds a row
        each time that it has evaluated as many offspring as the population has members.
    :param tolerance: The least improvement that counts, between 0 and 1.
    """

    patience: int
    tolerance: float

    def __init__(self, patience: int = 30, tolerance: float = 0.002) -> None:
        if not isinstance(patience, numbers.Integral) or patience < 1:
            raise ValueError(f"patience must be a positive number of rows, not {patience!r}")
        if not isinstance(tolerance, numbers.Real) or not 0 < tolerance < 1:
            raise ValueError(f"tolerance must be between 0 and 1, not {tolerance!r}")
        self.patience, self.tolerance = int(patience), float(tolerance)

    def __call__(self, population: Iterable[Any], logbook: Any) -> bool:
        memory = vars(logbook).setdefault("converged", {}).setdefault(self.tolerance, {})
        rows = len(logbook)
        if rows != memory.get("seen"):  # asked again, as on a resume, it gives the same answer
            if rows < memory.get("seen", 0):
                memory.clear()
            violation, front = _position(population)
            if front.shape[1] > _FEW_OBJECTIVES:
                if self._follow(memory, rows, violation, front, _approach) < -_FAR * self.tolerance:
                    memory["setbacks"] = memory.get("setbacks", 0) + 1
            else:
                self._follow(memory, rows, violation, front, _advance)
                if len(front):
                    self._follow(memory.setdefault("approach", {}), rows, 0.0, front, _approach)
            memory["seen"] = rows
        second = memory.get("approach")
        if second and _rows_waited(second, logbook) >= _LONGER * self.patience:
            return True
        return _rows_waited(memory, logbook) >= self.patience

    def __repr__(self) -> str:
        return f"Converged(patience={self.patience}, tolerance={self.tolerance})"

    def _follow(
        self,
        memory: dict[str, Any],
        rows: int,
        violation: float,
        front: Array,
        measure: Callable[[Array, Array], float],
    ) -> float:
        """Return the front's lead over the copy in `memory`, and replace that if it is enough."""
        if "front" not in memory:
            lead = 1.0
        elif memory["violation"] or violation:
            lead = float(violation < memory["violation"] * (1 - self.tolerance))
        elif not len(memory["front"]) or not len(front):
            lead = float(len(front) > len(memory["front"]))
        else:
            lead = measure(np.array(memory["front"]), front)
        if lead > self.tolerance:
            memory.update(moved=rows, violation=violation, front=front.tolist(), setbacks=0)
        return lead


def _rows_waited(memory: dict[str, Any], logbook: Any) -> float:
    """The rows since the copy was replaced. One in which everything failed shows nothing."""
    since = logbook[memory["moved"] :]
    count = sum(row.get("failures", -1) != row.get("nevals") for row in since)
    return float(count - (1 - _SETBACK_WEIGHT) * memory.get("setbacks", 0))


def _position(population: Iterable[Any]) -> tuple[float, Array]:
    """Return the least violation, and the finite costs of the first front if that is feasible."""
    snapshots = read_all(population)
    if not snapshots:
        raise ValueError("the population is empty")
    if all(snapshot.violation is not None for snapshot in snapshots):
        return min(snapshot.violation or 0.0 for snapshot in snapshots), np.empty((0, 0))
    costs = np.array([list(map(to_float, s.costs)) for s in snapshots if s.violation is None])
    costs = costs[(np.abs(costs) < sys.float_info.max).all(axis=1)]
    front = costs[undominated(costs, keep_equal=False)]  # the members' own ranks may be stale
    return 0.0, front[np.lexsort(front.T)]


def _advance(old: Array, new: Array) -> float:
    """How far `old` falls short of `new`, less how far `new` falls short of `old`.

    Members also come and go along a front that stands still. That adds to both terms alike.
    """
    both = np.concatenate((old, new)) / 2  # so that no difference overflows
    low, high = np.quantile(both, [0.1, 0.9], axis=0)  # a few strays must not set the scale
    extent = np.where(high > low, high - low, np.ptp(both, axis=0))
    with np.errstate(over="ignore"):
        scaled = np.clip((both - low) / np.where(extent > 0, extent, 1), -1e6, 1e6)
    old, new = scaled[: len(old)], scaled[len(old) :]
    return _shortfall(old, new) - _shortfall(new, old)


def _shortfall(front: Array, targets: Array) -> float:
    """The mean over the targets of the least shift that lets the front cover one, at most 1."""
    targets = targets[:: math.ceil(len(targets) / _MOST_PROBES)]
    shifts = np.zeros((len(targets), len(front)))
    for ours, theirs in zip(front.T, targets.T, strict=True):
        np.maximum(shifts, ours - theirs[:, None], out=shifts)
    return float(np.minimum(shifts.min(axis=1), 1).mean())


def _approach(old: Array, new: Array) -> float:
    """The share by which `new` is closer to the ideal point, as a mean of logarithms.

    In each direction it takes the distance to the first point that the front dominates. Both fronts
    meet the same directions, so it matters little where on them the members lie.
    """
    both = np.concatenate((old, new)) / 2  # so that no difference overflows
    both -= both.min(axis=0)
    extent = np.quantile(both, 0.9, axis=0)  # a few strays must not set the scale
    extent = np.where(extent > 0, extent, both.max(axis=0))
    with np.errstate(over="ignore"):
        scaled = np.minimum(both / np.where(extent > 0, extent, 1), 1e6) + _MARGIN
    distances = np.zeros((len(both), _MOST_PROBES))
    for costs, components in zip(scaled.T, _directions(both.shape[1]), strict=True):
        np.maximum(distances, np.multiply.outer(costs, 1 / components), out=distances)
    before, after = distances[: len(old)].min(axis=0), distances[len(old) :].min(axis=0)
    return float(np.log(before / after).mean())


@cache
def _directions(m: int) -> Array:
    """A column for each direction. Its length cancels out. They are the same in every run."""
    return np.abs(np.random.RandomState(0).normal(size=(_MOST_PROBES, m))).T
