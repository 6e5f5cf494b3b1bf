"""Designs as points, in which a model can measure how alike two are."""

from __future__ import annotations

import math
import struct
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from deap_enlu._arrays import Array
from deap_enlu.space.gene import Codes
from deap_enlu.space.space import Space

_CHOICE_DISTANCE = 0.4  # as a share of a number's range
_MOST_COLUMNS = 16  # for a choice that has one for each value


class Coordinates:
    """A number is scaled from 0 to 1. A choice has a column for each value, or for each digit."""

    def __init__(self, space: Space) -> None:
        self._variables, genes = space.variables, space.genes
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

    def exact_codes(self, genes: Mapping[str, Any]) -> Codes:
        """Return codes that may be off the grid or out of bounds, with NaN where there is none."""
        codes = []
        for name, variable in self._variables.items():
            position = variable.position(genes[name]) if name in genes else None
            if position is None or (position.miss and variable.options):
                codes.append(math.nan)
            elif position.miss and (position.key > 0 or not variable.gene.logarithmic):
                codes.append(position.key)
            else:
                codes.append(position.code)
        return tuple(codes)

    def table(self, designs: Sequence[Codes]) -> Array:
        """Return a row for each design. A variable that is NaN lies between all its values."""
        packed = b"".join([self._pack(*codes) for codes in designs])  # faster than `np.array`
        codes = np.frombuffer(packed).reshape(len(designs), -1)
        numbers = codes[:, self._numbers]
        if len(self._logarithmic):
            numbers[:, self._logarithmic] = np.log(numbers[:, self._logarithmic])
        numbers = (numbers - self._starts) / self._spans
        numbers[numbers != numbers] = 0.5
        if not len(self._indicators):
            return numbers
        sources, units, bases, values = self._indicators
        indices = np.fmax(codes[:, sources], -1).astype(np.int32)
        marks = (indices // units % bases == values) & (indices >= 0)
        return np.concatenate([numbers, marks * _CHOICE_DISTANCE], axis=1)


def _digits(count: int) -> list[tuple[int, int]]:
    """Return the unit and the base of each digit of a choice's index.

    One digit puts all values equally far apart. A long choice has two, to keep the model quick.
    """
    base = math.isqrt(count - 1) + 1
    return [(1, count)] if count <= _MOST_COLUMNS else [(1, base), (base, base)]
