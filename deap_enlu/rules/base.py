"""`Rule`: what the archive, the selectors and the runs ask of every way to choose who leaves."""

from collections.abc import Mapping
from typing import Any

from deap_enlu.fitness import Individual, Shape
from deap_enlu.ranking import engine_of
from deap_enlu.ranking.interfaces import Ranking, Selector, Store

State = dict[str, Any] | None
"""What a rule knows beyond the members and their order of arrival, as data that JSON can hold."""


class Rule:
    """Chooses who leaves one population. A subclass needs only `worst`.

    A rule that keeps something for each member also defines `invalidate` and `removed`. One that
    remembers earlier members also defines `get_state`, `set_state` and `state_tag`.

    Members are the ranking's ids. Those differ between the backends and after a resume, so a rule
    breaks ties by order of arrival.
    """

    state_tag: Mapping[str, Any] = {}
    """Items that are stored with the state. A stored state without them is another rule's."""

    keeps_state = True
    """A rule that needs none of `added`, `removed` and `save` may say False, to save the calls."""

    _saved_state: State = None

    def check(self, shape: Shape, size: int | None) -> None:
        """Refuse fitnesses of this shape, or a run with this many members. It may also warn."""

    def worst(self, ranking: Ranking) -> int:
        """The member that leaves next. The ranking is not empty."""
        raise NotImplementedError

    def invalidate(self, ranking: Ranking) -> None:
        """Take note that any member may have changed. The ranking is not empty."""

    def added(self, ranking: Ranking, member: int) -> None:
        """Take note that one member has joined, as the latest arrival."""
        self.invalidate(ranking)

    def removed(self, ranking: Ranking, member: int) -> None:
        """Take note that one member has left."""

    def truncate(self, selector: Selector, count: int) -> None:
        """Remove members until `count` remain. The result must depend on this list alone."""
        self.set_state(None)
        self.invalidate(selector)
        while len(selector) > count:
            member = self.worst(selector)
            selector.remove(member)
            self.removed(selector, member)

    def parents(self, store: Store, count: int) -> list[Individual]:
        """The parents of a run's next offspring, drawn with `random`. The state must not change."""
        return store.tournaments(count, False)

    def get_state(self) -> State:
        return None

    def set_state(self, state: State) -> None:
        """Take a result of `get_state`, or forget all for None. `invalidate` is called next."""

    def check_state(self, state: dict[str, Any]) -> None:
        """Raise a `ValueError` if a stored state has been damaged."""

    def save(self) -> None:
        """Remember the state, before a change that may fail."""
        self._saved_state = self.get_state()

    def roll_back(self) -> None:
        """Return to the state of the last `save`. `invalidate` is called next."""
        self.set_state(self._saved_state)

    def compiled(self, engine: Any) -> "Rule":
        """The counterpart in the engine's module, if there is one. It makes the same choices."""
        return self

    def for_backend_of(self, ranking: Ranking) -> "Rule":
        """The fastest form of this rule that can work on the ranking."""
        engine = engine_of(ranking)
        return self if engine is None else self.compiled(engine)
