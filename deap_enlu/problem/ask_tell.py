"""The `SteadyState` that `Problem.start` returns."""

from __future__ import annotations

import os

from deap_enlu.problem.generators import OwnGenerators
from deap_enlu.problem.run import ProblemRun
from deap_enlu.run import SteadyState


class ProblemSteadyState(SteadyState):
    """Takes dicts where a `SteadyState` takes individuals, and has generators of its own."""

    def __init__(
        self, run: ProblemRun, generators: OwnGenerators, checkpoint: str | os.PathLike[str] | None
    ) -> None:
        self._open(run, checkpoint, None, "check", generators)
