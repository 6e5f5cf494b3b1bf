# cython: boundscheck=False, wraparound=False
"""Deductive sort: McClymont and Keedwell (2012)."""

from array import array

from deap_enlu.textbook.dominance import Dominance, allow_interrupt
from deap_enlu.textbook.peeling import peel


def deductive_sort(dominance: Dominance) -> list[list[int]]:
    """All fronts, best first. A member found dominated is ignored until the next front."""
    return peel(dominance.size, lambda unranked: _first_front(dominance, unranked))


def _first_front(dominance: Dominance, unranked: list[int]) -> list[int]:
    count = len(unranked)
    members = array("i", unranked)
    # The unmarked positions form a linked list, so marking one means unlinking it.
    following = array("i", range(1, count + 1))
    front = []
    i = 0
    while i < count:
        allow_interrupt()
        before, j = i, following[i]
        while j < count:
            outcome = dominance.compare(members[i], members[j])
            if outcome < 0:
                break
            if outcome > 0:
                following[before] = following[j]
            else:
                before = j
            j = following[j]
        else:
            front.append(members[i])
        i = following[i]
    return front
