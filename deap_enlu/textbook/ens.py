# cython: boundscheck=False, wraparound=False
"""Efficient non-dominated sort: Zhang, Tian, Cheng and Jin (2015).

In lexicographic order nobody dominates an earlier member, so each member's front is final.
"""

from array import array

from .dominance import Dominance, allow_interrupt


def ens_sequential(dominance: Dominance) -> list[list[int]]:
    """ENS-SS: all fronts, best first, trying the fronts from the top for each member."""
    fronts: list[list[int]] = []
    for member in _presort(dominance):
        rank = 0
        while rank < len(fronts) and _dominated_in(dominance, fronts[rank], member):
            rank += 1
        _join(fronts, rank, member)
    return fronts


def ens_binary(dominance: Dominance) -> list[list[int]]:
    """ENS-BS: all fronts, best first, bisecting the fronts for each member."""
    fronts: list[list[int]] = []
    for member in _presort(dominance):
        low, high = 0, len(fronts)
        while low < high:
            middle = (low + high) // 2
            if _dominated_in(dominance, fronts[middle], member):
                low = middle + 1
            else:
                high = middle
        _join(fronts, low, member)
    return fronts


def _dominated_in(dominance: Dominance, front: list[int], member: int) -> bool:
    for other in reversed(front):  # noqa: SIM110 (a generator would not compile to a plain loop)
        if dominance.dominates(other, member):
            return True
    return False


def _join(fronts: list[list[int]], rank: int, member: int) -> None:
    allow_interrupt()
    if rank == len(fronts):
        fronts.append([])
    fronts[rank].append(member)


def _presort(dominance: Dominance) -> list[int]:
    """Lexicographic order, by bottom-up merge sort: `sorted` would count differently by version."""
    n = dominance.size
    order, merged = array("i", range(n)), array("i", range(n))
    width = 1
    while width < n:
        allow_interrupt()
        start = 0
        while start < n:
            middle, end = min(start + width, n), min(start + 2 * width, n)
            left, right = start, middle
            for out in range(start, end):
                if left == middle or (
                    right < end and dominance.precedes(order[right], order[left], 0)
                ):
                    merged[out] = order[right]
                    right += 1
                else:
                    merged[out] = order[left]
                    left += 1
            start = end
        order, merged = merged, order
        width *= 2
    return [order[out] for out in range(n)]
