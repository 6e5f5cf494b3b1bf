"""How close a population is to the Pareto front of a DTLZ problem."""

from functools import cache

import moocore
import numpy as np
from numpy.typing import NDArray

from deap_enlu import reference_directions

# The sizes that go with the paper's populations. Any other number of objectives gets up to 250.
SIZES = {3: 91, 5: 210, 8: 156, 10: 275, 15: 135}


@cache
def reference_front(problem: int, m: int) -> NDArray[np.float64]:
    """Evenly spread points of the Pareto front, about one per member of the population."""
    directions = np.array(reference_directions(m, SIZES.get(m, max(250, m))))
    return directions / radius(problem, directions)[:, None]


def radius(problem: int, points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each point's size relative to the Pareto front in its direction: 1 + g, so 1 on it."""
    return 2 * points.sum(axis=1) if problem == 1 else np.linalg.norm(points, axis=1)


def igd(problem: int, points: NDArray[np.float64]) -> float:
    """The mean distance from a reference point to the nearest of the points."""
    return float(moocore.igd(points, reference_front(problem, points.shape[1])))
