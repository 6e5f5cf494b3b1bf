"""One run on a cloud or on fixed fronts (Figures 8 to 11)."""

from collections.abc import Mapping
from typing import Any

import moocore
import numpy as np
from numpy.typing import NDArray

from deap_enlu.datasets import cloud, fixed_fronts
from deap_enlu.experiments.seeds import seed_of
from deap_enlu.textbook import SORTS, Levels, Points, Sort, sort

Counts = dict[str, tuple[int, int]]  # method -> (comparisons, pairs)
Sorts = Mapping[str, Sort]  # by the name that the data has for each

BASELINE_SORTS: Sorts = {name: name for name in SORTS if name != "enlu"}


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
    n: int,
    m: int,
    run: int,
    levels: int | None = None,
    separated: bool = False,
    sorts: Sorts = BASELINE_SORTS,
) -> dict[str, Any]:
    """The counts of ENLU and of the sorts in a run, and the number of fronts of its n points."""
    points, leaver = draw(n, m, run, levels, separated)
    enlu = _known_fronts(points, n)
    fronts = len(enlu.fronts())
    enlu.insert(n)
    enlu.remove(leaver)
    own = enlu.dominance.comparisons, enlu.dominance.pairs
    return {"counts": {"enlu": own, **sort_counts(points, sorts)}, "fronts": fronts}


def update_parts(n: int, m: int, run: int, levels: int) -> dict[str, int]:
    """ENLU's comparisons in a run on interleaved fronts: those of each of its two updates."""
    points, leaver = draw(n, m, run, levels)
    enlu = _known_fronts(points, n)
    enlu.insert(n)
    insertion = enlu.dominance.comparisons
    enlu.remove(leaver)
    return {"insertion": insertion, "removal": enlu.dominance.comparisons - insertion}


def _known_fronts(points: NDArray[np.float64], n: int) -> Levels:
    """The fronts of the first n points, each in row order, with nothing counted yet."""
    ranks = moocore.pareto_rank(points[:n])
    return Levels(Points(points), [np.flatnonzero(ranks == k).tolist() for k in np.unique(ranks)])


def sort_counts(points: NDArray[np.float64], sorts: Sorts = BASELINE_SORTS) -> Counts:
    """What each sort spends on these points. A user's sort must give their true fronts."""
    counts = {}
    for method, nd in sorts.items():
        dominance = Points(points)
        fronts = sort(nd, dominance)
        counts[method] = dominance.comparisons, dominance.pairs
        if callable(nd):
            ranks = moocore.pareto_rank(points)
            if any((ranks[front] != rank).any() for rank, front in enumerate(fronts)):
                raise ValueError(f"the sort {method!r} gives wrong fronts, so it is not counted")
    return counts


def dominated_share(n: int, m: int, levels: int) -> float:
    """The mean share of the second interleaved front that a member of the first dominates."""
    points = draw(n, m, 0, levels)[0][:n]
    ranks = moocore.pareto_rank(points)
    return float((points[ranks == 0, None] <= points[ranks == 1]).all(axis=2).mean())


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
