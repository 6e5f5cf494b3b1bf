"""The outer loop of deductive sort and corner sort."""

from collections.abc import Callable
from itertools import filterfalse


def peel(size: int, first_front: Callable[[list[int]], list[int]]) -> list[list[int]]:
    """Take the first front off the unranked members, which stay in order, until none is left."""
    fronts = []
    unranked = list(range(size))
    while unranked:
        fronts.append(first_front(unranked))
        unranked = list(filterfalse(set(fronts[-1]).__contains__, unranked))
    return fronts
