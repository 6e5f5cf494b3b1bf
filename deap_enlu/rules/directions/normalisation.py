"""The ideal point, and a scale for each objective, for MOEA/DD and NSGA-III alike.

A scale moves towards the intercept of the hyperplane through the extreme points. No step compares
a cost with a fixed number, or one objective with another before both are scaled, so units and
offsets do not matter.

If the members retreat in one objective and its scale follows them, no direction points at the part
that was lost, so the loss grows. Three things prevent that. Extremes are remembered. Near an axis
the angle counts, not the distance, which would punish a member for reaching further. And a scale
grows four times as fast as it shrinks.

The engine's ``core/directions/normalisation.hpp`` does the same arithmetic in the same order.
"""

from functools import reduce
from typing import Any

import numpy as np

from deap_enlu._arrays import Array

LIMIT = 1e300
"""Costs are cut off here, so that differences stay finite. One at the limit counts as infinite."""

_SCALED_LIMIT = 1e100  # scaled costs are cut off here, so that squares stay finite
_AXIS_PENALTY = 20.0  # more would keep members that lie on an axis but far from the front
_PENALTY_GAP = 1e4
_CLEAR_GAP = 300.0


def axis_score(along: Array, aside: Array) -> Array:
    """The length along an axis, plus a penalty for the angle to it."""
    return along + _AXIS_PENALTY * aside / (along + 1 / _SCALED_LIMIT)


def ordered_sum(terms: Any) -> Array:
    """The sum over the first axis, term by term. NumPy's own may add in any order."""
    return reduce(np.add, terms)


