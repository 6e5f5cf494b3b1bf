"""A second population, in which an infeasible design can beat a feasible one.

In the first population a feasible design always wins, so it cannot cross a band of infeasible ones.
Tian, Zhang, Xiao, Zhang and Jin (2021) add one that ignores the limits. That one runs on past the
feasible pieces, though. This one has the violation as a further objective, so it spreads over all
the ground between the feasible front and the front without limits.
"""

from __future__ import annotations

from typing import Any

from deap_enlu.archive import IncrementalFronts, restore_rule, rule_state, shortcuts
from deap_enlu.problem.design import Design, DesignFitness
from deap_enlu.problem.generation import violation_of
from deap_enlu.problem.variations.base import CodeVariation, Context
from deap_enlu.problem.variations.crossover import PARENTS
from deap_enlu.run.variations.base import Select
from deap_enlu.space.gene import Codes

_SIZE = 100
_MIXED = 0.3  # the share of offspring whose mates come from the first population


class _Member:
    def __init__(self, codes: Codes, gains: tuple[float, ...], weights: tuple[float, ...]) -> None:
        self.codes, self.fitness = codes, DesignFitness(weights)
        self.fitness.wvalues = gains


class Unlimited(CodeVariation):
    least_share, start, heeds_limits = 0.15, 300, False

    @classmethod
    def suits(cls, context: Context) -> bool:
        return bool(context.problem.goals.bounds)

    def start_over(self) -> None:
        self._archive, self._count = IncrementalFronts(worst="auto"), 0
        self._step, self._select = shortcuts(self._archive)
        self._weights = (1.0,) * (len(self._context.problem.goals.objectives) + 1)

    def is_ready(self) -> bool:
        return self._count > 0

    def candidates(self, select: Select, count: int) -> list[Codes]:
        wanted = PARENTS + count // 4
        bases = mates = [each.codes for each in self._drawing(self._select, wanted)]
        if self._generator.random() < _MIXED:
            mates = [each.codes for each in self._drawing(select, wanted)]
        return [self._operators.child(bases[i % wanted], mates) for i in range(count)]

    def learn(self, design: Design, is_own: bool) -> None:
        if design.miss:
            return
        gains = (*design.fitness.wvalues, -violation_of(design))
        if self._count < _SIZE:
            self._archive.add(_Member(design.codes, gains, self._weights))
            self._count += 1
        else:
            self._step(_Member(design.codes, gains, self._weights))

    def get_state(self) -> Any:
        members = [(each.codes, each.fitness.wvalues) for each in self._archive]
        return members, rule_state(self._archive)

    def set_state(self, saved: Any) -> None:
        self._archive.extend(_Member(codes, gains, self._weights) for codes, gains in saved[0])
        restore_rule(self._archive, saved[1])
        self._count = len(self._archive)
