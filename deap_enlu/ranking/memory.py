"""Keeps a selector between two calls on the same population."""

import weakref
from functools import partial
from typing import Any

from deap_enlu.fitness import Individual
from deap_enlu.ranking.interfaces import Selector


class Memory:
    """Keeps one selector per population, without holding or marking any individual.

    It is filed under the first survivor's fitness, and dropped when that or the last
    survivor's is freed. It is only a hint: a selector checks all that it remembers against the list
    it is given. `take` removes it in one atomic step, so no two threads ever share it.
    """

    def __init__(self) -> None:
        self._entries: dict[int, tuple[Selector, Any, Any]] = {}

    def __len__(self) -> int:
        return len(self._entries)

    def take(self, individuals: list[Individual]) -> Selector | None:
        """What was kept for a population that shares its first survivor with this list."""
        if self._entries:
            for individual in individuals:
                entry = self._entries.pop(id(getattr(individual, "fitness", None)), None)
                if entry is not None:
                    return entry[0]
        return None

    def keep(self, kept: Selector, survivors: list[Individual]) -> None:
        first, last = survivors[0].fitness, survivors[-1].fitness
        # Called with the dead reference, which serves `pop` as its default.
        drop: Any = partial(self._entries.pop, id(first))
        try:
            watchers = weakref.ref(first, drop), weakref.ref(last, drop)
        except TypeError:  # a fitness with slots cannot be watched, so nothing is kept
            return
        self._entries[id(first)] = (kept, *watchers)
