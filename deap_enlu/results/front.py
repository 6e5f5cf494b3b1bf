"""The front of a table of minimised values, its scale, and its best compromise."""

from __future__ import annotations

from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

from deap_enlu._interruptible import interruptibly
from deap_enlu.results.penalties import Array, Mask

_MOST_OBJECTIVES = 255  # moocore's limit
_TIE_BREAK = 1e-3  # the share of the summed shortfalls in a row's score


def undominated(costs: NDArray[Any]) -> Mask:
    """Mark the rows that no other dominates. The values may be infinite, or exact integers."""
    if not costs.size:
        return np.ones(len(costs), dtype=bool)
    # Only the order within a column matters, and moocore takes nothing but finite floats.
    places = np.column_stack([np.unique(column, return_inverse=True)[1] for column in costs.T])
    if places.shape[1] == 1:
        return places[:, 0] == 0
    if places.shape[1] <= _MOST_OBJECTIVES:
        return interruptibly(
            lambda: moocore.is_nondominated(places.astype(float), keep_weakly=True)
        )
    sums = places.sum(axis=1)
    marks = np.ones(len(places), dtype=bool)
    for i in np.argsort(sums):
        if marks[i]:
            marks &= (sums <= sums[i]) | (places < places[i]).any(axis=1)
    return marks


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
