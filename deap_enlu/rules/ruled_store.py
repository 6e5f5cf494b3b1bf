# cython: auto_pickle=False, binding=False
"""A store of members together with its rule: the one place that adds, evicts and rolls back.

It serves every rule on both backends. It is compiled where possible, because each step of a run
passes through it.
"""

from collections.abc import Callable
from typing import Any

from deap_enlu.fitness import FitnessSnapshot, Individual, NeedsFallback, read
from deap_enlu.ranking import fallback_store, new_store
from deap_enlu.ranking.interfaces import ABSENT, Store
from deap_enlu.ranking.sharing import Sharing
from deap_enlu.rules.base import State
from deap_enlu.rules.worst import Worst, new_rule
from deap_enlu.textbook import ComparisonCounter

_ALREADY_A_MEMBER = "the individual is already in the archive"


class RuledStore:
    """An `IncrementalFronts` without its lock. Change `store` only through these methods."""

    def __init__(
        self,
        worst: Worst,
        counter: ComparisonCounter | None,
        members: list[Individual],
        snapshots: list[FitnessSnapshot],
    ) -> None:
        self.worst, self.counter = worst, counter
        self._python_rule = new_rule(worst)  # has the checks, which a compiled rule lacks
        self._keeps_state, self._changing = self._python_rule.keeps_state, False
        self._sharing = Sharing()
        for individual in members:
            self._sharing.expect(individual)
        self._use(new_store(members, snapshots, counter), None)

    @property
    def shares(self) -> bool:
        """Whether another archive may hold some of the members."""
        return bool(self._sharing.fitnesses)

    def current(self) -> Store:
        """The store, once its members carry its own ranks and distances."""
        self._sharing.claim()
        return self.store

    def member(self, individual: Individual) -> int:
        """The id of an individual that must be a member."""
        member = self.store.find(individual)
        if member == ABSENT:
            raise ValueError("the individual is not in the archive (a clone is not a member)")
        return member

    def parents(self, count: int = 2) -> list[Individual]:
        return self._rule.parents(self.current(), count)

    def add(self, individual: Individual) -> None:
        self._change(RuledStore._add, individual)

    def extend(self, individuals: list[Individual]) -> None:
        self._change(RuledStore._extend, individuals)

    def remove(self, individual: Individual) -> None:
        self._change(RuledStore._remove, individual)

    def refresh(self, individual: Individual) -> None:
        self._change(RuledStore._refresh, individual)

    def pop(self) -> Individual:
        return self._change(RuledStore._pop, None)

    def step(self, individual: Individual) -> Individual:
        return self._change(RuledStore._step, individual)

    def get_state(self) -> State:
        state = self._rule.get_state() if len(self.store) else None
        return state and {**state, **self._python_rule.state_tag}

    def set_state(self, state: Any) -> None:
        """Take a result of `get_state`. That of another rule, or of other settings, is ignored."""
        if state is not None and not isinstance(state, dict):
            raise ValueError("the saved state of the rule is damaged")
        if state is not None and self._python_rule.state_tag.items() <= state.items():
            self._python_rule.check_state(state)
            self._use(self.store, state)
        else:
            self._use(self.store, None)

    def _use(self, store: Store, state: State) -> None:
        """Go on with this store, and with the rule in this state."""
        rule = self._python_rule.for_backend_of(store)
        rule.set_state(state)
        self.store, self._sharing.store, self._rule = store, store, rule
        # Every step calls these, so they are looked up only once.
        self._admit, self._worst, self._take_out = store.admit, rule.worst, store.remove
        self._invalidate()

    def _change(self, change: Callable[[Any, Any], Any], argument: Any) -> Any:
        """Make one change at a time, and move to the fallback if the engine cannot take it."""
        if self._changing:
            raise RuntimeError("the archive cannot be changed from inside one of its own calls")
        self._sharing.claim()
        if self._keeps_state:
            self._rule.save()
        try:
            self._changing = True
            try:
                return change(self, argument)
            except NeedsFallback:
                pass
            store = fallback_store(self.store.members(), self.store.snapshots(), self.counter)
            self._use(store, self._rule.get_state())
            self._rule.save()
            return change(self, argument)
        except BaseException:
            self._rule.roll_back()
            self._invalidate()
            raise
        finally:
            self._changing = False
            self._sharing.claim()  # `worst` may have called another archive

    def _add(self, individual: Individual) -> None:
        if self.store.find(individual) != ABSENT:
            raise ValueError(_ALREADY_A_MEMBER)
        self._extend([individual])

    def _extend(self, individuals: list[Individual]) -> None:
        store, size = self.store, len(self.store)
        position = store.first_repeat(individuals)
        if position != ABSENT:
            is_member = store.find(individuals[position]) != ABSENT
            where = "in the archive" if is_member else "earlier in the list"
            raise ValueError(f"the individual at position {position} is already {where}")
        if individuals and not size:
            self._start_over(read(individuals[0], 0 if len(individuals) > 1 else None))
        for individual in individuals:
            self._sharing.expect(individual)
        store.extend(individuals)
        if size and len(individuals) == 1:
            self._rule.added(store, store.find(individuals[0]))
        elif individuals:
            self._invalidate()

    def _step(self, individual: Individual) -> Individual:
        store, size = self.store, len(self.store)
        if not size:
            self._start_over(read(individual))
        self._sharing.expect(individual)
        try:
            member = self._admit(individual)
            if member == ABSENT:
                raise ValueError(_ALREADY_A_MEMBER)
            if not size:
                self._invalidate()
            elif self._keeps_state:
                self._rule.added(store, member)
            return self._evict(self._worst(store))
        except BaseException:
            if len(store) > size:
                store.undo_admit(store.find(individual))
            raise

    def _pop(self, _: None) -> Individual:
        if not len(self.store):
            raise IndexError("pop from an empty archive")
        return self._evict(self._worst(self.store))

    def _remove(self, individual: Individual) -> None:
        self._evict(self.member(individual))

    def _refresh(self, individual: Individual) -> None:
        self._sharing.expect(individual)  # it may have another fitness object now
        self.store.refresh(self.member(individual))
        self._invalidate()

    def _evict(self, member: int) -> Individual:
        individual = self._take_out(member)
        if self._keeps_state:
            self._rule.removed(self.store, member)
        return individual

    def _start_over(self, first: FitnessSnapshot) -> None:
        """An empty archive forgets its past, since its next members may have other objectives."""
        self._python_rule.check(first.shape, None)
        self._rule.set_state(None)

    def _invalidate(self) -> None:
        if len(self.store):
            self._rule.invalidate(self.store)
