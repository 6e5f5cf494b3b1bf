"""Selection from a list, on the textbook algorithms."""

from typing import Any

import numpy as np

from deap_enlu.fitness import FitnessSnapshot, Individual, dominates, read_all
from deap_enlu.ranking.fallback.peeling import peeling_order
from deap_enlu.ranking.fallback.ranking import Ranking
from deap_enlu.ranking.fallback.recognition import Remembered, recognise
from deap_enlu.ranking.interfaces import ABSENT
from deap_enlu.textbook import Dominance, Points, Relation, Rows, Sort, sort


class Selector(Ranking):
    """See `deap_enlu.ranking.interfaces.Selector`. A member is its position in the list."""

    nd: Sort = "enlu"
    last_rule: Any = None
    _remembered: Remembered | None = None

    def load(self, individuals: list[Individual]) -> None:
        snapshots = read_all(individuals)
        feasible = [
            position for position, snapshot in enumerate(snapshots) if not snapshot.ranks_last
        ]
        if self.nd != "enlu":
            self._start(individuals, snapshots, self._sort(snapshots, feasible))
            return
        # A user's `dominates` may read anything, so no front that it has found is known to hold.
        pareto = all(snapshot.custom_dominance is None for snapshot in snapshots)
        known = recognise(self._remembered, snapshots) if pareto and self._remembered else []
        self._start(individuals, snapshots, known)
        for member in sorted(set(feasible).difference(*known)):
            self._place(member)

    def unload(self) -> None:
        fronts = [] if self._has_custom_dominance else self._levels.fronts()
        self._remembered = [[self._costs[member] for member in front] for front in fronts]
        self.counter = None
        self._start([], [], [])

    def find(self, individual: Individual) -> int:
        matches = [member for member, other in self._individuals.items() if other is individual]
        return matches[-1] if matches else ABSENT

    def remove(self, member: int) -> None:
        self._unplace(member)
        del self._individuals[member]

    def truncate(self, count: int) -> None:
        self._retain(sorted(member for front in self._first_fronts(count) for member in front))
        while len(self) > count:
            self.remove(self.most_crowded())
            self._known_distances.clear()

    def write_attributes(self) -> None:
        current = self._ranks_and_distances(self._fronts())
        for member in self._individuals:
            self._write(member, current[member])

    def ordered_fronts(self, count: int, by_costs: bool) -> list[list[Individual]]:
        fronts = self._ordered(count, by_costs)
        return [[self._individuals[member] for member in front] for front in fronts]

    def choose_once(self, count: int, by_costs: bool) -> list[Individual]:
        fronts = self._ordered(count, by_costs)
        for member, attributes in self._ranks_and_distances(fronts).items():
            self._write(member, attributes)
        if fronts:
            # As in DEAP, entries that share a fitness object all go by the last one's distance.
            owners = {member: id(self._snapshots[member].fitness) for member in fronts[-1]}
            keys = dict(zip(owners.values(), self._truncation_keys(fronts[-1]), strict=True))
            fronts[-1].sort(key=lambda member: -keys[owners[member]])
        self._retain([member for front in fronts for member in front][:count])
        return self.members()

    def _sort(self, snapshots: list[FitnessSnapshot], feasible: list[int]) -> list[list[int]]:
        """The fronts of the feasible, by a baseline or a user's sort."""
        if not feasible:
            return []
        chosen, nd = [snapshots[position] for position in feasible], self.nd
        dominance: Dominance
        if any(snapshot.custom_dominance is not None for snapshot in chosen):
            dominance = Relation(chosen, dominates)
            # Corner sort and ENS rely on the objectives' order, which a user's relation may defy.
            nd = nd if nd == "fnds" or callable(nd) else "ds"
        elif all(snapshot.plain for snapshot in chosen):
            dominance = Points(np.array([snapshot.costs for snapshot in chosen]))
        else:
            dominance = Rows([snapshot.costs for snapshot in chosen])
        with self._counting(dominance):
            return [[feasible[row] for row in front] for front in sort(nd, dominance)]

    def _ordered(self, count: int, by_costs: bool) -> list[list[int]]:
        fronts = self._first_fronts(count)
        if by_costs:
            return [sorted(front, key=self._costs.__getitem__) for front in fronts]
        return peeling_order(fronts, self._snapshots)

    def _first_fronts(self, count: int) -> list[list[int]]:
        fronts, held = self._fronts(), len(self)
        while fronts and held - len(fronts[-1]) >= count:
            held -= len(fronts.pop())
        return fronts

    def _retain(self, members: list[int]) -> None:
        """Keep only these, which are the first fronts and perhaps part of the next."""
        kept = self._individuals = {member: self._individuals[member] for member in members}
        self._restart_levels([[i for i in front if i in kept] for front in self._levels.fronts()])
