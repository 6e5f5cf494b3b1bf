"""Individuals in fronts, kept by textbook ENLU."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from deap_enlu._arrays import Array
from deap_enlu.fitness import FitnessSnapshot, Individual, Shape, dominates, to_float
from deap_enlu.ranking.fallback.crowding import crowding_distances
from deap_enlu.textbook import ComparisonCounter, Dominance, Levels, Relation, Rows


class Ranking:
    """What a store and a selector share: see `deap_enlu.ranking.interfaces.Ranking`.

    The infeasible stay out of the levels, since their place needs no comparison.
    """

    def __init__(self) -> None:
        self.counter: ComparisonCounter | None = None
        self._start([], [], [])

    def __len__(self) -> int:
        return len(self._individuals)

    def members(self) -> list[Individual]:
        return list(self._individuals.values())

    def fronts(self) -> list[list[Individual]]:
        return [[self._individuals[member] for member in front] for front in self._fronts()]

    def most_crowded(self) -> int:
        front = self._fronts()[-1]
        keys = self._truncation_keys(front)
        return front[min(reversed(range(len(front))), key=keys.__getitem__)]

    def last_front(self) -> tuple[list[int], Array | None]:
        front = self._fronts()[-1]
        return front, self._rows(front) if all(self._costs[member] for member in front) else None

    @property
    def shape(self) -> Shape:
        return self._snapshots[next(iter(self._individuals))].shape

    def ids(self) -> NDArray[np.intp]:
        return np.array(list(self._individuals), np.intp)

    def ranks(self) -> NDArray[np.intp]:
        ranks = {member: rank for rank, front in enumerate(self._fronts()) for member in front}
        return np.array([ranks[member] for member in self._individuals], np.intp)

    def costs(self) -> Array:
        return self._rows(self._individuals)

    def violations(self) -> Array:
        return np.array([self._snapshots[member].violation or 0.0 for member in self._individuals])

    def _rows(self, members: Iterable[int]) -> Array:
        missing = [np.nan] * sum(self.shape)
        return np.array([list(map(to_float, self._costs[member])) or missing for member in members])

    def _start(
        self,
        individuals: list[Individual],
        snapshots: list[FitnessSnapshot],
        fronts: list[list[int]],
    ) -> None:
        """Hold these individuals, as members 0, 1, ... `fronts` are those known already."""
        self._individuals = dict(enumerate(individuals))  # in order of arrival
        self._snapshots = snapshots
        self._costs = [snapshot.costs for snapshot in snapshots]
        self._known_distances: dict[tuple[int, ...], list[float]] = {}
        self._restart_levels(fronts)

    def _restart_levels(self, fronts: list[list[int]]) -> None:
        """Start the levels over, on a dominance relation that suits all the snapshots."""
        self._has_custom_dominance = any(
            snapshot.custom_dominance is not None for snapshot in self._snapshots
        )
        self._dominance = (
            Relation(self._snapshots, dominates)
            if self._has_custom_dominance
            else Rows(self._costs)
        )
        self._levels = Levels(self._dominance, fronts)

    @contextmanager
    def _counting(self, dominance: Dominance) -> Iterator[None]:
        comparisons, pairs = dominance.comparisons, dominance.pairs
        try:
            yield
        finally:
            if self.counter is not None:
                self.counter.comparisons += dominance.comparisons - comparisons
                self.counter.pairs += dominance.pairs - pairs

    def _place(self, member: int) -> None:
        if not self._snapshots[member].ranks_last:
            with self._counting(self._dominance):
                self._levels.insert(member)

    def _unplace(self, member: int) -> None:
        if not self._snapshots[member].ranks_last:
            with self._counting(self._dominance):
                self._levels.remove(member)

    def _fronts(self) -> list[list[int]]:
        """All fronts, the infeasible last, each in order of arrival."""
        levels = self._levels.fronts()
        ranks = {member: rank for rank, front in enumerate(levels) for member in front}
        fronts: list[list[int]] = [[] for _ in range(len(levels) + 1)]
        for member in self._individuals:
            fronts[ranks.get(member, -1)].append(member)
        return fronts if fronts[-1] else fronts[:-1]

    def _distances(self, front: list[int]) -> list[float]:
        key = tuple(front)
        if key not in self._known_distances:
            snapshots = [self._snapshots[member] for member in front]
            values = [snapshot.values for snapshot in snapshots if snapshot.values]
            crowding = iter(crowding_distances(values) if values else ())
            self._known_distances[key] = [
                next(crowding) if snapshot.values else 1 / _violation_alone(snapshot)
                for snapshot in snapshots
            ]
        return self._known_distances[key]

    def _truncation_keys(self, front: list[int]) -> list[float]:
        """The smallest key leaves first. It is the distance, or minus the violation."""
        violations = [_violation_alone(self._snapshots[member]) for member in front]
        pairs = zip(violations, self._distances(front), strict=True)
        return [-violation if violation else distance for violation, distance in pairs]

    def _ranks_and_distances(self, fronts: list[list[int]]) -> dict[int, tuple[int, float]]:
        """Each member's rank and distance. Forgets the distances of any other front."""
        self._known_distances = {tuple(front): self._distances(front) for front in fronts}
        return {
            member: (rank, distance)
            for rank, front in enumerate(fronts)
            for member, distance in zip(front, self._distances(front), strict=True)
        }

    def _write(self, member: int, attributes: tuple[int, float]) -> None:
        fitness = self._snapshots[member].fitness
        fitness.rank, fitness.crowding_dist = attributes


def _violation_alone(snapshot: FitnessSnapshot) -> float:
    """The violation, where it takes the place of crowding: custom dominance allows both."""
    return 0.0 if snapshot.values else snapshot.violation or 0.0
