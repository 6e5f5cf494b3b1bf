"""Offspring that differ from a member in one variable.

Where each variable has many local optima, a jump to a better one is lost if any other variable
moves as well. A smooth model cannot foresee such a jump, so it has no say.
"""

from __future__ import annotations

from deap_enlu.problem.generation import violation_of
from deap_enlu.problem.variations.base import CodeVariation
from deap_enlu.problem.variations.crossover import PARENTS
from deap_enlu.run.variations.base import Select
from deap_enlu.space.gene import Codes


class OneChange(CodeVariation):
    least_share, start, is_screened = 0.12, 300, False

    def offspring(self, select: Select) -> Codes:
        parent = min(self._drawing(select, PARENTS), key=violation_of)
        return self._operators.with_one_change(parent.codes)
