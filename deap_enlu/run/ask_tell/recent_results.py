"""The individuals that a run has been told of, so that those which have left can come back.

This is compiled where possible, as each `tell` passes through it.
"""

from __future__ import annotations

import array
import contextlib
import copy
from collections import deque
from collections.abc import Sized
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_enlu.run.assignment import weights_of
from deap_enlu.run.genomes import attributes, with_genes
from deap_enlu.run.listener import Listener
from deap_enlu.run.plain_values import without_long_attributes

if TYPE_CHECKING:
    from deap_enlu.run.optimizer import Optimizer, Trial

KEPT_WHOLE = 100  # of those that have left, the latest are the caller's own objects
MOST_KEPT, _MOST_GENES = 100_000, 3_000_000  # if no checkpoint has them
_EXACT = 2**53  # a float holds every integer up to this
_OF_ANY_FITNESS = frozenset(["wvalues", "rank", "crowding_dist"])


class RecentResults(Listener):
    """Keeps the members, and the latest of those that have left or failed."""

    def __init__(self, optimizer: Optimizer, example: Any, has_file: bool) -> None:
        self._store = _Store(optimizer, example, has_file)
        self.invalid: set[int] = set()  # the trials that have failed or were withdrawn

    def trial_of(self, individual: Any) -> int | None:
        """Return the number of the finished trial that has this very individual."""
        for number, each in reversed(self._store.objects.items()):
            if each is individual:
                return number
        return None

    def individuals(self) -> dict[int, Any]:
        """Return all that are remembered by trial, in the order in which they ended."""
        return self._store.individuals()

    def asked_again(self, individual: Any) -> None:
        """Keep a copy for the former trial of an individual that has been submitted again."""
        if (number := self.trial_of(individual)) is not None:
            self._store.objects[number] = copy.deepcopy(individual)

    def told(self, trial: Trial, left: int | None) -> None:
        self._store.add(trial, left)

    def failed(self, trial: Trial) -> None:
        self.invalid.add(trial.number)
        self._store.add(trial, trial.number)

    def amended(self, trial: Trial) -> None:
        self.invalid.discard(trial.number)
        if trial.error is not None:
            self.invalid.add(trial.number)
        self._store.renew(trial.number, trial.individual)


class _Store:
    """Each result has a row in a ring: its trial number, its weighted values and its genes.

    Where that row says all, the object is let go soon after it has left. To hold on to it would
    make `ask` and `tell` a third slower.
    """

    def __init__(self, optimizer: Optimizer, example: Any, has_file: bool) -> None:
        self._optimizer, self._example = optimizer, example
        self._heritable = set(attributes(example))
        self.objects = optimizer.members()
        self._needed = set(self.objects)  # the trials whose row lacks something
        self._gone: deque[int] = deque()
        self._long_gone: deque[int] = deque()
        genes = len(example) if isinstance(example, Sized) else 1
        self._most = 0 if has_file else min(MOST_KEPT, _MOST_GENES // max(genes, 1))
        self._whole = max(KEPT_WHOLE, optimizer.size)
        self._gene_type = _type_of_genes(example)
        plain = self._gene_type is not None
        self._plain_class = type(example) if plain else None
        self._objectives = len(weights_of(example))
        self._width = 1 + (self._objectives + genes if plain else 0)
        self._ring, self._count = np.empty(self._most * self._width), 0

    def add(self, trial: Trial, left: int | None) -> None:
        self.objects[trial.number] = trial.individual
        if self._most and not self._write_row(trial.number, trial.individual):
            self._needed.add(trial.number)
        if left is not None:
            self._gone.append(left)
            if len(self._gone) > self._whole:
                self._let_go(self._gone.popleft())

    def individuals(self) -> dict[int, Any]:
        ring = np.asarray(self._ring).reshape(-1, self._width)
        rows = ring[np.arange(max(self._count - self._most, 0), self._count) % max(self._most, 1)]
        in_ring = {int(row[0]): row for row in rows.tolist()}
        found = {number: each for number, each in self.objects.items() if number not in in_ring}
        for number, row in in_ring.items():
            if number in self.objects:
                found[number] = self.objects[number]
            elif number not in self._needed:
                found[number] = self._from_row(row)
        return found

    def renew(self, changed: int, individual: Any) -> None:
        """Take note of a new choice of members, and of an individual with a new fitness."""
        members = self._optimizer.members()
        self.objects.update({changed: individual} | members)
        self._needed.add(changed)
        self._gone = deque([number for number in self._gone if number not in members])
        self._long_gone = deque([number for number in self._long_gone if number not in members])
        listed = {*members, *self._gone, *self._long_gone}
        self._gone.extend([number for number in self.objects if number not in listed])

    def _let_go(self, number: int) -> None:
        if not self._most or number not in self._needed:
            del self.objects[number]
            return
        with contextlib.suppress(Exception):  # one that cannot be copied stays whole
            self.objects[number] = without_long_attributes(self.objects[number], self._heritable)
        self._long_gone.append(number)
        if len(self._long_gone) > self._most:  # its row is gone by now
            number = self._long_gone.popleft()
            del self.objects[number]
            self._needed.discard(number)

    def _write_row(self, number: int, individual: Any) -> bool:
        """Return whether the individual can be made again from its row."""
        place = self._count % self._most * self._width
        self._ring[place] = number
        self._count += 1
        if type(individual) is not self._plain_class or len(individual.__dict__) != 1:
            return False
        fitness = individual.fitness
        wvalues, genes = fitness.wvalues, _listed(individual)
        if len(wvalues) != self._objectives or 1 + len(wvalues) + len(genes) != self._width:
            return False
        for value in wvalues:
            if not isinstance(value, float):
                return False
            place += 1
            self._ring[place] = value
        for gene in genes:
            if type(gene) is not self._gene_type or (type(gene) is int and abs(gene) > _EXACT):
                return False
            place += 1
            self._ring[place] = gene
        return _OF_ANY_FITNESS.issuperset(fitness.__dict__)

    def _from_row(self, row: list[float]) -> Any:
        genes = list(map(self._gene_type, row[1 + self._objectives :]))
        individual = with_genes(self._example, genes, None, {})
        individual.fitness.wvalues = tuple(row[1 : 1 + self._objectives])
        return individual


def _type_of_genes(example: Any) -> Any:
    """Return the one type of number that a flat genome holds, or None."""
    if not isinstance(example, list | array.array | np.ndarray) or hasattr(example, "__slots__"):
        return None
    kinds = set(map(type, _listed(example))) if getattr(example, "ndim", 1) == 1 else set()
    return kinds.pop() if kinds in ({float}, {int}, {bool}) else None


def _listed(genes: Any) -> list[Any]:
    return list.copy(genes) if isinstance(genes, list) else genes.tolist()
