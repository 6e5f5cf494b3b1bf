"""DEAP's own functions, which the twins call for any input that they cannot handle.

`accelerate()` redirects DEAP's function objects to the twins. A twin that called such an object
would call itself, so it calls a copy that was made before.
"""

from operator import attrgetter
from types import FunctionType, ModuleType
from typing import Any

from deap import algorithms, base, gp, tools

_PLACES: dict[ModuleType, str] = {
    algorithms: "varOr",
    base: "Fitness.dominates Fitness.getValues Fitness.setValues Toolbox.register",
    gp: "compile staticLimit",
    tools.crossover: """cxBlend cxOrdered cxPartialyMatched cxSimulatedBinaryBounded cxUniform
        cxUniformPartialyMatched""",
    tools.emo: """assignCrowdingDist associate_to_niche niching selNSGA2 selSPEA2 selTournamentDCD
        sortLogNondominated sortNondominated""",
    tools.mutation: "mutFlipBit mutGaussian mutPolynomialBounded mutShuffleIndexes mutUniformInt",
    tools.selection: "selRandom selTournament",
    tools.support: "HallOfFame.update Logbook.__txt__ ParetoFront.update Statistics.compile",
}


def is_deaps(function: Any) -> bool:
    """Whether DEAP defines it. A script's wrapper does not count, even with `functools.wraps`."""
    names = function.__globals__ if type(function) is FunctionType else {}
    return names.get("__name__", "").startswith("deap.")


def copy_function(function: Any, **replacements: Any) -> Any:
    """A new function with the same code, in which the given global names have other values."""
    if type(function) is not FunctionType:
        return function
    names = function.__globals__ | replacements if replacements else function.__globals__
    copied = FunctionType(
        function.__code__, names, None, function.__defaults__, function.__closure__
    )
    copied.__qualname__, copied.__kwdefaults__ = function.__qualname__, function.__kwdefaults__
    return copied


FUNCTIONS: dict[str, Any] = {
    name: attrgetter(name)(module) for module, names in _PLACES.items() for name in names.split()
}
"""The objects that scripts import and register, by name."""

ORIGINAL: dict[str, Any] = {name: copy_function(function) for name, function in FUNCTIONS.items()}
"""Copies of those, which always run DEAP's code."""
