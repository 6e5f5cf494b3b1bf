"""How close a population is to the Pareto front of a DTLZ problem."""

from functools import cache
from itertools import combinations

import moocore
import numpy as np
from numpy.typing import NDArray

# Divisions of the outer and inner simplex lattice. They give 91, 210, 156, 275 and 135 points.
DIVISIONS = {3: (12,), 5: (6,), 8: (3, 2), 10: (3, 2), 15: (2, 1)}


@cache
def reference_front(problem: int, m: int) -> NDArray[np.float64]:
    """Evenly spread points of the Pareto front, about one per member of the population."""
    layers = [_lattice(m, divisions) for divisions in DIVISIONS[m]]
    directions = np.vstack([layers[0], *((layer + 1 / m) / 2 for layer in layers[1:])])
    return directions / radius(problem, directions)[:, None]


def radius(problem: int, points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each point's size relative to the Pareto front in its direction: 1 + g, so 1 on it."""
    return 2 * points.sum(axis=1) if problem == 1 else np.linalg.norm(points, axis=1)


def igd(problem: int, points: NDArray[np.float64]) -> float:
    """The mean distance from a reference point to the nearest of the points."""
    return float(moocore.igd(points, reference_front(problem, points.shape[1])))


def _lattice(m: int, divisions: int) -> NDArray[np.float64]:
    slots = divisions + m - 1
    bars = np.array(list(combinations(range(slots), m - 1)))
    return (np.diff(bars, axis=1, prepend=-1, append=slots) - 1) / divisions
