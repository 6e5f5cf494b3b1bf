"""Telling a penalty, such as 1e9 for a design that broke, from the ordinary values around it."""

from __future__ import annotations

import sys

import numpy as np

from deap_enlu._arrays import Array, Mask

_GAP = 100  # times the size of the largest ordinary value
_ENOUGH = 5  # different ordinary values, if the penalties outnumber them


def ordinary_rows(costs: Array) -> Mask:
    """Mark the rows of minimised values that are finite and hold no penalty.

    >>> ordinary_rows(np.array([[1.0, 3.0], [2.0, 2.0], [3.0, 1.0], [0.0, 1e9]])).tolist()
    [True, True, True, False]
    """
    ordinary = np.asarray((np.abs(costs) < sys.float_info.max).all(axis=1))
    columns = list(costs.T)
    while columns:  # a row with a penalty may hold anything else, so the widest gap goes first
        gaps = [_gap(column[ordinary]) for column in columns]
        width, largest = max(gaps)
        if not width:
            break
        ordinary &= columns.pop(gaps.index((width, largest))) <= largest
    return ordinary


def _gap(costs: Array) -> tuple[float, float]:
    """Return the relative width of the gap below the penalties, and the last value before it.

    It is far wider than the values before it are large. Values that converge on zero have such
    gaps too, so it must also be wider than those values range above their middle one.
    """
    values = np.unique(costs)
    below, above, count = values[1:-1], values[2:], np.arange(2, len(values))
    with np.errstate(all="ignore"):
        sizes = np.maximum(np.abs(below), np.abs(values[:1]))
        widths = above / sizes - below / sizes
        middles = np.maximum(np.abs(values[count // 2]), np.abs(values[:1]))
        wide = widths > np.maximum(_GAP, sizes / middles)
    # Penalties are either the fewer, or all much alike.
    majority = 2 * count >= len(values)
    alike = (count >= _ENOUGH) & (above > values[-1:] / 2)
    gaps = np.flatnonzero(wide & (majority | alike))
    return (float(widths[gaps[0]]), float(below[gaps[0]])) if len(gaps) else (0.0, np.inf)
