"""Fast, exact NSGA-II selection for DEAP, by incremental non-dominated sorting."""

import importlib
from types import ModuleType

from . import datasets
from .archive import IncrementalFronts
from .engine import active_kernel
from .halloffame import ParetoFront
from .run import CheckpointError, EvaluationError, eaSteadyState
from .selection import selNSGA2, selSteadyNSGA2, sortNondominated
from .textbook import ComparisonCounter
from .tournament import selTournamentCrowded

__all__ = [
    "CheckpointError",
    "ComparisonCounter",
    "EvaluationError",
    "IncrementalFronts",
    "ParetoFront",
    "active_kernel",
    "datasets",
    "eaSteadyState",
    "selNSGA2",
    "selSteadyNSGA2",
    "selTournamentCrowded",
    "sortNondominated",
]


def __getattr__(name: str) -> ModuleType:
    """Import `plot` on first use, since it needs matplotlib."""
    if name == "plot":
        return importlib.import_module(".plot", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
