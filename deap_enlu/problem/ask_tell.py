"""The `SteadyState` that `Problem.start` returns."""

from __future__ import annotations

import os
from typing import Any

from deap_enlu.problem.run import ProblemRun
from deap_enlu.results import RunResult
from deap_enlu.run import SteadyState


class ProblemSteadyState(SteadyState):
    """Takes a plain dict wherever a `SteadyState` takes a copy of an individual."""

    def __init__(self, run: ProblemRun, checkpoint: str | os.PathLike[str] | None) -> None:
        run.assigner.relocate, self._result = run.designs.relocate, run.result
        self._open(run, checkpoint, None, "check")

    def result(self) -> RunResult:
        """Return what has been found so far, with or without a checkpoint, also after `close`."""
        with self._trials.lock:
            return self._result("closed" if self._trials.closed else "running")

    def tell(self, individual: Any, values: Any, *, seconds: float | None = None) -> None:  # type: ignore[override]
        self._trials.answer(individual, values, None, None, seconds)

    def correct(self, trial: Any, values: Any) -> None:  # type: ignore[override]
        super().correct(trial, values)
