"""Compiled twins of DEAP's functions, and `accelerate`, which puts them in a toolbox.

From the same state of `random`, a twin gives the objects, types and bits that DEAP's function
gives, and leaves the same state. For any input that it cannot handle, it calls that function.
"""

import copy
from functools import partial
from typing import TYPE_CHECKING, Any

from deap import tools

from ..selection import selNSGA2, sortNondominated

_NAMES = """cxBlend cxSimulatedBinaryBounded cxUniform mutFlipBit mutGaussian mutPolynomialBounded
selTournamentDCD sortLogNondominated""".split()  # noqa: SIM905

try:
    from ._twins import *  # noqa: F403
    from .log_sort import sortLogNondominated  # noqa: F401
except ImportError:  # installed without a compiler
    if not TYPE_CHECKING:
        globals().update({name: getattr(tools, name) for name in _NAMES}, clone=copy.deepcopy)

        def first_of_simulated_binary(ind1: Any, ind2: Any, settings: dict[str, Any]) -> Any:
            return tools.cxSimulatedBinaryBounded(ind1, ind2, **settings)[0]


_NAMESAKES = [selNSGA2, sortNondominated, *map(globals().__getitem__, _NAMES)]
_TWINS: list[tuple[Any, Any]] = [(copy.deepcopy, clone)] + [  # noqa: F405
    (original, twin)
    for twin in _NAMESAKES
    # A function that a script has patched over DEAP's has no twin.
    if getattr(original := getattr(tools, twin.__name__), "__module__", "").startswith("deap.")
]


def accelerate(toolbox: Any) -> list[str]:
    """Put a twin in place of each function that has one, and return the aliases of those.

    Call it after the registrations. Bound arguments are kept, and all else is left alone.

    >>> from deap import base, tools
    >>> toolbox = base.Toolbox()
    >>> toolbox.register("mate", tools.cxBlend, alpha=0.5)
    >>> accelerate(toolbox)
    ['clone', 'mate']
    """
    if isinstance(toolbox, type) or not hasattr(toolbox, "register"):
        raise TypeError(f"accelerate takes a DEAP toolbox, not {toolbox!r}")
    replaced = []
    for alias, function in list(vars(toolbox).items()):
        if (twin := twin_of(function)) is not function:
            setattr(toolbox, alias, twin)
            replaced.append(alias)
    return replaced


def twin_of(function: Any) -> Any:
    """The twin of a function, with the same bound arguments; or the function, if it has none."""
    if type(function) is not partial:
        return next((twin for original, twin in _TWINS if original is function), function)
    if (twin := twin_of(function.func)) is function.func:
        return function
    bound = partial(twin, *function.args, **function.keywords)
    vars(bound).update(vars(function))
    return bound
