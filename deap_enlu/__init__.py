"""Fast, exact multi-objective selection and runs for DEAP."""

import importlib
import importlib.util
from typing import TYPE_CHECKING, Any

from deap_enlu import _install, _released, _shadowing

__version__ = "0.4.0"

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
    from deap_enlu import datasets as datasets
    from deap_enlu import plot as plot
    from deap_enlu.archive import IncrementalFronts as IncrementalFronts
    from deap_enlu.halloffame import ParetoFront as ParetoFront
    from deap_enlu.nsga3 import selNSGA3 as selNSGA3
    from deap_enlu.nsga3 import selNSGA3WithMemory as selNSGA3WithMemory
    from deap_enlu.operators import accelerate as accelerate
    from deap_enlu.operators import clone as clone
    from deap_enlu.operators import cxBlend as cxBlend
    from deap_enlu.operators import cxSimulatedBinaryBounded as cxSimulatedBinaryBounded
    from deap_enlu.operators import cxUniform as cxUniform
    from deap_enlu.operators import mutFlipBit as mutFlipBit
    from deap_enlu.operators import mutGaussian as mutGaussian
    from deap_enlu.operators import mutPolynomialBounded as mutPolynomialBounded
    from deap_enlu.operators import selTournamentDCD as selTournamentDCD
    from deap_enlu.operators import sortLogNondominated as sortLogNondominated
    from deap_enlu.problem import Choice as Choice
    from deap_enlu.problem import Integer as Integer
    from deap_enlu.problem import Problem as Problem
    from deap_enlu.problem import Real as Real
    from deap_enlu.ranking import active_kernel as active_kernel
    from deap_enlu.results import load_run as load_run
    from deap_enlu.rules.directions import Directions as Directions
    from deap_enlu.rules.directions import reference_directions as reference_directions
    from deap_enlu.run import CheckpointError as CheckpointError
    from deap_enlu.run import Converged as Converged
    from deap_enlu.run import EvaluationError as EvaluationError
    from deap_enlu.run import SteadyState as SteadyState
    from deap_enlu.run import eaSteadyState as eaSteadyState
    from deap_enlu.selection import selNSGA2 as selNSGA2
    from deap_enlu.selection import selSteadyNSGA2 as selSteadyNSGA2
    from deap_enlu.selection import sortNondominated as sortNondominated
    from deap_enlu.textbook import ComparisonCounter as ComparisonCounter
    from deap_enlu.tournament import selTournamentCrowded as selTournamentCrowded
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
