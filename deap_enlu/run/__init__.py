"""Whole runs: the steady-state loop, its workers and its checkpoints."""

from deap_enlu.run.ask_tell import SteadyState
from deap_enlu.run.driver import eaSteadyState
from deap_enlu.run.errors import CheckpointError, EvaluationError
from deap_enlu.run.stopping import Converged

__all__ = [
    "CheckpointError",
    "Converged",
    "EvaluationError",
    "SteadyState",
    "eaSteadyState",
]
