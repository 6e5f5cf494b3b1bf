# cython: auto_pickle=False, binding=False
"""Archives that share individuals, and so write their ranks and distances to the same fitnesses.

Each notes the fitnesses that it shares. After another has been called, it writes its own values to
those again, before it does anything else.
"""

import weakref
from functools import partial
from typing import Any

from deap_enlu.fitness import Individual

_live: dict[int, "weakref.ref[Sharing]"] = {}  # of every archive


class Sharing:
    """What one archive shares with others. Its owner keeps `store` current."""

    def __init__(self) -> None:
        self.store: Any = None
        self.fitnesses: dict[int, Any] = {}  # by id; some may be shared no longer
        self._partners: dict[int, weakref.ref[Sharing]] = {}
        self._overwritten = False
        key = id(self)
        _live[key] = weakref.ref(self, partial(_live.pop, key))

    def expect(self, individual: Individual) -> None:
        """Find the other archives that hold an individual which is about to join this one."""
        if len(_live) == 1:
            return
        fitness = getattr(individual, "fitness", None)
        if getattr(fitness, "rank", None) is None:  # as a member, it would have one
            return
        for reference in list(_live.values()):
            other = reference()
            if other is None or other is self or other.store is None:
                continue
            if other.store.holds_fitness(fitness):
                self._link(other, fitness)
                other._link(self, fitness)
                other._overwritten = True

    def claim(self) -> None:
        """Give the shared fitnesses this archive's values, and tell the partners so."""
        if not self._partners:
            return
        partners = []
        for key, reference in list(self._partners.items()):
            other = reference()
            if other is None:
                del self._partners[key]
            else:
                other._overwritten = True
                partners.append(other.store)
        if self._overwritten:
            self._restore(partners)

    def _link(self, other: "Sharing", fitness: Any) -> None:
        self.fitnesses[id(fitness)] = fitness
        self._partners[id(other)] = weakref.ref(other)

    def _restore(self, partners: list[Any]) -> None:
        unshared = []
        for fitness in list(self.fitnesses.values()):
            if not (self.store.rewrite(fitness) and _any_holds(partners, fitness)):
                unshared.append(fitness)
        self.store.write_attributes()
        self._overwritten = False
        for fitness in unshared:
            self.fitnesses.pop(id(fitness), None)
        if not self.fitnesses:
            self._partners.clear()


def _any_holds(stores: list[Any], fitness: Any) -> bool:
    for store in stores:  # noqa: SIM110, as a generator would take several times as long
        if store.holds_fitness(fitness):
            return True
    return False
