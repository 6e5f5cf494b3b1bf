"""Fast, exact NSGA-II selection for DEAP, by incremental non-dominated sorting."""

import importlib
import inspect
from types import ModuleType

from . import _released, datasets
from .archive import IncrementalFronts
from .halloffame import ParetoFront
from .nsga3 import selNSGA3, selNSGA3WithMemory
from .operators import (
    accelerate,
    clone,
    cxBlend,
    cxSimulatedBinaryBounded,
    cxUniform,
    mutFlipBit,
    mutGaussian,
    mutPolynomialBounded,
    selTournamentDCD,
    sortLogNondominated,
)
from .ranking import active_kernel
from .results import load_run
from .rules.directions import Directions, reference_directions
from .run import CheckpointError, Converged, EvaluationError, SteadyState, eaSteadyState
from .selection import selNSGA2, selSteadyNSGA2, sortNondominated
from .textbook import ComparisonCounter
from .tournament import selTournamentCrowded

__all__ = [
    "CheckpointError",
    "ComparisonCounter",
    "Converged",
    "Directions",
    "EvaluationError",
    "IncrementalFronts",
    "ParetoFront",
    "SteadyState",
    "accelerate",
    "active_kernel",
    "clone",
    "cxBlend",
    "cxSimulatedBinaryBounded",
    "cxUniform",
    "datasets",
    "eaSteadyState",
    "load_run",
    "mutFlipBit",
    "mutGaussian",
    "mutPolynomialBounded",
    "reference_directions",
    "selNSGA2",
    "selNSGA3",
    "selNSGA3WithMemory",
    "selSteadyNSGA2",
    "selTournamentCrowded",
    "selTournamentDCD",
    "sortLogNondominated",
    "sortNondominated",
]

# A pickle names the module of a function, so let that be the public one. Classes keep their own
# module, which is where `inspect` and editors look for their source.
for _public in map(globals().get, __all__):
    # Without a compiler, some of the functions are DEAP's own.
    if inspect.isroutine(_public) and _public.__module__.startswith(__name__):
        _public.__module__ = __name__
_released.register_old_modules()


def __getattr__(name: str) -> ModuleType:
    """Import `plot` on first use, since it needs matplotlib."""
    if name == "plot":
        return importlib.import_module(".plot", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
