"""`CodeVariation`: what the search asks of each of its variations."""

from __future__ import annotations

import random
from typing import Any

from deap_enlu.problem.design import Design
from deap_enlu.problem.generation import Generation
from deap_enlu.problem.generators import OwnStreams
from deap_enlu.problem.operators import Operators
from deap_enlu.run.variations.base import Select, Variation
from deap_enlu.space.definition import Definition
from deap_enlu.space.gene import Codes


class Context:
    """What all variations of one search share."""

    def __init__(self, problem: Definition, streams: OwnStreams) -> None:
        self.problem, self.operators = problem, Operators(problem.space.genes, streams.generator)
        self.generator: random.Random = streams.generator  # the only source of random numbers
        self.drawing = streams.drawing  # calls an archive's choice of parents on that generator
        self.generation = Generation([])
        self.count = 0  # of the results so far
        self.has_model = False  # that may choose among offspring now


class CodeVariation(Variation):
    """Makes codes, and not designs. The search repairs them, and avoids repeats.

    Its state may change only in `learn` and `start_over`, so that a resumed run repeats.
    """

    least_share: float  # of the offspring, whatever its success
    start = 0  # results before it is of use
    # How the model chooses among its offspring, if at all.
    is_screened = heeds_limits = True
    end: int | None = None  # the one objective that its latest candidates are to improve

    def __init__(self, context: Context) -> None:
        self._context, self._operators = context, context.operators
        self._generator, self._drawing = context.generator, context.drawing
        self.start_over()

    @classmethod
    def suits(cls, context: Context) -> bool:
        """Tell whether it can serve this problem at all."""
        return True

    def is_ready(self) -> bool:
        return True

    def offspring(self, select: Select) -> Codes:
        return self.candidates(select, 1)[0]

    def candidates(self, select: Select, count: int) -> list[Codes]:
        """Return offspring for the model to choose from."""
        raise NotImplementedError

    def optimism(self) -> float:
        """Return how many standard errors the model is to allow for, when it rates them."""
        return 0.0

    def start_over(self) -> None:
        """Forget all results. `learn` then gets each of them again."""

    def learn(self, design: Design, is_own: bool) -> None:
        """Take in the result of any design."""

    def get_state(self) -> Any:
        """Return plain values and bytes, which open under any version of NumPy."""

    def set_state(self, saved: Any) -> None:
        pass
