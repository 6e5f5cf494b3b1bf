"""Fast, exact multi-objective selection and runs for DEAP."""

import importlib
import importlib.util
from typing import TYPE_CHECKING, Any

from . import _install, _released, _shadowing

__version__ = "0.3.0"

# Each public name, and the module that holds it. A module is imported when one of its names is
# first used, so a script does not wait for parts that it does not need.
_EXPORTS = {
    "CheckpointError": ".run",
    "Choice": ".problem",
    "ComparisonCounter": ".textbook",
    "Converged": ".run",
    "Directions": ".rules.directions",
    "EvaluationError": ".run",
    "IncrementalFronts": ".archive",
    "Integer": ".problem",
    "ParetoFront": ".halloffame",
    "Problem": ".problem",
    "Real": ".problem",
    "SteadyState": ".run",
    "accelerate": ".operators",
    "active_kernel": ".ranking",
    "clone": ".operators",
    "cxBlend": ".operators",
    "cxSimulatedBinaryBounded": ".operators",
    "cxUniform": ".operators",
    "eaSteadyState": ".run",
    "load_run": ".results",
    "mutFlipBit": ".operators",
    "mutGaussian": ".operators",
    "mutPolynomialBounded": ".operators",
    "reference_directions": ".rules.directions",
    "selNSGA2": ".selection",
    "selNSGA3": ".nsga3",
    "selNSGA3WithMemory": ".nsga3",
    "selSteadyNSGA2": ".selection",
    "selTournamentCrowded": ".tournament",
    "selTournamentDCD": ".operators",
    "sortLogNondominated": ".operators",
    "sortNondominated": ".selection",
}

if TYPE_CHECKING:  # the same names, for editors and type checkers
    from . import datasets as datasets
    from . import plot as plot
    from .archive import IncrementalFronts as IncrementalFronts
    from .halloffame import ParetoFront as ParetoFront
    from .nsga3 import selNSGA3 as selNSGA3
    from .nsga3 import selNSGA3WithMemory as selNSGA3WithMemory
    from .operators import accelerate as accelerate
    from .operators import clone as clone
    from .operators import cxBlend as cxBlend
    from .operators import cxSimulatedBinaryBounded as cxSimulatedBinaryBounded
    from .operators import cxUniform as cxUniform
    from .operators import mutFlipBit as mutFlipBit
    from .operators import mutGaussian as mutGaussian
    from .operators import mutPolynomialBounded as mutPolynomialBounded
    from .operators import selTournamentDCD as selTournamentDCD
    from .operators import sortLogNondominated as sortLogNondominated
    from .problem import Choice as Choice
    from .problem import Integer as Integer
    from .problem import Problem as Problem
    from .problem import Real as Real
    from .ranking import active_kernel as active_kernel
    from .results import load_run as load_run
    from .rules.directions import Directions as Directions
    from .rules.directions import reference_directions as reference_directions
    from .run import CheckpointError as CheckpointError
    from .run import Converged as Converged
    from .run import EvaluationError as EvaluationError
    from .run import SteadyState as SteadyState
    from .run import eaSteadyState as eaSteadyState
    from .selection import selNSGA2 as selNSGA2
    from .selection import selSteadyNSGA2 as selSteadyNSGA2
    from .selection import sortNondominated as sortNondominated
    from .textbook import ComparisonCounter as ComparisonCounter
    from .tournament import selTournamentCrowded as selTournamentCrowded
else:
    __all__ = sorted([*_EXPORTS, "datasets"])

    def __getattr__(name: str) -> Any:
        if name in _EXPORTS:
            _load(_EXPORTS[name])
            return globals()[name]
        if (
            name.isidentifier()
            and name[0] != "_"
            and importlib.util.find_spec(f".{name}", __name__)
        ):
            return importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


def _load(home: str) -> None:
    """Import a module, and give this one all the public names that it holds."""
    _install.check_deap()
    with _shadowing.standard_modules_first():
        module = importlib.import_module(home, __name__)
    for name in (name for name in _EXPORTS if _EXPORTS[name] == home):
        found = globals()[name] = getattr(module, name)
        # A pickle names the module of a function, so let that be the public one. Classes keep their
        # own module, which is where `inspect` and editors look for their source. Without a
        # compiler, some of the functions are DEAP's own.
        if not isinstance(found, type) and found.__module__.startswith(__name__):
            found.__module__ = __name__


_install.check_modules()
_released.register_old_modules()
