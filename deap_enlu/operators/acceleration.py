"""`accelerate`, for a whole process or for one toolbox."""

from typing import Any

from deap_enlu.operators.originals import FUNCTIONS
from deap_enlu.operators.process import accelerate_process
from deap_enlu.operators.table import warn_of_lost_speed
from deap_enlu.operators.toolbox import IN_TOOLBOXES, accelerate_toolbox

_WHOLE_PROCESS: Any = type("WholeProcess", (), {"__repr__": lambda self: "<all of DEAP>"})()


def accelerate(toolbox: Any = _WHOLE_PROCESS) -> list[str]:
    """Make DEAP's functions faster, and leave every result and the state of `random` as they were.

    `accelerate()` does so for the rest of this process. It returns the names of the functions that
    it replaced, and a second call returns an empty list. It may come before or after the script's
    imports and registrations. It reaches direct calls, decorated operators, `Toolbox.clone`, the
    halls of fame and the statistics. What the script pickles still opens without this package.
    Where DEAP's sort would never return, because NaN makes dominance go in a circle, it raises
    `ValueError`. `python -m deap_enlu --accelerate script.py` does the same without an edit.

    `accelerate(toolbox)` changes only the functions that are registered in `toolbox` and not
    decorated, keeps their bound arguments, and returns their aliases. Call it after the
    registrations. Its `selNSGA2` also sets `fitness.rank`. That and its `sortNondominated` differ
    from DEAP's in two cases, each with one `RuntimeWarning`: they rank a `ConstrainedFitness` by
    its violation, and they use a fitness's own `dominates` under `nd="log"` too. Anything but a
    toolbox is a `TypeError`.

    The twins follow DEAP 1.4.1, 1.4.3 and 1.4.4. If a file of your DEAP differs from those, both
    forms warn, and leave alone what depends on it. Neither makes the script's own code, such as
    `evaluate`, any faster.

    >>> from deap import base, tools
    >>> toolbox = base.Toolbox()
    >>> toolbox.register("mate", tools.cxBlend, alpha=0.5)
    >>> accelerate(toolbox)
    ['clone', 'mate']
    """
    whole = toolbox is _WHOLE_PROCESS
    if not whole and (isinstance(toolbox, type) or not hasattr(toolbox, "register")):
        raise TypeError(f"accelerate takes a DEAP toolbox, or no argument, not {toolbox!r}")
    warn_of_lost_speed()
    return accelerate_process() if whole else accelerate_toolbox(toolbox)


# A pickled toolbox may name only `deap_enlu`, and most twins are not exported. They are found as
# attributes of `accelerate`, such as `deap_enlu.accelerate.cxOrdered`.
_EXPORTED = """cxBlend cxSimulatedBinaryBounded cxUniform mutFlipBit mutGaussian
    mutPolynomialBounded selTournamentDCD sortLogNondominated"""
for _name, _twin in IN_TOOLBOXES.items():
    setattr(accelerate, _name, _twin)
    if _name not in _EXPORTED.split() and _twin is not FUNCTIONS[_name]:
        _twin.__module__, _twin.__qualname__ = "deap_enlu", f"accelerate.{_name}"
