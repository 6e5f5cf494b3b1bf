"""Offspring that extend an end of the front."""

from __future__ import annotations

import bisect
import math
from typing import Any

from deap_enlu.problem.design import Design
from deap_enlu.problem.variations.base import CodeVariation
from deap_enlu.run.variations.base import Select
from deap_enlu.space.gene import Codes

_LEADERS = 16  # for each objective


class Ends(CodeVariation):
    """Keeps for each objective the feasible designs that are best in it, best first."""

    least_share = 0.02

    def start_over(self) -> None:
        count = len(self._context.problem.goals.objectives)
        self._keys: list[list[tuple[float, ...]]] = [[] for _ in range(count)]
        self._codes: list[list[Codes]] = [[] for _ in range(count)]
        self._least = [-math.inf] * count  # weighted value that it takes to join

    def is_ready(self) -> bool:
        return bool(self._codes[0])

    def candidates(self, select: Select, count: int) -> list[Codes]:
        self.end = end = int(self._generator.random() * len(self._codes))
        return [self._operators.child_of_leaders(self._codes[end]) for _ in range(count)]

    def learn(self, design: Design, is_own: bool) -> None:
        gains = design.fitness.wvalues
        for end, least in enumerate(self._least):
            if gains[end] >= least and not design.fitness.constraint_violation:
                key = tuple([-gain for gain in gains[end:] + gains[:end]])  # the others break ties
                keys, codes = self._keys[end], self._codes[end]
                place = bisect.bisect_left(keys, key)
                keys.insert(place, key)
                codes.insert(place, design.codes)
                if len(keys) > _LEADERS:
                    del keys[-1], codes[-1]
                    self._least[end] = -keys[-1][0]

    def get_state(self) -> Any:
        return self._keys, self._codes, self._least

    def set_state(self, saved: Any) -> None:
        self._keys, self._codes, self._least = saved
