"""Whole runs: the steady-state loop, its workers and its checkpoints."""

from deap_enlu.run.errors import CheckpointError, EvaluationError
from deap_enlu.run.loop import eaSteadyState

__all__ = ["CheckpointError", "EvaluationError", "eaSteadyState"]
