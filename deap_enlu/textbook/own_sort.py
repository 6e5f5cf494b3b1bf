"""Running a user's own sort, on the same counted tests as the baselines."""

import operator
import reprlib
from collections.abc import Callable, Iterable
from typing import Any

from deap_enlu.textbook.dominance import Dominance

OwnSort = Callable[[Any], Iterable[Iterable[int]]]
"""A function that takes `PointsToSort`, and returns the fronts, best first, as lists of indices."""


class PointsToSort:
    """What a function given as `nd` gets: the points 0 to ``size - 1``, in `objectives` objectives.

    Every objective is minimised. A `counter` counts each test.
    """

    def __init__(self, dominance: Dominance) -> None:
        self._dominance, self.size = dominance, dominance.size

    @property
    def objectives(self) -> int:
        return self._dominance.objectives

    def dominates(self, a: int, b: int) -> bool:
        """Whether a dominates b. It stops at the first objective in which a is worse."""
        return self._dominance.dominates(self._checked(a), self._checked(b))

    def compare(self, a: int, b: int) -> int:
        """1 if a dominates b, -1 if b dominates a, and otherwise 0."""
        return self._dominance.compare(self._checked(a), self._checked(b))

    def precedes(self, a: int, b: int, objective: int) -> bool:
        """Whether a comes before b in this objective. On a tie the next ones decide, cyclically."""
        first, count = operator.index(objective), self._dominance.objectives
        if not 0 <= first < count:
            raise IndexError(f"there is no objective {first}: they are 0 to {count - 1}")
        return self._dominance.precedes(self._checked(a), self._checked(b), first)

    def _checked(self, point: Any) -> int:
        index = operator.index(point)
        if not 0 <= index < self.size:
            raise IndexError(f"there is no point {index}: they are 0 to {self.size - 1}")
        return index


def run_own_sort(sort: OwnSort, dominance: Dominance) -> list[list[int]]:
    """Return the fronts that a user's function gives, if they hold each point once."""
    given, size = sort(PointsToSort(dominance)), dominance.size
    if not isinstance(given, Iterable):
        raise _not_fronts(given)
    fronts, seen = [], set()
    for front in given:
        if not isinstance(front, Iterable):
            raise _not_fronts(given)
        indices = []
        for point in front:
            if not hasattr(point, "__index__") or not 0 <= (index := operator.index(point)) < size:
                raise ValueError(
                    f"the sort given as nd returned {reprlib.repr(point)}, which is no index from "
                    f"0 to {size - 1}"
                )
            if index in seen:
                raise ValueError(f"the sort given as nd returned the index {index} twice")
            seen.add(index)
            indices.append(index)
        if indices:  # a published sort often ends with an empty front
            fronts.append(indices)
    if len(seen) < size:
        missing = min(set(range(size)) - seen)
        raise ValueError(f"the sort given as nd left out the index {missing}")
    return fronts


def _not_fronts(given: object) -> Exception:
    return ValueError(
        f"the sort given as nd must return a list of fronts, each a list of indices, not "
        f"{reprlib.repr(given)}"
    )
