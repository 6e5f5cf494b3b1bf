"""One run on a cloud or on fixed fronts (Figures 8 to 11)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..datasets import cloud, fixed_fronts
from ..textbook import SORTS, Levels, Points
from .seeds import seed_of

Counts = dict[str, tuple[int, int]]  # method -> (comparisons, pairs)


def generator(n: int, m: int, run: int, levels: int | None = None) -> np.random.Generator:
    """A run's random numbers: first the data, then the newcomer, then the member that goes."""
    return np.random.default_rng(seed_of("synthetic", n, m, levels, run))


def draw(
    n: int, m: int, run: int, levels: int | None = None, separated: bool = False
) -> tuple[NDArray[np.float64], int]:
    """The n points of a run with the newcomer as row n, and the row that is removed afterwards."""
    rng = generator(n, m, run, levels)
    data = (
        cloud(n, m, rng) if levels is None else fixed_fronts(n, m, levels, rng, separated=separated)
    )
    return np.vstack([data, rng.random(m)]), int(rng.integers(n + 1))


def measure(
    n: int, m: int, run: int, levels: int | None = None, separated: bool = False
) -> dict[str, Any]:
    """All six counts of a run, and the number of fronts of its n points."""
    points, leaver = draw(n, m, run, levels, separated)
    fronts = SORTS["ens-bs"](Points(points[:n]))
    dominance = Points(points)
    enlu = Levels(dominance, map(sorted, fronts))  # each front starts in row order
    enlu.insert(n)
    enlu.remove(leaver)
    counts = {"enlu": (dominance.comparisons, dominance.pairs), **baseline_counts(points)}
    return {"counts": counts, "fronts": len(fronts)}


def baseline_counts(points: NDArray[np.float64]) -> Counts:
    """What each baseline spends on one sort."""
    counts = {}
    for method, sort in SORTS.items():
        if method != "enlu":
            dominance = Points(points)
            sort(dominance)
            counts[method] = dominance.comparisons, dominance.pairs
    return counts


def rank_changes(n: int, m: int, trials: int) -> list[int]:
    """How many members of one cloud change front, for each of several random newcomers."""
    dominance = Points(cloud(n + trials, m, seed_of("rank changes", n, m)))
    levels = Levels(dominance)
    for member in range(n):
        levels.insert(member)
    before = list(map(set, levels.fronts()))
    changes = []
    for newcomer in range(n, n + trials):
        levels.insert(newcomer)
        stayed = map(set.intersection, before, levels.fronts())
        changes.append(n - sum(map(len, stayed)))
        levels.remove(newcomer)
    return changes
