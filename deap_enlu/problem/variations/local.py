"""The local step, which learns the shape of the valley around the front.

It starts from a mean of a member's nearest neighbours on the front, in which their errors partly
cancel. It adds a mix of the members' deviations from their own neighbourhoods. Those are large
where a variable matters little, and shrink as the population converges.
"""

from __future__ import annotations

from math import log
from typing import Any

import numpy as np

from deap_enlu.problem.variations.base import CodeVariation, Context
from deap_enlu.run.variations.base import Select
from deap_enlu.space.gene import Codes

_NEIGHBOURS = 8
_MIXED = 3  # deviations
_SHORTEST, _LONGEST = 0.5, 2.0  # a step, as a multiple of a deviation
_MOST_MEMBERS = 500  # the latest; to find their neighbours takes quadratic time


class Local(CodeVariation):
    least_share, start = 0.1, 1000

    @classmethod
    def suits(cls, context: Context) -> bool:
        return context.operators.numbers > 0

    def start_over(self) -> None:
        self._generation: Any = None

    def is_ready(self) -> bool:
        return len(self._context.generation.codes) > _NEIGHBOURS

    def candidates(self, select: Select, count: int) -> list[Codes]:
        if self._generation is not self._context.generation:
            self._find_neighbours()
        uniform, found = self._generator.random, []
        for _ in range(count):
            base = int(uniform() * len(self._codes))
            point = _step(self._table, len(self._codes), self._neighbours[base], uniform)
            found.append(self._operators.moved(self._codes[base], point))
        return found

    def _find_neighbours(self) -> None:
        generation = self._context.generation
        self._codes = generation.codes[-_MOST_MEMBERS:]
        positions = np.array(list(map(self._operators.positions, self._codes)))
        distances = np.zeros((len(positions),) * 2, np.int32)
        for column in generation.gains[-_MOST_MEMBERS:].T:  # by order, so units do not matter
            places = column.argsort(kind="stable").argsort().astype(np.int32)
            distances += (places[:, None] - places) ** 2
        neighbours = distances.argpartition(min(_NEIGHBOURS, len(positions) - 1))[:, :_NEIGHBOURS]
        self._table = np.concatenate([positions, positions - positions[neighbours].mean(axis=1)])
        self._neighbours, self._generation = neighbours.tolist(), generation


def _step(table: Any, count: int, neighbours: list[int], uniform: Any) -> list[float]:
    """`table` has the positions of all `count` members, and then their deviations."""
    members, factors, total = [0] * 11, [0.0] * 11, 1e-100  # one for each neighbour and deviation
    length = _SHORTEST * (_LONGEST / _SHORTEST) ** uniform()
    for k in range(_NEIGHBOURS):
        members[k], factors[k] = neighbours[k], -log(1 - uniform())
        total += factors[k]
    for k in range(_NEIGHBOURS, _NEIGHBOURS + _MIXED):
        members[k] = count + int(uniform() * count)
        factors[k] = total * length * (2 * uniform() - 1)
    point = []
    for j in range(table.shape[1]):
        position = 0.0
        for k in range(_NEIGHBOURS + _MIXED):
            position += factors[k] * table[members[k], j]
        point.append(position / total)
    return point
