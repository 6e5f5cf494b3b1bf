"""The individuals that a run has been told of, so that those which have left can come back."""

from __future__ import annotations

import contextlib
from collections import deque
from collections.abc import Sized
from typing import Any

from deap_enlu.run.checkpoint.records import without_long_attributes
from deap_enlu.run.genomes import attributes
from deap_enlu.run.listener import Listener
from deap_enlu.run.optimizer import Optimizer, Trial

_KEPT_WHOLE = 1000  # of those that have left, the latest are the caller's own objects
_MOST_KEPT, _MOST_GENES = 100_000, 2_000_000  # if no checkpoint has them


class RecentResults(Listener):
    """Keeps the members, and the latest of those that have left or failed."""

    def __init__(self, optimizer: Optimizer, example: Any, has_file: bool) -> None:
        self._optimizer, self._heritable = optimizer, set(attributes(example))
        self.individuals: dict[int, Any] = {}  # by trial, in the order in which they ended
        self.void: set[int] = set()  # the trials among those that have failed or were withdrawn
        self._gone: deque[int] = deque()
        self._long_gone: deque[int] = deque()
        genes = len(example) if isinstance(example, Sized) else 1
        self._most = 0 if has_file else min(_MOST_KEPT, _MOST_GENES // max(genes, 1))

    def changed(self) -> None:
        self.individuals.update(self._optimizer.members())

    def told(self, trial: Trial, left: int | None) -> None:
        self.individuals[trial.number] = trial.individual
        if left is not None:
            self._gone.append(left)
            if len(self._gone) > _KEPT_WHOLE:
                self._age(self._gone.popleft())

    def failed(self, trial: Trial) -> None:
        self.void.add(trial.number)
        self.told(trial, trial.number)

    def rebuilt(self, results: dict[int, Any], outdated: list[Any]) -> None:
        members = self._optimizer.members()
        self.individuals.update(members)
        self._gone = deque([number for number in self._gone if number not in members])
        self._long_gone = deque([number for number in self._long_gone if number not in members])
        listed = {*members, *self._gone, *self._long_gone}
        self._gone.extend([number for number in self.individuals if number not in listed])

    def _age(self, number: int) -> None:
        individual = self.individuals[number]
        if self._most and len(getattr(individual, "__dict__", ())) > 1:
            with contextlib.suppress(Exception):  # one that cannot be copied stays whole
                self.individuals[number] = without_long_attributes(individual, self._heritable)
        self._long_gone.append(number)
        if len(self._long_gone) > self._most:
            number = self._long_gone.popleft()
            del self.individuals[number]
            if self.void:
                self.void.discard(number)
