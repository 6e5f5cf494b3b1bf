"""Crowding distance: DEAP's rule, extended to infinite and very large values."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from ..fitness import Number, to_float


def crowding_distances(front: Sequence[Sequence[Number]]) -> list[float]:
    """The distance of each point of a front, in O(m n log n).

    >>> crowding_distances([(0.0, 4.0), (1.0, 2.0), (4.0, 0.0)])
    [inf, 1.0, inf]
    >>> crowding_distances([(0.0, math.inf), (1.0, 2.0), (4.0, 0.0)])
    [inf, 1.0, inf]
    """
    distances = [0.0] * len(front)
    order = list(range(len(front)))
    m = len(front[0])
    for column in zip(*front, strict=True):
        order.sort(key=column.__getitem__)  # stable, so ties keep the last objective's order
        distances[order[0]] = distances[order[-1]] = math.inf
        low, high = column[order[0]], column[order[-1]]
        if low == high:
            continue
        shrink = _shrinker(low, high, m)
        line = [column[i] for i in order] if shrink is None else [shrink(column[i]) for i in order]
        norm = m * float(line[-1] - line[0])
        for i, previous, following in zip(order[1:], line, line[2:], strict=False):
            distances[i] += (following - previous) / norm
    return distances


def _shrinker(low: Number, high: Number, m: int) -> Callable[[Number], Number] | None:
    """A map of the values that keeps their range finite, or None if it is so already.

    `Range` in the engine's crowding.hpp has the same rule for floats.
    """
    if low == -math.inf or high == math.inf:
        return lambda value: (value == math.inf) - (value == -math.inf)
    if 0 < m * (to_float(high) - to_float(low)) < math.inf:
        return None
    start, span = Fraction(low), Fraction(high) - Fraction(low)
    if isinstance(low, float) and isinstance(high, float):
        return lambda value: value * 2.0**-64
    if 0 < m * to_float(span) < math.inf:
        return lambda value: Fraction(value) - start
    return lambda value: (Fraction(value) - start) / span
