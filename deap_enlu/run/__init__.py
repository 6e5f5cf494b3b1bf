"""Whole runs: the steady-state loop, its workers and its checkpoints."""

from deap_enlu.errors import CheckpointError, EvaluationError
from deap_enlu.run.ask_tell import SteadyState
from deap_enlu.run.ea_steady_state import eaSteadyState
from deap_enlu.run.stopping import Converged

__all__ = [
    "CheckpointError",
    "Converged",
    "EvaluationError",
    "SteadyState",
    "eaSteadyState",
]
