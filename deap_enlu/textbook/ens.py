# cython: boundscheck=False, wraparound=False
"""Efficient non-dominated sort: Zhang, Tian, Cheng and Jin (2015).

In lexicographic order nobody dominates an earlier member, so each member's front is final. As in
the authors' code, equal members are set aside after the presort, a test skips the first objective,
and with two objectives only the newest member of a front is tested.
"""

from array import array

from deap_enlu.textbook.dominance import Dominance, allow_interrupt


def ens_sequential(dominance: Dominance) -> list[list[int]]:
    """ENS-SS: all fronts, best first, trying the fronts from the top for each member."""
    return _sort(dominance, False)


def ens_binary(dominance: Dominance) -> list[list[int]]:
    """ENS-BS: all fronts, best first, bisecting the fronts for each member."""
    return _sort(dominance, True)


def _sort(dominance: Dominance, binary: bool) -> list[list[int]]:
    newest_only = dominance.objectives == 2  # the newest has the front's least second objective
    fronts: list[list[int]] = []
    distinct: list[list[int]] = []  # the fronts without their repeats
    previous = rank = -1
    for member in _presort(dominance):
        allow_interrupt()
        if previous < 0 or dominance.precedes(previous, member, 0):
            rank, end = 0, len(fronts)
            while rank < end:
                probe = (rank + end) // 2 if binary else rank
                if _dominated_in(dominance, distinct[probe], member, newest_only):
                    rank = probe + 1
                else:
                    end = probe
            if rank == len(fronts):
                fronts.append([])
                distinct.append([])
            distinct[rank].append(member)
        fronts[rank].append(member)
        previous = member
    return fronts


def _dominated_in(dominance: Dominance, front: list[int], member: int, newest_only: bool) -> bool:
    for other in reversed(front):
        if dominance.dominates_without(other, member, 0) >= 0:  # they differ, so a tie dominates
            return True
        if newest_only:
            break
    return False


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
