"""What the archive and the selectors ask of a backend.

There are two: the compiled `engine`, and `fallback`, which runs the textbook algorithms on any
fitness. A `member` is an id: an integer that stands for one entry of a population.
"""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from deap_enlu._arrays import Array
from deap_enlu.fitness import FitnessSnapshot, Individual, Shape

ABSENT = -1
"""In place of an id or a position: there is none."""


class Ranking(Protocol):
    """Individuals in fronts."""

    def __len__(self) -> int: ...

    def members(self) -> list[Individual]:
        """The individuals, in order of arrival."""

    @property
    def shape(self) -> Shape:
        """That of the members' fitnesses. There must be a member."""

    def ids(self) -> NDArray[np.intp]:
        """The members, in order of arrival. The next three arrays have the same order."""

    def ranks(self) -> NDArray[np.intp]: ...

    def costs(self) -> Array:
        """A row for each member, to be minimised. It is NaN where only the violation counts."""

    def violations(self) -> Array:
        """How much each member violates its constraints: 0 if it is feasible."""

    def fronts(self) -> list[list[Individual]]:
        """The fronts, best first, each in order of arrival."""

    def find(self, individual: Individual) -> int:
        """The latest member that is this very object, or `ABSENT`."""

    def most_crowded(self) -> int:
        """The member of the last front with the smallest distance; on a tie, the latest."""

    def last_front(self) -> tuple[list[int], Array | None]:
        """Its members in order of arrival, and their costs unless they are infeasible."""

    def write_attributes(self) -> None:
        """Make `rank` and `crowding_dist` current on the members' fitnesses."""


class Store(Ranking, Protocol):
    """The members of an archive. A change writes the attributes, or does nothing if it fails."""

    def first_repeat(self, individuals: list[Individual]) -> int:
        """The first position that holds a member or repeats an earlier one, or `ABSENT`."""

    def at(self, index: int) -> Individual: ...

    def tournaments(self, count: int, reread: bool) -> list[Individual]:
        """The winners, by this store's own ranks, of the pairs that `draw_pairs` gives.

        With `reread`, it looks whether a contestant's values have changed since they were read. If
        so, a contestant that now dominates the other wins.
        """

    def rank(self, member: int) -> int: ...

    def snapshots(self) -> list[FitnessSnapshot]:
        """The fitnesses as they were read, in order of arrival."""

    def extend(
        self, individuals: list[Individual], snapshots: list[FitnessSnapshot] | None = None
    ) -> None:
        """Add individuals that are not members yet, with these snapshots or by reading them."""

    def admit(self, individual: Individual) -> int:
        """Add one individual as the first half of a step, and return its id.

        `remove` must follow, or `undo_admit` if anything fails after it has joined. If it is a
        member already, nothing changes and the result is `ABSENT`.
        """

    def undo_admit(self, member: int) -> None:
        """Return to the members before `admit`, without calling a user's `dominates`."""

    def remove(self, member: int) -> Individual: ...

    def refresh(self, member: int) -> None: ...

    def holds_fitness(self, fitness: Any) -> bool:
        """Whether a member has this very fitness object."""

    def rewrite(self, fitness: Any) -> bool:
        """Have the next `write_attributes` write both to this fitness, if it is a member's."""


class Selector(Ranking, Protocol):
    """Selects from a list, and remembers the survivors' fronts for the next list."""

    last_rule: Any
    """The last call's `worst` and its rule, or None."""

    def load(self, individuals: list[Individual]) -> None:
        """Hold exactly these individuals, with list order as their order of arrival."""

    def unload(self) -> None:
        """Let go of the individuals, and keep only their numbers."""

    def remove(self, member: int) -> None: ...

    def truncate(self, count: int) -> None:
        """Remove the most crowded member until `count` remain."""

    def choose_once(self, count: int, by_costs: bool) -> list[Individual]:
        """Select, and write the attributes, as DEAP's `selNSGA2` does."""


class HallIndex(Protocol):
    """The members of a hall of fame, kept in step with its list, which users may edit.

    If a member that decides an answer has been given other values, all are read again.
    """

    @property
    def shape(self) -> Shape | None:
        """That of the members' fitnesses, if there are any."""

    def sync(self, items: list[Individual], reread: bool) -> None:
        """Read the members that are new or have moved; with `reread`, also any with new values."""

    def removed(self, position: int) -> None:
        """Take note that a member has probably left. That only makes the next `sync` quicker."""

    def compare(
        self, individual: Individual, snapshot: FitnessSnapshot
    ) -> tuple[list[int], list[int]] | None:
        """None if a member beats a newcomer; else the positions that it beats, and its equals."""

    def dominates_all(self, newcomers: list[Individual]) -> bool:
        """Whether members are certain to beat all these."""


class Batch(Protocol):
    """A list that is sorted once. It answers one question."""

    def ordered_fronts(self, count: int, by_costs: bool) -> list[list[Individual]]:
        """The first fronts that hold `count` members, in the order of DEAP's standard sort.

        Its log sort orders a front `by_costs`, lexicographically, and equal ones by position.
        """

    def choose_once(self, count: int, by_costs: bool) -> list[Individual]:
        """As a selector does."""
