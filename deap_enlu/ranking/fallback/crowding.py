"""Crowding distance: DEAP's rule, extended to infinite and very large values."""

import math
from collections.abc import Sequence
from fractions import Fraction

from deap_enlu.fitness import Number, to_float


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
        if column[order[0]] == column[order[-1]]:
            continue
        line = _measurable([column[i] for i in order], m)
        norm = m * float(line[-1] - line[0])
        for i, previous, following in zip(order[1:], line, line[2:], strict=False):
            distances[i] += (following - previous) / norm
    return distances


def _measurable(line: list[Number], m: int) -> list[Number]:
    """Sorted values, mapped if need be so that m times their range is a finite float.

    `Range` in the engine's crowding.hpp has the same rule for floats.
    """
    if line[0] == -math.inf or line[-1] == math.inf:
        return [(value == math.inf) - (value == -math.inf) for value in line]
    if Fraction in map(type, line):
        span = Fraction(line[-1]) - Fraction(line[0])
        unit = 1 if 0 < m * to_float(span) < math.inf else span
        return [Fraction(value) / unit for value in line]
    return line if m * (line[-1] - line[0]) < math.inf else [value * 2.0**-64 for value in line]
