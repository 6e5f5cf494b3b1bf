"""Evenly spread reference directions."""

from bisect import bisect_right
from itertools import combinations
from math import comb
from typing import SupportsIndex

import numpy as np

from ...ranking.arguments import check_count
from ...ranking.interfaces import Array


def reference_directions(m: SupportsIndex, n: SupportsIndex) -> Array:
    """At most `n` evenly spread rows of `m` numbers that sum to 1.

    They are the largest simplex lattice that fits. If that has no interior point, the largest
    lattice that still fits is added, shrunk halfway to the centre. If `n` is less than `m` no
    lattice fits, and the one row is the centre.

    >>> from deap_enlu import reference_directions
    >>> reference_directions(2, 3).tolist()
    [[0.0, 1.0], [0.5, 0.5], [1.0, 0.0]]
    >>> len(reference_directions(10, 300))
    275
    """
    m = check_count(m, "m, the number of objectives,", 1)
    return layers(m, *divisions(m, check_count(n, "n, the number of directions,", 1)))


def divisions(m: int, n: int) -> tuple[int, int]:
    """The divisions of the outer and of the inner lattice. 0 stands for none."""

    def size(count: int) -> int:
        return comb(count + m - 1, m - 1)

    def most(room: int) -> int:
        return bisect_right(range(1, room), room, key=size)

    outer = most(n) if m > 1 else 0
    return outer, most(n - size(outer)) if 0 < outer < m else 0


def layers(m: int, outer: int, inner: int) -> Array:
    if outer == 0:
        return np.full((1, m), 1 / m)
    rows = _lattice(m, outer)
    return np.vstack([rows, (_lattice(m, inner) + 1 / m) / 2]) if inner else rows


def _lattice(m: int, count: int) -> Array:
    """All rows of multiples of ``1 / count`` that sum to 1: the gaps between m − 1 bars."""
    slots = count + m - 1
    bars = np.array(list(combinations(range(slots), m - 1)))
    return (np.diff(bars, axis=1, prepend=-1, append=slots) - 1) / count
