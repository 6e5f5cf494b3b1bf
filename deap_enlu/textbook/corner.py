# cython: boundscheck=False, wraparound=False
"""Corner sort: Wang and Yao (2014).

As in their code, a corner's tests skip the objective in which it is the best. That code overlooks
ties; here the other objectives break them, so that equal members share a front.
"""

from array import array

from deap_enlu.textbook.dominance import Dominance, allow_interrupt
from deap_enlu.textbook.peeling import peel


def corner_sort(dominance: Dominance) -> list[list[int]]:
    """All fronts, best first. The best member in one objective needs no test to join a front."""
    return peel(dominance.size, lambda unranked: _first_front(dominance, unranked))


def _first_front(dominance: Dominance, unranked: list[int]) -> list[int]:
    m = dominance.objectives
    unmarked = array("i", unranked)  # its first `count` entries
    count = len(unranked)
    front = []
    objective = 0
    while count:
        allow_interrupt()
        corner = unmarked[0]
        for i in range(1, count):
            if dominance.precedes(unmarked[i], corner, objective):
                corner = unmarked[i]
        front.append(corner)

        kept = 0
        for i in range(count):
            member = unmarked[i]
            if member != corner and not _marks(dominance, corner, member, objective):
                unmarked[kept] = member
                kept += 1
        count = kept
        objective = objective + 1 if objective + 1 < m else 0
    return front


def _marks(dominance: Dominance, corner: int, member: int, objective: int) -> bool:
    outcome = dominance.dominates_without(corner, member, objective)
    return outcome > 0 or (outcome == 0 and dominance.precedes(corner, member, objective))
