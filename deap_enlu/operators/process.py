"""`accelerate()`: redirect DEAP's function objects to their twins.

Each function keeps its identity, and gets new code that calls the twin. So the change reaches every
reference to it: imported names, toolboxes, decorators, bound methods and properties. A pickle still
names DEAP's function, and no class is replaced.
"""

import copy
import gc
import inspect
from functools import partial
from types import FunctionType
from typing import Any

from deap import tools

from deap_enlu.operators.compiled import twins
from deap_enlu.operators.originals import FUNCTIONS
from deap_enlu.operators.table import REPLACEABLE, TWINS

_SHOWN_AS = {
    "Logbook.__txt__": "Logbook.stream",
    "Toolbox.register": "Toolbox.clone",
    "compile": "gp.compile",
    "staticLimit": "gp.staticLimit",
}


def accelerate_process() -> list[str]:
    replaced = [name for name in REPLACEABLE if _redirect(FUNCTIONS[name], TWINS[name])]
    if "Toolbox.register" in replaced:
        _replace_deepcopy()
    return sorted(_SHOWN_AS.get(name, name) for name in replaced)


def _redirect(function: FunctionType, twin: Any) -> bool:
    """Make a function call its twin, unless it does already, or has other parameters."""
    key, code = f"_deap_enlu_{function.__qualname__.replace('.', '_')}", function.__code__
    parameters = _parameters(function)
    if key in code.co_names or parameters != _parameters(twin):
        return False
    # Such as `lambda ind1, ind2, alpha: _deap_enlu_cxBlend(ind1, ind2, alpha)`. The function keeps
    # its defaults, and the file and line at which editors and `inspect` find DEAP's source.
    forward = eval(f"lambda {parameters}: {key}({parameters})").__code__
    kept = "co_name", "co_qualname", "co_filename", "co_firstlineno"
    function.__globals__[key] = twin
    function.__code__ = forward.replace(**{k: getattr(code, k) for k in kept if hasattr(code, k)})
    return True


def _parameters(function: Any) -> str:
    found = inspect.signature(function).parameters.values()
    return ", ".join(str(p.replace(default=p.empty, annotation=p.empty)) for p in found)


def _replace_deepcopy() -> None:
    """Use `clone` in the halls of fame, `History` and the existing toolboxes."""
    if tools.support.deepcopy is copy.deepcopy:
        tools.support.deepcopy = twins.portable_clone
    holder: Any
    for holder in gc.get_referrers(copy.deepcopy):
        # `Toolbox.register` makes a `partial`, and gives it a name.
        if type(holder) is partial and holder.func is copy.deepcopy and "__name__" in vars(holder):
            state = twins.portable_clone, holder.args, holder.keywords, vars(holder)
            holder.__setstate__(state)  # type: ignore[attr-defined]
