"""The scale of a front of minimised values, and its best compromise."""

from __future__ import annotations

import numpy as np

from deap_enlu._arrays import Array

_TIE_BREAK = 1e-3  # the share of the summed shortfalls in a row's score


def on_the_scale_of(front: Array, costs: Array) -> Array:
    """Scale `costs` so that each objective is 0 at the front's best value and 1 at its worst.

    Where the whole front has one value, 1 is the worst value in `costs`.
    """
    front, costs = front / 2, costs / 2  # so that no difference overflows
    best = front.min(axis=0)
    spans = front.max(axis=0) - best
    spans = np.where(spans > 0, spans, costs.max(axis=0) - best)
    with np.errstate(over="ignore"):
        return (costs - best) / np.where(spans > 0, spans, 1.0)


def compromise(front: Array, weights: Array) -> int:
    """Return the row whose largest weighted shortfall is least (the augmented Chebyshev rule).

    Unlike a weighted sum, this finds the middle of a concave front too.
    """
    shortfalls = on_the_scale_of(front, front) * (weights / weights.max())
    scores = shortfalls.max(axis=1) + _TIE_BREAK * shortfalls.sum(axis=1)
    return int(scores.round(12).argmin())  # rounding errors depend on the units
