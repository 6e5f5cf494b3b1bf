"""A `Problem`'s designs and results as the numbers that the model takes."""

from __future__ import annotations

import math
import struct
from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_enlu._arrays import Array
from deap_enlu.model import Result
from deap_enlu.run.optimizer import Optimizer
from deap_enlu.run.variations.screening import Learner
from deap_enlu.space.gene import Codes, Gene

_CHOICE_DISTANCE = 0.4  # as a share of a number's range
_MOST_COLUMNS = 16  # for a choice that has one for each value


class DesignLearner(Learner):
    """Teaches the model each objective, and each limit as an output of its own."""

    def __init__(self, optimizer: Optimizer, genes: list[Gene], settings: Any) -> None:
        super().__init__(optimizer, settings)
        self._pack = struct.Struct(f"{len(genes)}d").pack
        self._numbers = np.flatnonzero([gene.ordered for gene in genes])
        self._logarithmic = np.flatnonzero([genes[i].logarithmic for i in self._numbers])
        self._starts = np.array([genes[i].start for i in self._numbers])
        self._spans = np.array([genes[i].span for i in self._numbers])
        # Each of these columns marks the designs in which a digit of a choice's index has a value.
        columns = [
            (i, unit, base, value)
            for i, gene in enumerate(genes)
            if not gene.ordered
            for unit, base in _digits(int(gene.up) + 1)
            for value in range(base)
        ]
        self._indicators = np.array(columns, np.int32).T

    def table(self, designs: Sequence[Codes]) -> Array:
        """Return a row for each design, with its numbers scaled from 0 to 1."""
        packed = b"".join([self._pack(*codes) for codes in designs])  # faster than `np.array`
        codes = np.frombuffer(packed).reshape(len(designs), -1)
        numbers = codes[:, self._numbers]
        if len(self._logarithmic):
            numbers[:, self._logarithmic] = np.log(numbers[:, self._logarithmic])
        numbers = (numbers - self._starts) / self._spans
        if not len(self._indicators):
            return numbers
        sources, units, bases, values = self._indicators
        marks = codes[:, sources].astype(np.int32) // units % bases == values
        return np.concatenate([numbers, marks * _CHOICE_DISTANCE], axis=1)

    def inputs(self, individual: Any) -> Array:
        return self.table([individual.codes])[0]

    def result(self, individual: Any) -> Result | None:
        if individual.miss or any(map(math.isnan, individual.excesses)):
            return None
        costs = [-gain for gain in individual.fitness.wvalues]
        return Result(self.inputs(individual), costs, individual.excesses)


def _digits(count: int) -> list[tuple[int, int]]:
    """Return the unit and the base of each digit of a choice's index.

    One digit puts all values equally far apart. A long choice has two, to keep the model quick.
    """
    base = math.isqrt(count - 1) + 1
    return [(1, count)] if count <= _MOST_COLUMNS else [(1, base), (base, base)]
