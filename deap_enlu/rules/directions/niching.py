"""NSGA-III's choice of survivors (Deb and Jain, 2014), by sorting instead of one at a time.

The published loop gives a member to a random one of the emptiest niches, again and again. So the
i-th member that a niche takes goes in the round where the niche's count is i more than at the
start, and each round is in random order. Sorting by round and a random key is the same draw.
"""

import random

import numpy as np
from numpy.typing import NDArray

from deap_enlu._arrays import Array


def survivors(
    ranks: NDArray[np.intp], violations: Array, niches: NDArray[np.intp], distances: Array, k: int
) -> list[int]:
    """The positions of `k` members, best front first. Niche 0 is for the infeasible."""
    order = ranks.argsort(kind="stable")
    if not 0 < k < len(order) or ranks[order[k - 1]] != ranks[order[k]]:
        return order[:k].tolist()
    last = ranks[order[k]]
    sure, candidates = order[: np.count_nonzero(ranks < last)], np.flatnonzero(ranks == last)
    counts = np.bincount(niches[sure], minlength=niches.max() + 1)
    turns = _turns(niches[candidates], distances[candidates], counts)
    chosen = np.lexsort((turns, violations[candidates]))[: k - len(sure)]
    return sure.tolist() + candidates[chosen].tolist()


def _turns(niches: NDArray[np.intp], distances: Array, counts: NDArray[np.intp]) -> Array:
    """When each candidate would be taken: its round, plus a random fraction."""
    n = len(niches)
    within, between = np.frombuffer(random.randbytes(8 * n), "<u4").reshape(2, n) / 2**32
    # An empty niche takes its closest member first, the earliest on a tie.
    # All others come in random order.
    by_distance = np.lexsort((distances, niches))
    queued = niches[by_distance]
    rounds = counts[queued] + (np.arange(n) - queued.searchsorted(queued))
    within[by_distance[rounds == 0]] = -1
    turns = np.empty(n)
    turns[np.argsort(2.0 * niches + within, kind="stable")] = rounds + between
    return turns
