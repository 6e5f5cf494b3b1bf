"""Evenly spread reference directions."""

from bisect import bisect_right
from itertools import chain, combinations, islice
from math import comb
from typing import SupportsIndex

import numpy as np

from deap_enlu._arrays import Array
from deap_enlu.ranking.arguments import check_count

_MOST_NUMBERS = 10**8  # rows times objectives: 800 MB
_BLOCK = 2**20


def reference_directions(m: SupportsIndex, n: SupportsIndex) -> Array:
    """At most `n` evenly spread rows of `m` numbers that sum to 1.

    They are the largest simplex lattice that fits. If that has no interior point, the largest
    lattice that still fits is added, shrunk halfway to the centre. If `n` is less than `m` no
    lattice fits, and the one row is the centre. A `ValueError` refuses a table that could have over
    100 million numbers.

    >>> from deap_enlu import reference_directions
    >>> reference_directions(2, 3).tolist()
    [[0.0, 1.0], [0.5, 0.5], [1.0, 0.0]]
    >>> len(reference_directions(10, 300))
    275
    """
    m = check_count(m, "m, the number of objectives,", 1)
    n = check_count(n, "n, the number of directions,", 1)
    if m * (n if 1 < m <= n else 1) > _MOST_NUMBERS:
        raise ValueError(
            f"{n:,} directions in {m:,} objectives are too many: the two numbers' product may be "
            f"at most {_MOST_NUMBERS:,}"
        )
    return layers(m, *divisions(m, n))


def divisions(m: int, n: int) -> tuple[int, int]:
    """The divisions of the outer and of the inner lattice. 0 stands for none."""

    def size(count: int) -> int:
        return comb(count + m - 1, m - 1)

    def most(room: int) -> int:
        return bisect_right(range(1, room), room, key=size)

    outer = most(n) if 1 < m <= n else 0
    return outer, most(n - size(outer)) if 0 < outer < m else 0


def layers(m: int, outer: int, inner: int) -> Array:
    if outer == 0:
        return np.full((1, m), 1 / m)
    rows = _lattice(m, outer)
    return np.vstack([rows, (_lattice(m, inner) + 1 / m) / 2]) if inner else rows


def _lattice(m: int, count: int) -> Array:
    """All rows of multiples of ``1 / count`` that sum to 1: the gaps between m − 1 bars."""
    slots = count + m - 1
    numbers = comb(slots, m - 1) * (m - 1)
    places = chain.from_iterable(combinations(range(slots), m - 1))
    bars = np.concatenate(
        # In blocks, between which Ctrl-C is heard.
        [np.fromiter(islice(places, _BLOCK), int) for _ in range(0, numbers, _BLOCK)]
    ).reshape(-1, m - 1)
    return (np.diff(bars, axis=1, prepend=-1, append=slots) - 1) / count
