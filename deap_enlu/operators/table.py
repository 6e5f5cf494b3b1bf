"""Which twin belongs to which of DEAP's functions, and whether it may take that one's place."""

import warnings
from typing import Any

from deap_enlu.operators import nsga3, reporting, sorting, trees
from deap_enlu.operators.compiled import twins
from deap_enlu.operators.originals import FUNCTIONS, is_deaps
from deap_enlu.operators.sources import KNOWN_RELEASES, changed_modules


def _twin(name: str) -> Any:
    """The twin of `Class.method` is called `Class_method`. Without one, DEAP's function serves."""
    if name == "sortLogNondominated" and not twins:
        return FUNCTIONS[name]
    attribute = name.replace("__", "").replace(".", "_")
    found = (getattr(home, attribute, None) for home in (twins, sorting, nsga3, reporting, trees))
    return next(filter(None, found), FUNCTIONS[name])


TWINS: dict[str, Any] = {name: _twin(name) for name in FUNCTIONS}

_CHANGED = changed_modules()


def _is_replaceable(name: str) -> bool:
    function = FUNCTIONS[name]
    if not is_deaps(function) or TWINS[name] is function:
        return False
    if twins and name in twins.rounding_otherwise:
        return False
    # `Toolbox.register` stands for `clone`, which copies trees too.
    own = "deap.gp" if name == "Toolbox.register" else function.__module__
    return _CHANGED.isdisjoint([own, "deap.base", "deap.creator"])


REPLACEABLE = list(filter(_is_replaceable, FUNCTIONS))
"""The functions whose twin gives their result: not a script's own, nor those of an edited DEAP."""


def warn_of_lost_speed() -> None:
    """Tell the caller of `accelerate` if much is left to DEAP."""
    if _CHANGED:
        warnings.warn(
            f"deap_enlu does not accelerate what depends on {', '.join(sorted(_CHANGED))}, because "
            f"the code there differs from that of DEAP {KNOWN_RELEASES}.",
            RuntimeWarning,
            stacklevel=3,
        )
    if twins and not twins.follows_classes:
        warnings.warn(
            "deap_enlu accelerates little on this Python, which does not show when a class has "
            "changed. The results are the same.",
            RuntimeWarning,
            stacklevel=3,
        )
