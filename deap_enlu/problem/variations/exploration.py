"""Looking elsewhere: the model chooses among designs from all over the space, with optimism."""

from __future__ import annotations

from deap_enlu.problem.variations.crossover import Crossover
from deap_enlu.run.variations.base import Select
from deap_enlu.space.gene import Codes

FIRST = 100  # results, during which it makes all offspring
_LEAST_OPTIMISM, _MOST_OPTIMISM = 0.8, 6.0  # by then; with fewer results it is less in proportion


class Exploration(Crossover):
    """A design far from all results has a wide error, so it may be picked despite a poor guess."""

    least_share = 0.012

    def is_ready(self) -> bool:
        return self._context.has_model

    def candidates(self, select: Select, count: int) -> list[Codes]:
        factor = 2 if self._context.count < FIRST else 1
        return super().candidates(select, factor * count) + self._operators.anywhere(factor * count)

    def optimism(self) -> float:
        """It is less with many variables, where nearly every design is far from all results."""
        drawn = _LEAST_OPTIMISM * (_MOST_OPTIMISM / _LEAST_OPTIMISM) ** self._generator.random()
        fewness = min(2 / len(self._context.problem.space.genes), 1) ** 0.5
        return drawn * fewness * min(self._context.count / FIRST, 1)
