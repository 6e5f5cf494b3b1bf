"""`IncrementalFronts`: a population that keeps its ranks and crowding distances current."""

import copy
import operator
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, SupportsIndex, overload

from deap_enlu.fitness import (
    FitnessSnapshot,
    Individual,
    custom_dominance_state,
    deepcopy_whole,
    restore_custom_dominance,
)
from deap_enlu.ranking.arguments import check_counter
from deap_enlu.ranking.interfaces import ABSENT
from deap_enlu.rules.ruled_store import RuledStore
from deap_enlu.rules.worst import Worst
from deap_enlu.textbook import ComparisonCounter

_PICKLE_FORMAT = 2  # 1 lacks "rule"
_INTERNALS = ("_ruled", "_lock")


class IncrementalFronts(Sequence[Individual]):
    """DEAP individuals, kept in non-dominated fronts as they come and go.

    After every call, each member's ``fitness.rank`` (0 is best) and ``fitness.crowding_dist`` are
    current. Members are told apart by identity. As a sequence, the archive is read-only and in
    order of arrival. A call that raises an error leaves it as it was.

    `individuals` are the first members. `worst` says whom `pop` and `step` remove:

    - `"crowding"`: the member of the last front with the smallest crowding distance, as in NSGA-II.
      On a tie, the latest arrival leaves.
    - `"auto"`: a rule without settings, for any number of objectives, any units and any shape of
      front. Dominated members leave first, by rank, but one that is far from all others in some
      objective stays longer. Then the member that adds the least hypervolume leaves, by a
      quick estimate that is a lower bound. The best member in each objective stays. A step
      costs O(mN) on average, and a single one up to O(mN²), which each step costs without the
      compiled engine. Its choices may differ between releases.
    - `"hypervolume"`: the member of the last front that adds the least volume, as in SMS-EMOA. Its
      cost is exponential in the objectives. A choice that would take over 30 seconds is refused
      with a `ValueError`, and so are more than 31 objectives.
    - `"directions"` or a `Directions`: a member of the most crowded reference direction.
    - A function that takes the fronts, and returns a member of any.

    Infeasible members of a `ConstrainedFitness` form the last front. Under the named rules they
    leave first, the greatest violation first. A `ComparisonCounter` given as `counter` counts
    comparisons, on the slower textbook algorithms.

    A `ValueError` refuses an individual that is a member already, is not evaluated, has NaN, or has
    other objectives than the members. A fitness is read when its individual joins, so call
    `refresh` after you change it. An archive can be copied, pickled and shared between threads.
    Changing it from inside `worst` or `dominates` raises a `RuntimeError`.

    Archives may share individuals. These then carry the rank and distance of the archive that was
    called last, and each call takes time for each shared member. Otherwise the archive writes a
    rank or a distance only when it changes. So if a selector or your own code overwrites these
    attributes, they may stay wrong, but the archive's own choices and `rank` stay right.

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

    def __init__(
        self,
        individuals: Iterable[Individual] = (),
        *,
        worst: Worst = "crowding",
        counter: ComparisonCounter | None = None,
    ) -> None:
        check_counter(counter)
        self._lock, self._ruled = threading.RLock(), RuledStore(worst, counter, [], [])
        self.extend(individuals)

    def add(self, ind: Individual) -> int:
        """Add an individual and return its rank. Only those that it displaces are moved."""
        with self._lock:
            self._ruled.add(ind)
            return self.rank(ind)

    def extend(self, inds: Iterable[Individual]) -> None:
        """Add all the individuals, or none if one is refused."""
        individuals = list(inds)
        with self._lock:
            self._ruled.extend(individuals)

    def remove(self, ind: Individual) -> None:
        """Remove a member from any front. It keeps its last rank and distance."""
        with self._lock:
            self._ruled.remove(ind)

    def refresh(self, ind: Individual) -> None:
        """Read a member's fitness again after it changed. Its place in arrival order stays."""
        with self._lock:
            self._ruled.refresh(ind)

    def pop(self) -> Individual:
        """Remove and return the worst member. An empty archive raises an `IndexError`."""
        with self._lock:
            return self._ruled.pop()

    def step(self, ind: Individual) -> Individual:
        """Add an individual, then remove and return the worst member, which may be that one."""
        with self._lock:
            return self._ruled.step(ind)

    def rank(self, ind: Individual) -> int:
        """A member's rank in this archive, whatever has been written to its fitness."""
        with self._lock:
            return self._ruled.current().rank(self._ruled.member(ind))

    @property
    def fronts(self) -> list[list[Individual]]:
        """A snapshot of the fronts, best first, each in order of arrival. It costs O(N)."""
        with self._lock:
            return self._ruled.current().fronts()

    def __len__(self) -> int:
        with self._lock:
            return len(self._ruled.current())

    def __contains__(self, ind: object) -> bool:
        with self._lock:
            return self._ruled.current().find(ind) != ABSENT

    def __iter__(self) -> Iterator[Individual]:
        with self._lock:
            return self._iterate(self._ruled.current().members())

    def __reversed__(self) -> Iterator[Individual]:
        return self._iterate(list(self)[::-1])

    def _iterate(self, members: list[Individual]) -> Iterator[Individual]:
        def restored(member: Individual) -> Individual:  # the loop's body may call another archive
            with self._lock:
                self._ruled.current()
            return member

        return map(restored, members) if self._ruled.shares else iter(members)

    @overload
    def __getitem__(self, index: SupportsIndex) -> Individual: ...
    @overload
    def __getitem__(self, index: slice) -> list[Individual]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> Individual:
        if isinstance(index, slice):
            return list(self)[index]
        with self._lock:
            position, size = operator.index(index), len(self._ruled.current())
            if not -size <= position < size:
                raise IndexError("archive index out of range")
            return self._ruled.current().at(position % size)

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
        # The snapshots are stored too, because a fitness may have changed since it was read.
        with self._lock:
            snapshots = self._ruled.current().snapshots()
            return {
                "format": _PICKLE_FORMAT,
                "members": self._ruled.current().members(),
                "readings": [
                    (s.costs, s.values, s.violation, custom_dominance_state(s)) for s in snapshots
                ],
                "shape": snapshots[0].shape if snapshots else (),
                "worst": self._ruled.worst,
                "rule": rule_state(self),
                "counter": self._ruled.counter,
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
        self._lock = threading.RLock()
        self._ruled = RuledStore(state["worst"], state["counter"], members, snapshots)
        restore_rule(self, state.get("rule"))


def tournaments(archive: IncrementalFronts, count: int) -> list[Individual]:
    """The winners of binary tournaments, by the archive's own ranks and distances."""
    with archive._lock:
        return archive._ruled.current().tournaments(count, True)


def parents(archive: IncrementalFronts, count: int = 2) -> list[Individual]:
    """The parents of a run's next offspring, as the archive's rule chooses them."""
    with archive._lock:
        return archive._ruled.parents(count)


def rule_state(archive: IncrementalFronts) -> Any:
    """What an exact resume needs beyond the members in order, as data that JSON can hold.

    It is None for a rule that goes by the members alone.
    """
    with archive._lock:
        return archive._ruled.get_state()


def restore_rule(archive: IncrementalFronts, state: Any) -> None:
    """Put back a `rule_state`, once the members are back. That of another rule is ignored."""
    with archive._lock:
        archive._ruled.set_state(state)


def shortcuts(archive: IncrementalFronts) -> tuple[Callable[..., Any], ...]:
    """`step(individual)` and `parents(count)` without the lock, for an archive on one thread."""
    return archive._ruled.step, archive._ruled.parents
