"""What the archive and the selectors ask of a backend.

There are two: the compiled `engine`, and `fallback`, which runs the textbook algorithms on any
fitness. A member is an integer that stands for one entry of a population.
"""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..fitness import FitnessSnapshot, Individual

ABSENT = -1


class Ranking(Protocol):
    """Individuals in fronts."""

    def __len__(self) -> int: ...

    def members(self) -> list[Individual]:
        """The individuals, in order of arrival."""

    def fronts(self) -> list[list[Individual]]:
        """The fronts, best first, each in order of arrival."""

    def find(self, individual: Individual) -> int:
        """The latest member that is this very object, or `ABSENT`."""

    def most_crowded(self) -> int:
        """The member of the last front with the smallest distance; on a tie, the latest."""

    def last_front(self) -> tuple[list[int], NDArray[np.float64] | None]:
        """Its members in order of arrival, and their costs unless they are infeasible."""

    def publish(self) -> None:
        """Make `rank` and `crowding_dist` current on the members' fitnesses."""


class Store(Ranking, Protocol):
    """The members of an archive. Each change publishes, and does nothing if it is refused."""

    def first_repeat(self, individuals: list[Individual]) -> int:
        """The first position that holds a member or repeats an earlier one, or `ABSENT`."""

    def at(self, index: int) -> Individual: ...

    def tournaments(self, count: int, trusting: bool = False) -> list[Individual]:
        """The winners, by this store's own ranks, of the pairs that `draw_pairs` gives.

        If a contestant has got other values since it was read, one that beats the other wins.
        A caller that changes no member may be `trusting`, which spares reading them again.
        """

    def rank(self, member: int) -> int: ...

    def snapshots(self) -> list[FitnessSnapshot]:
        """The fitnesses as they were read, in order of arrival."""

    def extend(
        self, individuals: list[Individual], snapshots: list[FitnessSnapshot] | None = None
    ) -> None:
        """Add individuals that are not members yet, with these snapshots or by reading them."""

    def step(self, individual: Individual) -> Individual:
        """Add one, then remove and return the most crowded."""

    def remove(self, member: int) -> Individual: ...

    def refresh(self, member: int) -> None: ...


class Selector(Ranking, Protocol):
    """Selects from a list, and remembers the survivors' fronts for the next list."""

    rule: Any
    """What a rule keeps with the fronts, from one call to the next."""

    def load(self, individuals: list[Individual]) -> None:
        """Hold exactly these individuals, with list order as their order of arrival."""

    def unload(self) -> None:
        """Let go of the individuals, and keep only their numbers."""

    def remove(self, member: int) -> None: ...

    def truncate(self, count: int) -> None:
        """Remove the most crowded member until `count` remain."""

    def choose_once(self, count: int, by_costs: bool) -> list[Individual]:
        """Select and publish as DEAP's `selNSGA2` does."""


class Batch(Protocol):
    """A list that is sorted once. It answers one question."""

    def ordered_fronts(self, count: int, by_costs: bool) -> list[list[Individual]]:
        """The first fronts that hold `count` members, in the order of DEAP's standard sort.

        Its log sort orders a front `by_costs`, lexicographically, and equal ones by position.
        """

    def choose_once(self, count: int, by_costs: bool) -> list[Individual]:
        """As a selector does."""
