"""The members of an archive, on textbook ENLU."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from deap_enlu.fitness import FitnessSnapshot, Individual, beats, read, read_all
from deap_enlu.ranking.fallback.ranking import Ranking
from deap_enlu.ranking.interfaces import ABSENT
from deap_enlu.ranking.pairs import draw_pairs

_VACANT = FitnessSnapshot((), (), None, None, (), None)


class Store(Ranking):
    """See `interfaces.Store`. A change costs O(N) beyond its comparisons and crowding."""

    def __init__(self) -> None:
        super().__init__()
        self._written: dict[int, tuple[int, float]] = {}
        self._index()

    def find(self, individual: Individual) -> int:
        return self._by_identity.get(id(individual), ABSENT)

    def first_repeat(self, individuals: list[Individual]) -> int:
        seen = set(self._by_identity)
        for position, individual in enumerate(individuals):
            if id(individual) in seen:
                return position
            seen.add(id(individual))
        return ABSENT

    def at(self, index: int) -> Individual:
        return self._individuals[self._order[index]]

    def tournaments(self, count: int, reread: bool) -> list[Individual]:
        def sort_key(index: int) -> tuple[int, float]:
            rank, distance = self._current[self._order[index]]
            return rank, -distance

        def winner(pair: tuple[int, int]) -> Individual:
            members = [self._order[index] for index in sorted(pair, key=sort_key)]
            if not reread:
                return self._individuals[members[0]]
            ahead, behind = (read(self._individuals[member]) for member in members)
            stale = [ahead[:3], behind[:3]] != [self._snapshots[member][:3] for member in members]
            return self._individuals[members[stale and beats(behind, ahead)]]

        return [winner(pair) for pair in draw_pairs(len(self), count)]

    def rank(self, member: int) -> int:
        return self._current[member][0]

    def snapshots(self) -> list[FitnessSnapshot]:
        return [self._snapshots[member] for member in self._order]

    def extend(
        self, individuals: list[Individual], snapshots: list[FitnessSnapshot] | None = None
    ) -> None:
        if snapshots is None:
            snapshots = self._read(individuals)
        with self._all_or_nothing():
            self._insert_all(individuals, snapshots)

    def admit(self, individual: Individual) -> int:
        if self.find(individual) != ABSENT:
            return ABSENT
        self._before_admit = self._copy()
        self.extend([individual])
        return self.find(individual)

    def undo_admit(self, member: int) -> None:
        self._restore(*self._before_admit)

    def remove(self, member: int) -> Individual:
        with self._all_or_nothing():
            self._unplace(member)
            self._snapshots[member], self._costs[member] = _VACANT, ()
            individual = self._individuals.pop(member)
        self._before_admit = {}, [], []  # so that it does not keep the individual alive
        return individual

    def refresh(self, member: int) -> None:
        [snapshot] = self._read([self._individuals[member]])
        with self._all_or_nothing():
            self._unplace(member)
            self._enter(member, snapshot)

    def holds_fitness(self, fitness: Any) -> bool:
        return id(fitness) in self._by_fitness

    def rewrite(self, fitness: Any) -> bool:
        self._written.pop(self._by_fitness.get(id(fitness), ABSENT), None)
        return self.holds_fitness(fitness)

    def write_attributes(self) -> None:
        self._index()
        for member, attributes in self._current.items():
            if self._written.get(member) != attributes:
                self._written.pop(member, None)
                self._write(member, attributes)
                self._written[member] = attributes

    def _index(self) -> None:
        self._order = list(self._individuals)
        self._by_identity = {id(each): member for member, each in self._individuals.items()}
        self._by_fitness = {id(self._snapshots[member].fitness): member for member in self._order}
        self._current = self._ranks_and_distances(self._fronts())

    def _read(self, individuals: list[Individual]) -> list[FitnessSnapshot]:
        shape = self.shape if self._individuals else None
        if len(individuals) == 1:
            return [read(individuals[0], None, shape)]
        return read_all(individuals, shape)

    def _insert_all(self, individuals: list[Individual], snapshots: list[FitnessSnapshot]) -> None:
        vacant = [member for member, snapshot in enumerate(self._snapshots) if snapshot is _VACANT]
        for individual, snapshot in zip(individuals, snapshots, strict=True):
            if not vacant:
                vacant.append(len(self._snapshots))
                self._snapshots.append(_VACANT)
                self._costs.append(())
            member = vacant.pop()
            self._individuals[member] = individual
            self._enter(member, snapshot)

    def _enter(self, member: int, snapshot: FitnessSnapshot) -> None:
        self._snapshots[member], self._costs[member] = snapshot, snapshot.costs
        self._written.pop(member, None)
        known = self._known_distances
        self._known_distances = {front: known[front] for front in known if member not in front}
        if snapshot.custom_dominance is not None and not self._has_custom_dominance:
            self._restart_levels(self._levels.fronts())
        self._place(member)

    @contextmanager
    def _all_or_nothing(self) -> Iterator[None]:
        """Write a change's attributes, or undo it if anything fails, such as a `dominates`."""
        before = self._copy()
        try:
            yield
            self.write_attributes()
        except BaseException:
            self._restore(*before)
            raise

    def _copy(self) -> tuple[dict[int, Individual], list[FitnessSnapshot], list[list[int]]]:
        return dict(self._individuals), list(self._snapshots), self._levels.fronts()

    def _restore(
        self,
        individuals: dict[int, Individual],
        snapshots: list[FitnessSnapshot],
        fronts: list[list[int]],
    ) -> None:
        self._start([], snapshots, fronts)
        self._individuals = individuals
        self._written = {}
        self.write_attributes()
