"""Fitting a regression to the results that matter, and rating candidates by its predictions."""

from __future__ import annotations

import contextlib
import functools
import threading
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import threadpoolctl

from deap_enlu._arrays import Array, undominated
from deap_enlu.model.memory import Memory, Result, packed, unpacked
from deap_enlu.model.regression import Regression, middle, squared_distances

_FEWEST = 4  # results, before there is a model
_FITTED = 64  # results in a fit, and one more for each input
_MOST_FITTED = 180
_FITS = 6  # while as many results arrive as a fit holds
_EAGER = 100  # results, after each of which it is fitted
_LATEST = 0.25  # the share of a fit that goes to the latest results, good or bad
_LEAST_CHANCE = 0.05  # of being feasible, for a candidate to be rated by its gain

_lock = threading.Lock()


class Surrogate:
    """Learns from results, and picks the most promising of some candidates.

    Picking changes nothing, so a run that is told the same results makes the same choices.
    """

    def __init__(self) -> None:
        self._memory = Memory()
        self._unfitted: list[Result] = []
        self._relevance: Any = None  # of each input, as the previous fit found it
        self._regression: Regression | None = None

    @property
    def ready(self) -> bool:
        return self._regression is not None

    def learn(self, results: Iterable[Result]) -> None:
        """Take in results, and fit anew if enough have come since the last fit."""
        self._unfitted += [result for result in results if np.isfinite(result.inputs).all()]
        eager = len(self._memory.inputs) < _EAGER
        if len(self._unfitted) > (0 if eager else self._capacity() // _FITS):
            with one_quiet_thread():
                if self._regression is not None:
                    self._relevance = self._regression.relevance()
                self._memory.add(self._unfitted)
                self._unfitted = []
                self._fit()

    def forget_failures(self) -> None:
        self._memory.failures = np.empty((0, 0))
        self._unfitted = [result for result in self._unfitted if len(result.costs)]

    def is_new(self, candidate: Array, pending: Iterable[Array]) -> bool:
        """Tell whether a candidate is neither pending nor remembered."""
        memory = self._memory
        recent = np.array([*pending, *(result.inputs for result in self._unfitted)])
        known = [rows for rows in (memory.inputs, memory.failures, recent) if len(rows)]
        return not any((rows == candidate).all(axis=1).any() for rows in known)

    def rank(
        self,
        candidates: Array,
        pending: Iterable[Array],
        end: int | None = None,
        heeds_limits: bool = True,
        optimism: float = 0.0,
    ) -> Any:
        """Return the indices of `candidates`, from the one that promises to add most to the front.

        With an `end`, which is the index of an objective, only that objective counts. Designs that
        are `pending`, or that came since the last fit, are taken to turn out as predicted. So their
        like is not picked again. With `optimism`, a candidate's promise is the mean over several
        outcomes that lie about so many standard errors from the prediction.
        """
        regression, m, count = self._regression, self._memory.objectives, len(candidates)
        assert regression is not None
        inputs = np.vstack([candidates, *pending, *(result.inputs for result in self._unfitted)])
        limited = heeds_limits and self._memory.outputs.shape[1] > m
        with one_quiet_thread():
            warped, errors = regression.predict(inputs, limited or optimism > 0)
            outputs = regression.unwarped(warped if limited else warped[:m])
            costs = outputs[:m] / self._ranges
            violations = np.maximum(outputs[m:], 0).sum(axis=0)
            chances = successes = self._chances_of_success(candidates)
            if limited:
                # The logistic function of 1.7 z is within 0.01 of the normal distribution's of z.
                margins = warped[m:, :count] / (regression.usual_error[m:] * errors[:count])
                chances = successes / (1 + np.exp(1.7 * margins)).prod(axis=0)
            front = self._front if heeds_limits else self._front_without_limits
            if not front.size:
                return np.argsort(violations[:count] - chances, kind="stable")
            if len(inputs) > count:
                front = np.concatenate([front, costs[:, count:][:, violations[count:] == 0]], 1)
            costs = costs[:, :count]
            if optimism:
                shifts = optimism * _outcomes(m) * regression.mean_error[:m] * errors[:count]
                drawn = regression.unwarped(warped[:m, :count] + shifts) / self._ranges
                costs = np.concatenate([costs, *drawn], axis=1)
            gains = _gains(costs, front) if end is None else front[end].min() - costs[end]
            gains = gains.reshape(-1, count)
            # The root keeps one lucky outcome from deciding.
            promises = np.maximum(gains, 0) ** (0.5 if optimism else 1)
            promises = promises.mean(axis=0) * chances * (chances > _LEAST_CHANCE)
            shortfalls = 10 * violations[:count] - np.minimum(gains[0], 0) - successes
            return np.lexsort((shortfalls, -promises))

    def get_state(self) -> dict[str, Any]:
        unfitted = [(packed(inputs), *outputs) for inputs, *outputs in self._unfitted]
        memory = self._memory.get_state()
        return {"memory": memory, "unfitted": unfitted, "relevance": packed(self._relevance)}

    def set_state(self, saved: dict[str, Any]) -> None:
        self._memory.set_state(saved["memory"])
        self._unfitted = [Result(unpacked(inputs), *rest) for inputs, *rest in saved["unfitted"]]
        self._relevance = unpacked(saved["relevance"])
        with one_quiet_thread():
            self._fit()

    def _capacity(self) -> int:
        return min(_FITTED + self._memory.inputs.shape[1], _MOST_FITTED)

    def _chances_of_success(self, candidates: Array) -> Any:
        """Judge by the distances to the nearest success and to the nearest failure."""
        if not len(self._memory.failures):
            return 1.0
        success, failure = (
            squared_distances(candidates, known).min(axis=1)
            for known in (self._memory.inputs, self._memory.failures)
        )
        return failure / (success + failure + 1e-100)

    def _fit(self) -> None:
        memory, m = self._memory, self._memory.objectives
        self._regression = None
        if len(memory.inputs) < _FEWEST:
            return
        if self._relevance is None:
            self._relevance = np.ones(memory.inputs.shape[1])
        outputs = _in_typical_sizes(memory.outputs, m)
        best = np.flatnonzero(memory.on_front)
        if not len(best):
            best = np.lexsort((np.maximum(outputs[:, m:], 0).sum(axis=1), ~memory.allowed))[:5]
        anchors = _evenly(best, self._capacity() // 2)
        points = memory.inputs * self._relevance
        distances = squared_distances(points, points[anchors]).min(axis=1)
        distances[anchors] = 0
        nearest = np.argsort(distances, kind="stable")

        ranges = _ranges(outputs[best, :m], outputs[nearest[:10], :m])
        self._ranges = ranges[:, None]
        self._front = np.ascontiguousarray((outputs[memory.on_front, :m] / ranges).T)
        self._front_without_limits = self._front
        if outputs.shape[1] > m:
            costs = outputs[memory.allowed, :m]
            self._front_without_limits = (costs[undominated(costs)] / ranges).T.copy()
        caps = np.full(outputs.shape[1], 6.0)
        caps[:m] = outputs[best, :m].max(axis=0) + 2 * np.maximum(ranges, 1)

        latest = max(len(points) - int(_LATEST * self._capacity()), 0)
        rows = np.concatenate([np.arange(latest, len(points)), nearest[nearest < latest]])
        rows = rows[: self._capacity()]
        important = np.argsort(distances[rows], kind="stable")[: (len(rows) + 1) // 2]
        self._regression = Regression(
            memory.inputs[rows], outputs[rows], caps, important, self._relevance
        )


@functools.cache
def _outcomes(objectives: int) -> Array:
    """Return eight fixed deviations of all objectives, in four opposite pairs."""
    drawn = np.random.RandomState(2).normal(size=(4, objectives, 1))
    drawn[0] = 1.5  # all turn out well at once
    return np.concatenate([drawn, -drawn])


def _gains(costs: Array, front: Array) -> Array:
    """Return each column's shifted distance from the front (Li, Yang and Liu, 2014).

    For one that is dominated it is negative: minus the least that it must improve by not to be.
    """
    leads = front.astype(np.float32)[:, None, :] - costs.astype(np.float32)[:, :, None]  # for speed
    margins: Any = leads.max(axis=0).min(axis=1)
    ahead = margins > 0
    leads = np.maximum(leads[:, ahead], 0)
    margins[ahead] = np.sqrt(np.einsum("ijk,ijk->jk", leads, leads).min(axis=1))
    return margins


def _in_typical_sizes(outputs: Array, objectives: int) -> Array:
    """Measure costs from their least values, and excesses from zero, in units of the median."""
    outputs = outputs.copy()
    outputs[:, :objectives] -= outputs[:, :objectives].min(axis=0)
    sizes = np.abs(outputs)
    medians = middle(sizes)
    outputs /= np.where(medians > 0, medians, sizes.mean(axis=0) + 1e-100)
    # Where a limit reports 0 whenever it is met, that does not mean that it is nearly missed.
    excesses = outputs[:, objectives:]
    excesses[(excesses == 0) & (excesses.min(axis=0) == 0)] = -1
    return outputs.clip(-1e100, 1e100)


def _ranges(front: Array, nearby: Array) -> Array:
    """Return the extent of the front, or of the results near it while it is small."""
    least = front.min(axis=0)
    ranges = front.max(axis=0) - least
    if len(front) < 5 or not ranges.all():
        ranges = np.maximum(ranges, middle(np.abs(nearby - least)))
    return np.where(ranges > 0, ranges, 1.0)


def _evenly(rows: Any, count: int) -> Any:
    return rows if len(rows) <= count else rows[np.arange(count) * len(rows) // count]


@contextlib.contextmanager
def one_quiet_thread() -> Iterator[None]:
    """Leave the other cores to the evaluations, and let extreme values overflow in silence."""
    with _lock, np.errstate(all="ignore"), _blas().limit(limits=1):
        yield


@functools.cache
def _blas() -> Any:
    """Find the loaded BLAS libraries, which takes too long to do at every fit."""
    return threadpoolctl.ThreadpoolController().select(user_api="blas")
