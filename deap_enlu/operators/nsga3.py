"""Twins of the two steps of DEAP's `selNSGA3` that take most of its time after the sort."""

from typing import Any

import numpy as np
from deap.tools import emo

from deap_enlu.operators.originals import ORIGINAL


def associate_to_niche(
    fitnesses: Any, reference_points: Any, best_point: Any, intercepts: Any
) -> Any:
    """The nearest reference line of each point, and the distance to it.

    One matrix product finds the few lines that may be the nearest. Only those distances are then
    computed in DEAP's way, and by NumPy too, so that they round as DEAP's do.
    """
    given = fitnesses, reference_points, best_point, intercepts
    if not (all(map(_is_moderate, given)) and fitnesses.shape[1:] == reference_points.shape[1:]):
        return ORIGINAL["associate_to_niche"](*given)
    lengths = np.linalg.norm(reference_points, axis=1)
    spans = intercepts - best_point + np.finfo(float).eps
    if not (lengths.all() and spans.all()):
        return ORIGINAL["associate_to_niche"](*given)
    points = (fitnesses - best_point) / spans
    if not _is_moderate(points):
        return ORIGINAL["associate_to_niche"](*given)

    # The nearest line has the longest projection. The margin is far above any rounding error.
    squares = np.square(points @ (reference_points / lengths[:, None]).T)
    margin = 1e-9 * np.square(points).sum(axis=1)
    rows, lines = np.nonzero(squares >= (squares.max(axis=1) - margin)[:, None])

    point, direction, length = points[rows], reference_points[lines], lengths[lines]
    along = (point * direction).sum(axis=1) / length
    distances = np.linalg.norm(along[:, None] * direction / length[:, None] - point, axis=1)
    order = np.lexsort((distances, rows))  # which is stable, so the first line wins a tie
    nearest = order[np.searchsorted(rows, np.arange(len(points)))]
    return lines[nearest], distances[nearest]


def _is_moderate(array: Any) -> bool:
    """Whether it holds doubles in C order, none of whose products can overflow or underflow."""
    if not (type(array) is np.ndarray and array.dtype == float and array.flags.c_contiguous):
        return False
    sizes = np.abs(array)
    return array.size > 0 and bool(sizes.max() < 1e50) and not (sizes[sizes < 1e-100] > 0).any()


def niching(individuals: Any, k: Any, niches: Any, distances: Any, niche_counts: Any) -> Any:
    """Choose `k` of the last front, for the niches with the fewest members first.

    It works on lists. NumPy shuffles a list with the draws that it uses for an array.
    """
    arrays = niches, distances, niche_counts
    if not (
        emo.numpy is np
        and all(type(array) is np.ndarray and array.ndim == 1 for array in arrays)
        and isinstance(k, int | np.integer)
        and k <= len(individuals) == len(niches) == len(distances)
        and not np.isnan(distances).any()
    ):
        return ORIGINAL["niching"](individuals, k, *arrays)
    counts, distance_of = niche_counts.tolist(), distances.tolist().__getitem__
    waiting: dict[int, list[int]] = {niche: [] for niche in sorted(set(niches.tolist()))}
    for position, niche in enumerate(niches.tolist()):
        waiting[niche].append(position)

    chosen: list[Any] = []
    while len(chosen) < k:
        fewest = min(counts[niche] for niche in waiting)
        emptiest = _shuffled([niche for niche in waiting if counts[niche] == fewest])
        for niche in emptiest[: k - len(chosen)]:
            candidates = _shuffled(waiting[niche])
            position = min(candidates, key=distance_of) if fewest == 0 else candidates[0]
            chosen.append(individuals[position])
            counts[niche] += 1
            waiting[niche].remove(position)
            if not waiting[niche]:
                del waiting[niche]
    niche_counts[:] = counts
    return chosen


def _shuffled(items: list[int]) -> list[int]:
    if len(items) > 1:
        np.random.shuffle(items := items.copy())
    return items
