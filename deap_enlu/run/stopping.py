"""Reasons to end a run early: a front that stands still, and SIGTERM."""

from __future__ import annotations

import math
import numbers
import os
import signal
import sys
import threading
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_enlu.fitness import read_all, to_float

_MOST_PROBES = 256  # points of a front from which distances are taken


class Converged:
    """A ``stop`` that is true once the first front no longer improves.

    It keeps a copy of the front, and replaces it whenever the front has improved on it by
    ``tolerance``, averaged over its members. Members that only move along the front do not count.
    While nothing is feasible, the least violation must fall by that share instead.

    The copy is kept on the logbook. So it survives a resume, and one object can serve many runs. A
    run that has converged returns at once when it is resumed, unless you give it more patience.

    :param patience: How many rows of the logbook may pass without an improvement. A run adds a row
        each time that it has evaluated as many offspring as the population has members.
    :param tolerance: The least improvement that counts, as a share of the front's own extent. So
        the objectives' units do not matter.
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
            violation, front = _position(population)
            fresh = not memory or rows < memory["seen"]
            if fresh or self._has_moved(memory["violation"], memory["front"], violation, front):
                memory.update(moved=rows, violation=violation, front=front.tolist())
            memory["seen"] = rows
        # A row in which everything failed shows nothing.
        since = logbook[memory["moved"] :]
        still = [row for row in since if row.get("failures", -1) != row.get("nevals")]
        return len(still) >= self.patience

    def __repr__(self) -> str:
        return f"Converged(patience={self.patience}, tolerance={self.tolerance})"

    def _has_moved(
        self, old_violation: float, old: list[Any], violation: float, new: NDArray[np.float64]
    ) -> bool:
        if old_violation or violation:
            return violation < old_violation * (1 - self.tolerance)
        if not len(old) or not len(new):
            return len(new) > len(old)
        return _advance(np.array(old), new) > self.tolerance


def _position(population: Iterable[Any]) -> tuple[float, NDArray[np.float64]]:
    """Return the least violation, and the finite costs of the first front if that is feasible."""
    snapshots = read_all(population)
    if not snapshots:
        raise ValueError("the population is empty")
    if all(snapshot.violation is not None for snapshot in snapshots):
        return min(snapshot.violation or 0.0 for snapshot in snapshots), np.empty((0, 0))
    costs = np.array([list(map(to_float, s.costs)) for s in snapshots if s.violation is None])
    costs = costs[(np.abs(costs) < sys.float_info.max).all(axis=1)]
    return 0.0, _non_dominated(costs)


def _non_dominated(costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each distinct point once. The members' own ranks may be stale, and are not ours to renew."""
    front, rest = [], costs[np.lexsort(costs.T)]
    while len(rest):  # whichever is first in that order is dominated by none of the others
        front.append(rest[0])
        rest = rest[(rest < rest[0]).any(axis=1)]
    return np.array(front).reshape(-1, costs.shape[1])


def _advance(old: NDArray[np.float64], new: NDArray[np.float64]) -> float:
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


def _shortfall(front: NDArray[np.float64], targets: NDArray[np.float64]) -> float:
    """The mean over the targets of the least shift that lets the front cover one, at most 1."""
    targets = targets[:: math.ceil(len(targets) / _MOST_PROBES)]
    shifts = np.zeros((len(targets), len(front)))
    for ours, theirs in zip(front.T, targets.T, strict=True):
        np.maximum(shifts, ours - theirs[:, None], out=shifts)
    return float(np.minimum(shifts.min(axis=1), 1).mean())


class Termination:
    """Within ``with``, SIGTERM raises `SystemExit`, unless the program has its own use for it."""

    received = False

    def __enter__(self) -> Termination:
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            signal.signal(signal.SIGTERM, self)
        return self

    def __exit__(self, *error: object) -> None:
        if signal.getsignal(signal.SIGTERM) is self:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if error[0] is None:
            self.check()

    def __call__(self, number: int, frame: Any) -> None:
        if not self.received:  # it often comes twice, and must not cut the tidying short
            self.received = True
            self.check()

    def check(self) -> None:
        """Raise again, for an `evaluate` that caught everything."""
        if self.received:
            raise SystemExit(128 + signal.SIGTERM)


def _restore_in_child() -> None:
    if isinstance(signal.getsignal(signal.SIGTERM), Termination):
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_restore_in_child)
