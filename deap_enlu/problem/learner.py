"""A `Problem`'s designs and results as the numbers that the model takes."""

from __future__ import annotations

import math
from typing import Any

from deap_enlu._arrays import Array
from deap_enlu.model import Result
from deap_enlu.run.optimizer import Optimizer
from deap_enlu.run.variations.screening import Learner
from deap_enlu.space.coordinates import Coordinates
from deap_enlu.space.space import Space


class DesignLearner(Learner):
    """Teaches the model each objective, and each limit as an output of its own."""

    def __init__(self, optimizer: Optimizer, space: Space, settings: Any) -> None:
        super().__init__(optimizer, settings)
        self.coordinates = Coordinates(space)

    def inputs(self, individual: Any) -> Array:
        codes = individual.codes
        if individual.miss or len(individual.plain_genes) < len(codes):
            codes = self.coordinates.exact_codes(individual.plain_genes)
        return self.coordinates.table([codes])[0]

    def result(self, individual: Any) -> Result | None:
        if any(map(math.isnan, individual.excesses)):
            return None
        costs = [-gain for gain in individual.fitness.wvalues]
        return Result(self.inputs(individual), costs, individual.excesses, not individual.miss)
