"""Dominance on an array, where nothing could be compiled."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from deap_enlu.textbook.dominance import Rows


def as_matrix(array: ArrayLike) -> NDArray[np.float64]:
    """The points as floats, one per row; a ValueError if they cannot be ordered."""
    matrix = np.asarray(array, dtype=np.float64)
    if matrix.shape == (0,):
        return matrix.reshape(0, 0)
    if matrix.ndim != 2:
        raise ValueError(f"points must have the shape (n, m), not {matrix.shape}")
    if np.isnan(matrix).any():
        row, objective = np.argwhere(np.isnan(matrix))[0]
        raise ValueError(f"objective {objective} of point {row} is NaN")
    return matrix


class Points(Rows):
    """Pareto dominance on a copy of an (n, m) array of floats, all minimised."""

    def __init__(self, array: ArrayLike) -> None:
        super().__init__(as_matrix(array).tolist())
