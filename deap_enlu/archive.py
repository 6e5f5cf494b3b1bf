"""`IncrementalFronts`: a population that keeps its ranks and crowding distances current."""

import copy
import operator
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, SupportsIndex, TypeVar, overload

from .fitness import (
    FitnessSnapshot,
    Individual,
    NeedsFallback,
    custom_dominance_state,
    deepcopy_whole,
    read,
    restore_custom_dominance,
)
from .ranking import fallback_store, new_store
from .ranking.arguments import check_counter
from .ranking.interfaces import ABSENT, Store
from .rules.directions import check_state, new_regions
from .rules.regions import Regions
from .rules.worst import Worst, check_worst, directions_of, worst_member
from .textbook import ComparisonCounter

_PICKLE_FORMAT = 2  # 1 lacks "rule"
_INTERNALS = ("_store", "_lock", "_changing", "_worst", "_counter", "_regions")

Result = TypeVar("Result")


class IncrementalFronts(Sequence[Individual]):
    """DEAP individuals, kept in non-dominated fronts as they come and go.

    After every call, each member's ``fitness.rank`` (0 is best) and ``fitness.crowding_dist`` are
    current. Members are told apart by identity. As a sequence, the archive is read-only and in
    order of arrival. A call that raises an error leaves it as it was.

    `worst` says whom `pop` removes: "crowding", "hypervolume", "directions" or `Directions`, or a
    function that takes the fronts and returns a member of any. A `counter` counts comparisons, on
    the slower textbook algorithms.

    >>> from types import SimpleNamespace
    >>> from deap import base
    >>> class Costs(base.Fitness):
    ...     weights = (-1.0, -1.0)
    >>> a, b, c = (SimpleNamespace(fitness=Costs(v)) for v in [(1, 4), (3, 3), (2, 2)])
    >>> archive = IncrementalFronts([a, b])
    >>> archive.add(c), b.fitness.rank
    (0, 1)
    >>> archive.pop() is b
    True
    """

    _changing: bool
    _store: Store
    _regions: Regions | None  # what the rule remembers, if it goes by directions

    def __init__(
        self,
        individuals: Iterable[Individual] = (),
        *,
        worst: Worst = "crowding",
        counter: ComparisonCounter | None = None,
    ) -> None:
        check_worst(worst)
        check_counter(counter)
        self._start(worst, counter, [], [])
        self.extend(individuals)

    def add(self, ind: Individual) -> int:
        """Add an individual and return its rank. Only those that it displaces are moved."""
        return self._change(self._add, ind)

    def extend(self, inds: Iterable[Individual]) -> None:
        """Add all the individuals, or none if one is refused."""
        self._change(self._extend, list(inds))

    def remove(self, ind: Individual) -> None:
        """Remove a member from any front. It keeps its last rank and distance."""
        self._change(self._remove, ind)

    def refresh(self, ind: Individual) -> None:
        """Read a member's fitness again after it changed. Its place in arrival order stays."""
        self._change(self._refresh, ind)

    def pop(self) -> Individual:
        """Remove and return the worst member."""
        return self._change(self._pop, None)

    def step(self, ind: Individual) -> Individual:
        """Add an individual, then remove and return the worst member, which may be that one."""
        with self._lock:  # the usual case is spelled out, since each Python call shows in its cost
            store, regions = self._store, self._regions
            usual = regions is not None or self._worst == "crowding"
            if usual and not self._changing and store.find(ind) == ABSENT:
                try:
                    self._changing = True
                    return store.step(ind) if regions is None else regions.step(store, ind)
                except NeedsFallback:
                    pass
                finally:
                    self._changing = False
            return self._change(self._step, ind)

    def rank(self, ind: Individual) -> int:
        """A member's rank in this archive, whatever has been written to its fitness."""
        with self._lock:
            return self._store.rank(self._member(ind))

    @property
    def fronts(self) -> list[list[Individual]]:
        """A snapshot of the fronts, best first, each in order of arrival. It costs O(N)."""
        with self._lock:
            return self._store.fronts()

    def __len__(self) -> int:
        with self._lock:
            return len(self._store)

    def __contains__(self, ind: object) -> bool:
        with self._lock:
            return self._store.find(ind) != ABSENT

    def __iter__(self) -> Iterator[Individual]:
        with self._lock:
            return iter(self._store.members())

    def __reversed__(self) -> Iterator[Individual]:
        return reversed(list(self))

    @overload
    def __getitem__(self, index: SupportsIndex) -> Individual: ...
    @overload
    def __getitem__(self, index: slice) -> list[Individual]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Individual:
        if isinstance(index, slice):
            return list(self)[index]
        with self._lock:
            position, size = operator.index(index), len(self._store)
            if not -size <= position < size:
                raise IndexError("archive index out of range")
            return self._store.at(position % size)

    def index(self, value: Individual, start: int = 0, stop: int | None = None) -> int:
        """The position of this very object in order of arrival."""
        members = list(self)
        for position in range(len(members))[start:stop]:
            if members[position] is value:
                return position
        raise ValueError("the individual is not in the archive")

    def count(self, value: Individual) -> int:
        """1 for a member, and 0 for anything else."""
        return int(value in self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self)} members>"

    def __deepcopy__(self, memo: dict[int, Any]) -> "IncrementalFronts":
        twin = memo[id(self)] = object.__new__(type(self))
        state = self.__getstate__()
        for member in state["members"]:
            deepcopy_whole(member, memo)
        twin.__setstate__(copy.deepcopy(state, memo))
        return twin

    def __getstate__(self) -> dict[str, Any]:
        # The readings go along because a fitness may have changed since.
        with self._lock:
            snapshots = self._store.snapshots()
            return {
                "format": _PICKLE_FORMAT,
                "members": self._store.members(),
                "readings": [
                    (s.costs, s.values, s.violation, custom_dominance_state(s)) for s in snapshots
                ],
                "shape": snapshots[0].shape if snapshots else (),
                "worst": self._worst,
                "rule": rule_state(self),
                "counter": self._counter,
                "attributes": {k: v for k, v in vars(self).items() if k not in _INTERNALS},
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("format") not in (1, _PICKLE_FORMAT):
            raise ValueError(
                f"this archive was stored in format {state.get('format')}, but this version of "
                f"deap_enlu reads only up to format {_PICKLE_FORMAT}: upgrade deap-enlu"
            )
        vars(self).update(state["attributes"])
        members, shape = state["members"], state["shape"]
        snapshots = [
            FitnessSnapshot(
                costs,
                values,
                violation,
                restore_custom_dominance(custom_dominance, member.fitness),
                shape,
                member.fitness,
            )
            for member, (costs, values, violation, custom_dominance) in zip(
                members, state["readings"], strict=True
            )
        ]
        self._start(state["worst"], state["counter"], members, snapshots)
        restore_rule(self, state.get("rule"))

    def _start(
        self,
        worst: Worst,
        counter: ComparisonCounter | None,
        members: list[Individual],
        snapshots: list[FitnessSnapshot],
    ) -> None:
        self._worst, self._counter = worst, counter
        self._lock = threading.RLock()
        self._changing = False
        self._regions = None
        self._use(new_store(members, snapshots, counter))

    def _use(self, store: Store) -> None:
        """Go on with this store, and with all that the rule has learned."""
        regions = None
        if settings := directions_of(self._worst):
            regions = new_regions(store, settings.points, settings.normalize)
            regions.state = self._regions.state if self._regions else None
        self._store, self._regions = store, regions

    def _change(self, change: Callable[[Any], Result], argument: Any) -> Result:
        """Make one change at a time, and leave the engine if a fitness does not fit it."""
        with self._lock:
            if self._changing:
                raise RuntimeError("the archive cannot be changed from inside one of its own calls")
            try:
                self._changing = True
                try:
                    return change(argument)
                except NeedsFallback:
                    pass
                store = self._store
                self._use(fallback_store(store.members(), store.snapshots(), self._counter))
                return change(argument)
            except BaseException:
                if self._regions is not None:
                    self._regions.distrust()
                raise
            finally:
                self._changing = False

    def _member(self, ind: Individual) -> int:
        member = self._store.find(ind)
        if member == ABSENT:
            raise ValueError("the individual is not in the archive (a clone is not a member)")
        return member

    def _refuse_member(self, ind: Individual) -> None:
        if self._store.find(ind) != ABSENT:
            raise ValueError("the individual is already in the archive")

    def _add(self, ind: Individual) -> int:
        self._refuse_member(ind)
        self._admit([ind])
        return self._store.rank(self._store.find(ind))

    def _extend(self, inds: list[Individual]) -> None:
        position = self._store.first_repeat(inds)
        if position != ABSENT:
            where = "in the archive" if inds[position] in self else "earlier in the list"
            raise ValueError(f"the individual at position {position} is already {where}")
        self._admit(inds)

    def _admit(self, inds: list[Individual]) -> None:
        store, regions = self._store, self._regions
        if regions is None or not inds:
            return store.extend(inds)
        if not len(store):  # a new start, perhaps with other objectives
            check_worst(self._worst, read(inds[0], 0 if len(inds) > 1 else None).shape)
            regions.state = None
        store.extend(inds)
        if len(inds) == 1:
            regions.enter(store, store.find(inds[0]))
        else:
            regions.load(store)

    def _remove(self, ind: Individual) -> None:
        member = self._member(ind)
        self._store.remove(member)
        if self._regions is not None:
            self._regions.leave(member)

    def _refresh(self, ind: Individual) -> None:
        self._store.refresh(self._member(ind))
        if self._regions is not None:
            self._regions.load(self._store)

    def _pop(self, _: None) -> Individual:
        if not len(self._store):
            raise IndexError("pop from an empty archive")
        if self._regions is not None:
            return self._regions.pop(self._store)
        return self._store.remove(worst_member(self._store, self._worst))

    def _step(self, ind: Individual) -> Individual:
        self._refuse_member(ind)
        if self._regions is not None:
            return self._regions.step(self._store, ind)
        self._store.extend([ind])
        try:
            return self._pop(None)
        except BaseException:
            if ind in self:
                self._remove(ind)
            raise


def tournaments(archive: IncrementalFronts, count: int) -> list[Individual]:
    """The winners of binary tournaments, by the archive's own ranks and distances."""
    with archive._lock:
        return archive._store.tournaments(count)


def parents(archive: IncrementalFronts) -> list[Individual]:
    """Two parents for a run's next offspring, as the archive's rule chooses them."""
    with archive._lock:
        if archive._regions is None:
            return archive._store.tournaments(2, True)
        return archive._regions.parents(archive._store)


def rule_state(archive: IncrementalFronts) -> Any:
    """What an exact resume needs beyond the members in order, as data that JSON can hold.

    It is None for a rule that goes by the members alone.
    """
    with archive._lock:
        settings = directions_of(archive._worst)
        state = archive._regions.state if archive._regions and len(archive) else None
        return settings and state and state | {"normalize": settings.normalize}


def restore_rule(archive: IncrementalFronts, state: Any) -> None:
    """Put back a `rule_state`, once the members are back. That of another rule is ignored."""
    with archive._lock:
        settings, regions = directions_of(archive._worst), archive._regions
        if settings is None or regions is None or not len(archive):
            return
        check_state(state)
        fits = state is not None and state.get("normalize") == settings.normalize
        regions.state = state if fits else None
        regions.load(archive._store)


def shortcuts(archive: IncrementalFronts, quiet: bool) -> tuple[Callable[..., Any], ...]:
    """`find`, `step`, `parents` and `publish` without their checks, for an archive's only user.

    This `step` takes a plain fitness of no member. They hold until the archive's own is called. If
    nobody else looks at the members (`quiet`), their attributes may wait for `publish`.
    """
    store: Any = archive._store
    regions: Any = archive._regions
    step, draw = archive.step, partial(parents, archive)
    if regions is not None:
        step = getattr(regions, "quiet_step", regions.step) if quiet else regions.step
        step, draw = partial(step, store), partial(regions.parents, store)
    elif archive._worst == "crowding":
        step = getattr(store, "quiet_step", store.step) if quiet else store.step
        draw = partial(store.tournaments, 2, True)
    return store.find, step, draw, store.publish
