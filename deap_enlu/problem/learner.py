"""A `Problem`'s designs and results as the numbers that the model takes."""

from __future__ import annotations

import math
from typing import Any

from deap_enlu._arrays import Array
from deap_enlu.model import Result
from deap_enlu.run.optimizer import Optimizer
from deap_enlu.run.variations.screening import Learner
from deap_enlu.space.coordinates import Coordinates
from deap_enlu.space.gene import Codes
from deap_enlu.space.space import Space


class DesignLearner(Learner):
    """Teaches the model each objective, and each limit as an output of its own."""

    def __init__(self, optimizer: Optimizer, space: Space, settings: Any, horizon: float) -> None:
        super().__init__(optimizer, settings, horizon)
        self.coordinates = Coordinates(space)

    def inputs(self, individual: Any) -> Array:
        codes = self.exact_codes(
            individual.plain_genes, () if individual.miss else individual.codes
        )
        return self.coordinates.table([codes])[0]

    def exact_codes(self, genes: dict[str, Any], codes: Codes) -> Codes:
        """Return the codes as the model takes them. They differ only if a variable is missing."""
        return codes if len(genes) == len(codes) else self.coordinates.exact_codes(genes)

    def result(self, individual: Any) -> Result | None:
        if any(map(math.isnan, individual.excesses)):
            return None
        costs = [-gain for gain in individual.fitness.wvalues]
        return Result(self.inputs(individual), costs, individual.excesses, not individual.miss)
