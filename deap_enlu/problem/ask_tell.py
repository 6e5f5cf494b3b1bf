"""The `SteadyState` that `Problem.start` returns."""

from __future__ import annotations

import os
from typing import Any

from deap_enlu.problem.design import Design
from deap_enlu.problem.generators import OwnGenerators
from deap_enlu.problem.run import ProblemRun
from deap_enlu.results import RunResult
from deap_enlu.run import SteadyState


class ProblemSteadyState(SteadyState):
    """Takes a plain dict wherever a `SteadyState` takes a copy of an individual."""

    def __init__(
        self, run: ProblemRun, generators: OwnGenerators, checkpoint: str | os.PathLike[str] | None
    ) -> None:
        self._locate = run.assigner.locate = run.locate
        self._result = run.result
        self._open(run, checkpoint, None, "check", generators)

    def result(self) -> RunResult:
        """Return what has been found so far, with or without a checkpoint, also after `close`."""
        with self._trials.lock:
            return self._result("closed" if self._trials.closed else "running")

    def trial(self, individual: Any) -> int:
        return super().trial(self._as_design(individual))

    def tell(self, individual: Any, values: Any, *, seconds: float | None = None) -> None:  # type: ignore[override]
        super().tell(self._as_design(individual), values, seconds=seconds)

    def fail(
        self, individual: Any, error: BaseException | str, *, seconds: float | None = None
    ) -> None:
        super().fail(self._as_design(individual), error, seconds=seconds)

    def correct(self, trial: Any, values: Any) -> None:  # type: ignore[override]
        super().correct(trial, values)

    def _as_design(self, given: Any) -> Any:
        """Give a copy the fingerprint of its present values, by which it is matched."""
        if not hasattr(given, "keys") or self._trials.find(given) is not None:
            return given
        design = Design({name: given[name] for name in given.keys()})  # noqa: SIM118 (a Series)
        self._locate(design)
        return given if getattr(given, "fingerprint", None) == design.fingerprint else design
