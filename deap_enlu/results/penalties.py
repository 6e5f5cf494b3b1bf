"""Telling a penalty, such as 1e9 for a design that broke, from the ordinary values around it."""

from __future__ import annotations

import sys

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

_GAP = 100  # times the size of the largest ordinary value
_LEAST = 1000  # below this, a wide gap is more likely due to values that converge on zero
_ENOUGH = 5  # different ordinary values, if the penalties outnumber them


def ordinary_rows(costs: Array) -> Mask:
    """Mark the rows of minimised values that are finite and hold no penalty.

    >>> ordinary_rows(np.array([[1.0, 3.0], [2.0, 2.0], [3.0, 1.0], [0.0, 1e9]])).tolist()
    [True, True, True, False]
    """
    ordinary = np.asarray((np.abs(costs) < sys.float_info.max).all(axis=1))
    # A row with a penalty may hold anything in its other columns, so the largest go first.
    for column in costs.T[np.argsort(-costs[ordinary].max(axis=0, initial=0))]:
        ordinary &= column <= _largest_ordinary(column[ordinary])
    return ordinary


def _largest_ordinary(costs: Array) -> float:
    """Penalties lie beyond a gap that is far wider than all the values before it are large."""
    values = np.unique(costs)
    if len(values) < 3:
        return np.inf
    below, above = values[1:-1], values[2:]
    size = np.maximum(np.abs(below), abs(values[0]))
    wide = (above / _GAP - below / _GAP > size) & (above >= _LEAST)
    # Penalties are either the fewer, or all much alike.
    count = np.arange(2, len(values))
    majority = 2 * count >= len(values)
    alike = (count >= _ENOUGH) & (above > values[-1] / 2)
    gaps = np.flatnonzero(wide & (majority | alike))
    return float(below[gaps[0]]) if len(gaps) else np.inf
