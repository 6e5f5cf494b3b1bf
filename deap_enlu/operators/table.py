"""Which twin belongs to which of DEAP's functions."""

from typing import Any

from . import nsga3, reporting, sorting, trees
from .compiled import twins
from .originals import FUNCTIONS, is_deaps


def _twin(name: str) -> Any:
    """The twin of `Class.method` is called `Class_method`. Without one, DEAP's function serves."""
    if name == "sortLogNondominated" and not twins:
        return FUNCTIONS[name]
    attribute = name.replace("__", "").replace(".", "_")
    found = (getattr(home, attribute, None) for home in (twins, sorting, nsga3, reporting, trees))
    return next(filter(None, found), FUNCTIONS[name])


TWINS: dict[str, Any] = {name: _twin(name) for name in FUNCTIONS}

REPLACEABLE = [
    name
    for name, function in FUNCTIONS.items()
    if is_deaps(function) and TWINS[name] is not function
]
"""The functions that have a twin, except those that a script has replaced with its own."""