class Normalisation:
    """Its arrays are replaced, never changed. A scale is 0 until its objective has varied."""

    def __init__(self, ideal: Array, scales: Array, extremes: Array) -> None:
        self.ideal, self.scales, self.extremes = ideal, scales, extremes

    def update_ideal(self, costs: Array) -> None:
        """Lower the ideal point to these rows."""
        lowest = costs.min(axis=0, where=costs > -LIMIT, initial=LIMIT)
        self.ideal = np.minimum(self.ideal, lowest)

    def lacks_scale_for(self, costs: Array) -> bool:
        """Whether a row is off the ideal point in an objective that has no scale yet."""
        return bool(self._ranges(costs, LIMIT)[self.scales == 0].any())

    @np.errstate(over="ignore")
    def normalise(self, costs: Array) -> Array:
        factors = np.divide(1, self.scales, np.zeros(len(self.scales)), where=self.scales > 0)
        return np.minimum(np.maximum(costs - self.ideal, 0) * factors, _SCALED_LIMIT)

    @np.errstate(all="ignore")
    def estimate(self, costs: Array, first_front: Array, in_archive: bool = False) -> None:
        """Move the scales towards what these members show. The first estimate sets them at once."""
        bounds = self._fixed_penalty_bounds(costs)
        # Ordinary runs can look penalised too: their later fronts show gaps of a few thousand, and
        # small fronts show any gap. So the first estimate needs less evidence than later ones.
        is_first = not self.scales.any()
        gap = _CLEAR_GAP if in_archive and is_first else _PENALTY_GAP
        least = len(first_front) // 4 if is_first else len(costs) // 3
        spans = self._ranges(first_front, bounds)
        varying = self._varying_penalty_bounds(first_front, spans, gap, least)
        bounds = np.minimum(bounds, varying)
        reach, front = self._ranges(costs, bounds), self._ranges(first_front, bounds)
        front = np.where(front > 0, front, reach)
        # A scale that a penalty has already inflated is forgotten.
        before = np.where((varying < LIMIT) & (self.scales > varying - self.ideal), 0, self.scales)
        self.scales = np.where(before > 0, before, front)
        # The choice of extremes needs scales, so without a past the second pass corrects the first.
        for _ in range(1 if before.any() else 2):
            self._find_extremes(first_front, bounds)
            intercepts = self._intercepts()
            targets = np.minimum(front if intercepts is None else intercepts, reach)
            moved = np.where(before > 0, _approach(before, targets), targets)
            self.scales = np.where(targets >= 1 / LIMIT, moved, self.scales)

    def _ranges(self, costs: Array, bounds: Array | float) -> Array:
        """How far the costs below the bounds reach from the ideal point."""
        ranges = costs.max(axis=0, where=costs < bounds, initial=-LIMIT) - self.ideal
        return np.where(ranges >= 1 / LIMIT, ranges, 0)

    def _fixed_penalty_bounds(self, costs: Array) -> Array:
        """For each objective, the cost from which on it is a penalty, and says nothing of scale.

        These penalties are almost equal, and a wide gap parts them from the rest, whose range must
        be more than rounding noise. A gap alone is no sign, since members that have settled on a
        lattice show one too. Members on the axes even look like penalties, so a population of at
        most four for each objective is taken to have none.
        """
        whole = self._ranges(costs, LIMIT)
        bounds = self.ideal + 0.999 * whole
        rest = self._ranges(costs, bounds)
        parted = (rest > 1e-12 * np.abs(self.ideal)) & (rest < whole / _PENALTY_GAP)
        return np.where(parted & (len(costs) > 4 * len(whole)), bounds, LIMIT)

    def _varying_penalty_bounds(self, front: Array, spans: Array, gap: float, least: int) -> Array:
        """The same for penalties of any size, such as a multiple of a constraint's violation.

        They squeeze `least` members of the first front, or more, into `1 / gap` of its span. Those
        must be spread evenly, which noise is not, and few may lie between them and the penalised.
        The best of them in the other objectives must also be close to the best of all, whereas the
        far end of a true front would be well ahead.
        """
        bounds = np.full(len(spans), LIMIT)
        offsets = np.maximum(front - self.ideal, 0)
        shares = np.where(offsets < spans, offsets / spans, 1)
        for j, column in enumerate(offsets.T):
            squeezed = column < spans[j] / _CLEAR_GAP
            count = np.count_nonzero(squeezed)
            if count < least or count <= 2 * len(spans):
                continue
            middle, high = np.sort(column)[[count // 2, 9 * count // 10]]
            in_gap = np.count_nonzero((column > 10 * high) & (column < _CLEAR_GAP * high))
            if high < spans[j] / gap and 1.2 * middle < high < 25 * middle and 10 * in_gap <= count:
                others = ordered_sum(shares.T) - shares[:, j]
                lags = np.sort(others[squeezed]) - others.min()
                if 5 * lags[0] < lags[count // 2]:
                    bounds[j] = self.ideal[j] + 10 * high
        return bounds

    def _find_extremes(self, first_front: Array, bounds: Array) -> None:
        candidates = np.vstack([first_front, self.extremes])
        candidates = candidates[(candidates < bounds).all(axis=1)]
        if len(candidates):
            points = self.normalise(candidates)
            scores = axis_score(points, ordered_sum(points.T)[:, None] - points)
            candidates = candidates[scores.argmin(axis=0)[self.scales > 0]]
        self.extremes = candidates

    def _intercepts(self) -> Array | None:
        """Where the hyperplane through the extremes cuts the axes, if it cuts them all.

        LAPACK's last bits vary with the processor, and a seeded run would vary with them.
        """
        varied, n = self.scales > 0, len(self.extremes)
        if n == 0:
            return None
        system = np.column_stack([self.normalise(self.extremes)[:, varied], np.ones(n)])
        for c in range(n):
            pivot = c + int(np.abs(system[c:, c]).argmax())
            if not abs(system[pivot, c]) > 1e-9:
                return None
            system[[c, pivot]] = system[[pivot, c]]
            others = np.arange(n) != c
            ratios = system[others, c] / system[c, c]
            system[others, c + 1 :] -= ratios[:, None] * system[c, c + 1 :]
        plane = system[:, n] / system.diagonal()
        if not (plane > 0).all():
            return None
        intercepts = self.scales.copy()
        intercepts[varied] /= plane
        return intercepts


def _approach(scales: Array, targets: Array) -> Array:
    """A quarter of the way up, or a sixteenth of the way down, on a log scale."""
    factors = np.sqrt(np.sqrt(np.clip(targets / scales, 1 / _SCALED_LIMIT, _SCALED_LIMIT)))
    return scales * np.where(factors > 1, factors, np.sqrt(np.sqrt(factors)))
