"""A fast stand-in for ``deap.tools.ParetoFront``."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from itertools import compress
from operator import attrgetter
from typing import Any

import numpy as np
from deap import base, tools

from deap_enlu import ranking
from deap_enlu.fitness import FitnessSnapshot, Individual, NeedsFallback, deepcopy_whole, read_all
from deap_enlu.operators import clone
from deap_enlu.operators.originals import is_deaps
from deap_enlu.ranking import fallback
from deap_enlu.ranking.interfaces import HallIndex

_NOT_COPIED = ("wvalues", "rank", "crowding_dist")
_FITNESSES = base.Fitness, base.ConstrainedFitness
_DEAPS_EQUALITY = [cls.__eq__ for cls in _FITNESSES if is_deaps(cls.__eq__)]
_DEAPS_ORDER = [cls.__lt__ for cls in _FITNESSES if is_deaps(cls.__lt__)]
_WVALUES = attrgetter("wvalues")
_MEMBERS_PER_NEWCOMER = 32  # up to this, an update can afford to look at every member's values


def same_genes(a: Any, b: Any) -> bool:
    """Return ``a == b``, also where NumPy arrays would make that ambiguous."""
    if isinstance(a, np.ndarray) or isinstance(b, np.ndarray):
        return np.array_equal(a, b)
    try:
        return bool(a == b)
    except ValueError:  # there are arrays inside
        if isinstance(a, Mapping) and isinstance(b, Mapping):
            return a.keys() == b.keys() and all(same_genes(a[key], b[key]) for key in a)
        if isinstance(a, Sequence) and isinstance(b, Sequence):
            return len(a) == len(b) and all(map(same_genes, a, b))
        raise


class ParetoFront(tools.ParetoFront):
    """Copies of all the non-dominated individuals ever seen, best first.

    It has the interface, the contents and the order of `deap.tools.ParetoFront`, but looks only at
    the members near a newcomer. An individual is left out if a member has the same fitness
    and `similar(individual, member)` is true. By default that compares their genes, in NumPy arrays
    too.

    Unlike DEAP's, it refuses unevaluated individuals and NaN, and it ranks a `ConstrainedFitness`
    by its violation: while nobody is feasible, it holds those with the least. To make DEAP's own
    class faster and change nothing else, call `accelerate()`.

    As in DEAP, a subclass's `insert` and `remove` are called, and you may sort or change `items`.
    Fractions, integers beyond 2**53 and a fitness with its own `dominates` gain no speed.

    >>> from deap import base
    >>> class Cost(base.Fitness):
    ...     weights = (-1.0, -1.0)
    >>> class Point(list):
    ...     def __init__(self, *values):
    ...         super().__init__(values)
    ...         self.fitness = Cost(values)
    >>> hall = ParetoFront()
    >>> hall.update([Point(3, 1), Point(3, 3), Point(1, 3), Point(3, 1)])
    >>> list(hall)
    [[1, 3], [3, 1]]
    """

    # Kept out of __dict__, which is thus the same as DEAP's: all that a copy or a pickle needs.
    __slots__ = ("_index",)
    _index: HallIndex

    similar = staticmethod(same_genes)  # so that a pickle need not name it

    def __init__(self, similar: Callable[[Any, Any], bool] = same_genes) -> None:
        super().__init__(similar)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not same_genes}

    def __deepcopy__(self, memo: dict[int, Any]) -> ParetoFront:
        copied: Any = object.__new__(type(self))
        memo[id(self)] = copied
        for member in self.items:
            deepcopy_whole(member, memo)
        vars(copied).update(deepcopy(vars(self), memo))
        return copied

    def update(self, population: Iterable[Any]) -> None:
        """Add the individuals that no member dominates, and drop the members that they dominate.

        If any fitness is unusable, this raises ``ValueError`` and changes nothing.
        """
        newcomers = list(population)
        self._sync(len(self.items) <= _MEMBERS_PER_NEWCOMER * len(newcomers))
        try:
            if self._index.dominates_all(newcomers):
                return
        except NeedsFallback:
            pass
        changed = False
        snapshots = read_all(newcomers, self._index.shape)
        for individual, snapshot in zip(newcomers, snapshots, strict=True):
            if changed:
                self._sync(False)
            try:
                found = self._index.compare(individual, snapshot)
            except NeedsFallback:
                self._leave_engine()
                found = self._index.compare(individual, snapshot)
            changed = found is not None
            if found is not None:
                self._offer(individual, snapshot, *found)
        if isinstance(self._index, fallback.HallIndex) and ranking.compiled:
            self._sync(False)
            if self._index.fits_engine:
                del self._index

    def insert(self, item: Any) -> None:
        """Add a copy of ``item`` at its place in the order, dominated or not."""
        self._sync(False)
        (snapshot,) = read_all([item], self._index.shape)
        self._place(_copy(item, snapshot), snapshot)

    def remove(self, index: int) -> None:
        """Remove the member at ``index``."""
        super().remove(range(len(self.items))[index])

    def _sync(self, reread: bool) -> None:
        """Bring `_index` and `keys` into line with `items`."""
        try:
            index = self._index
        except AttributeError:
            index = self._index = (ranking.compiled or fallback).HallIndex()
        try:
            index.sync(self.items, reread)
        except NeedsFallback:
            self._leave_engine()
        if len(self.keys) != len(self.items):  # someone has changed only one of the lists
            self.keys[:] = [member.fitness for member in reversed(self.items)]

    def _leave_engine(self) -> None:
        self._index = fallback.HallIndex()
        self._index.sync(self.items, False)

    def _offer(
        self, newcomer: Individual, snapshot: FitnessSnapshot, beaten: list[int], equal: list[int]
    ) -> None:
        """Remove the members that a non-dominated newcomer beats, and add it if it is new."""
        fitness, items = snapshot.fitness, self.items
        if type(fitness).__eq__ not in _DEAPS_EQUALITY:
            gone = set(beaten)
            equal = [
                i for i, rival in enumerate(items) if i not in gone and fitness == rival.fitness
            ]
        same = next((i for i in equal if self.similar(newcomer, items[i])), None) if equal else None
        overridden = getattr(self.insert, "__func__", None) is not _INSERT
        # The copy comes first, as it may fail.
        member = _copy(newcomer, snapshot) if same is None and not overridden else None
        for position in reversed(beaten):
            if same is None or position < same:  # DEAP stops looking at the duplicate
                self.remove(position)
                self._index.removed(position)
        if same is None:
            self.insert(newcomer) if overridden else self._place(member, snapshot)

    def _place(self, member: Individual, snapshot: FitnessSnapshot) -> None:
        fitness = member.fitness
        if type(fitness).__lt__ not in _DEAPS_ORDER:
            worse = bisect_right(self.keys, fitness)
        else:  # the same order, faster, and without the NaN of a zero weight times inf
            shape = snapshot.shape
            key: Any = _WVALUES if all(shape) else lambda f: tuple(compress(f.wvalues, shape))
            worse = bisect_right(self.keys, key(fitness), key=key)
        better = len(self.items) - worse
        self.items[better:better] = (member,)  # in a long list, `insert` takes longer
        self.keys[worse:worse] = (fitness,)  # they run from worst to best


_INSERT = ParetoFront.insert


def _copy(individual: Individual, snapshot: FitnessSnapshot) -> Individual:
    member, kind = clone(individual), type(snapshot.fitness)
    usual = kind.__eq__ in _DEAPS_EQUALITY and kind.__lt__ in _DEAPS_ORDER
    if not (usual and snapshot.custom_dominance is None and snapshot.violation is None):
        # DEAP's copy of a fitness has only the values: no violation, and nothing for its methods.
        extras = {k: v for k, v in vars(snapshot.fitness).items() if k not in _NOT_COPIED}
        vars(member.fitness).update(deepcopy(extras))
    return member
