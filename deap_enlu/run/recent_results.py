"""The individuals that a run has been told of, so that those which have left can come back.

This is compiled where possible, as each `tell` passes through it.
"""

from __future__ import annotations

import contextlib
import marshal
from collections import deque
from collections.abc import Sized
from typing import TYPE_CHECKING, Any

from deap_enlu.run.checkpoint.records import without_long_attributes
from deap_enlu.run.genomes import attributes, with_genes
from deap_enlu.run.listener import Listener

if TYPE_CHECKING:
    from deap_enlu.run.optimizer import Optimizer, Trial

KEPT_WHOLE = 200  # of those that have left, the latest are the caller's own objects
MOST_KEPT, _MOST_GENES = 100_000, 3_000_000  # if no checkpoint has them
_OF_ANY_FITNESS = frozenset(["wvalues", "rank", "crowding_dist"])


class RecentResults:
    """Keeps the members, and the latest of those that have left or failed."""

    def __init__(self, optimizer: Optimizer, example: Any, has_file: bool) -> None:
        self._optimizer, self._example = optimizer, example
        self._heritable = set(attributes(example))
        # By trial, in the order in which they ended: an individual, or its numbers as bytes.
        self._kept: dict[int, Any] = {}
        self.invalid: set[int] = set()  # the trials among those that have failed or were withdrawn
        self._gone: deque[int] = deque()
        self._long_gone: deque[int] = deque()
        genes = len(example) if isinstance(example, Sized) else 1
        self._most = 0 if has_file else min(MOST_KEPT, _MOST_GENES // max(genes, 1))
        self._whole = max(KEPT_WHOLE, optimizer.size)
        plain = isinstance(example, list) and not hasattr(example, "__slots__")
        self._list_class = type(example) if plain else None
        self._kept.update(optimizer.members())
        optimizer.listen(_Events(self))

    def trial_of(self, individual: Any) -> int | None:
        """Return the number of the finished trial that has this very individual."""
        for number, each in reversed(self._kept.items()):
            if each is individual:
                return number
        return None

    def individuals(self) -> dict[int, Any]:
        return {
            n: self._unpack(each) if type(each) is bytes else each for n, each in self._kept.items()
        }

    def add(self, trial: Trial, left: int | None) -> None:
        self._kept[trial.number] = trial.individual
        if left is not None:
            self._gone.append(left)
            if len(self._gone) > self._whole:
                self._age(self._gone.popleft())

    def renew(self, changed: dict[int, Any]) -> None:
        """Take note of a new choice of members, and of individuals with a new fitness."""
        members = self._optimizer.members()
        self._kept.update(changed | members)
        self._gone = deque([number for number in self._gone if number not in members])
        self._long_gone = deque([number for number in self._long_gone if number not in members])
        listed = {*members, *self._gone, *self._long_gone}
        self._gone.extend([number for number in self._kept if number not in listed])

    def _age(self, number: int) -> None:
        if self._most:
            self._kept[number] = self._pack(self._kept[number])
        self._long_gone.append(number)
        if len(self._long_gone) > self._most:
            number = self._long_gone.popleft()
            del self._kept[number]
            self.invalid.discard(number)

    def _pack(self, individual: Any) -> Any:
        """Bytes take a fifth of the memory, and none of the garbage collector's time."""
        if type(individual) is self._list_class and len(vars(individual)) == 1:
            fitness, genes = individual.fitness, list.copy(individual)
            usual = _OF_ANY_FITNESS.issuperset(vars(fitness))
            if usual and _are_numbers(genes) and _are_numbers(list(fitness.wvalues)):
                return marshal.dumps((genes, fitness.wvalues), 2)
        with contextlib.suppress(Exception):  # one that cannot be copied stays whole
            return without_long_attributes(individual, self._heritable)
        return individual

    def _unpack(self, packed: bytes) -> Any:
        genes, wvalues = marshal.loads(packed)
        individual = with_genes(self._example, genes, None)
        for name in attributes(individual):
            delattr(individual, name)
        individual.fitness.wvalues = wvalues
        return individual


class _Events(Listener):
    def __init__(self, recent: RecentResults) -> None:
        self._recent = recent

    def told(self, trial: Trial, left: int | None) -> None:
        self._recent.add(trial, left)

    def failed(self, trial: Trial) -> None:
        self._recent.invalid.add(trial.number)
        self._recent.add(trial, trial.number)

    def amended(self, trial: Trial) -> None:
        if trial.error is None:
            self._recent.invalid.discard(trial.number)
        else:
            self._recent.invalid.add(trial.number)
        self._recent.renew({trial.number: trial.individual})


def _are_numbers(values: list[Any]) -> bool:
    for value in values:
        if type(value) is not float and type(value) is not int and type(value) is not bool:
            return False
    return True
