"""Offspring of members, by crossover or a differential step."""

from __future__ import annotations

from deap_enlu.problem.variations.base import CodeVariation
from deap_enlu.run.variations.base import Select
from deap_enlu.space.gene import Codes

PARENTS = 6  # that are drawn for one offspring, to choose its mates from
_SCREENED_PARENTS = 20


class Crossover(CodeVariation):
    least_share = 0.1

    def offspring(self, select: Select) -> Codes:
        parents = [parent.codes for parent in self._drawing(select, PARENTS)]
        return self._operators.child(parents[0], parents)

    def candidates(self, select: Select, count: int) -> list[Codes]:
        parents = [parent.codes for parent in self._drawing(select, _SCREENED_PARENTS)]
        return self._operators.children(parents, count)
