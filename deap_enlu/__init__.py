"""Fast, exact NSGA-II selection for DEAP, by incremental non-dominated sorting."""

from .archive import IncrementalFronts
from .engine import active_kernel
from .selection import selNSGA2, selSteadyNSGA2, sortNondominated
from .textbook import ComparisonCounter
from .tournament import selTournamentCrowded

__all__ = [
    "ComparisonCounter",
    "IncrementalFronts",
    "active_kernel",
    "selNSGA2",
    "selSteadyNSGA2",
    "selTournamentCrowded",
    "sortNondominated",
]
