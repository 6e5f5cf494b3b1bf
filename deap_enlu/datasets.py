"""The paper's two kinds of synthetic data, as arrays with one point per row.

``rng`` is a NumPy ``Generator``, or anything that ``numpy.random.default_rng`` takes as a seed.
"""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

__all__ = ["cloud", "fixed_fronts"]

# Fixed fronts are built on this lattice, so that rounding cannot move a point off its hyperplane.
_LATTICE = 2**50


def cloud(n: int, m: int, rng: Any = None) -> NDArray[np.float64]:
    """``n`` points drawn uniformly from [0, 1]^m.

    >>> cloud(100, 3, rng=1).shape
    (100, 3)
    """
    _require("n", n, 0)
    _require("m", m, 1)
    return np.random.default_rng(rng).random((n, m))


def fixed_fronts(
    n: int, m: int, levels: int, rng: Any = None, *, separated: bool = False
) -> NDArray[np.float64]:
    """``n`` points of [0, 1]^m that form exactly ``levels`` fronts when minimised, shuffled.

    The first front is uniform on a simplex, and each later front is the one before, moved along the
    diagonal. So the fronts lie on parallel hyperplanes, and their sizes are within one of each
    other, the larger ones first.

    By default they interleave: the simplex's coordinates add up to 1/2, and it moves by
    1/(2 × levels) in every objective. So of two fronts a member dominates most of the next, and of
    twenty little more than its own copy.

    With ``separated`` both numbers are 1/levels, and a member dominates the whole next front.

    >>> sorted(fixed_fronts(5, 2, levels=2, rng=1).sum(axis=1).tolist())
    [0.5, 0.5, 0.5, 1.0, 1.0]
    >>> sorted(fixed_fronts(5, 2, levels=2, rng=1, separated=True).sum(axis=1).tolist())
    [0.5, 0.5, 0.5, 1.5, 1.5]
    """
    _require("m", m, 1)
    _require("levels", levels, 1)
    _require("n", n, levels)
    rng = np.random.default_rng(rng)
    size, shift = -(-n // levels), _LATTICE // int(levels)
    total, unit = (shift, _LATTICE) if separated else (_LATTICE, 2 * _LATTICE)
    cuts = np.sort(rng.integers(0, total, (size, m - 1)), axis=1)
    simplex = np.diff(cuts, axis=1, prepend=0, append=total)
    source, rank = np.divmod(rng.permutation(n), levels)
    return (simplex[source] + rank[:, None] * shift) / unit


def _require(name: str, value: int, least: int) -> None:
    if not isinstance(value, Integral) or value < least:
        raise ValueError(f"{name} must be an integer of at least {least}, not {value!r}")
