"""The twins of `deap.gp.compile` and `deap.gp.staticLimit`."""

import builtins
import copy
from functools import lru_cache
from types import CodeType, SimpleNamespace
from typing import Any

from deap import gp

from deap_enlu.operators.compiled import twins
from deap_enlu.operators.originals import ORIGINAL, copy_function


@lru_cache(maxsize=4096)
def _code(formula: str) -> CodeType:
    # `eval` of a string drops leading blanks, and gives it this file name.
    return builtins.compile(formula.lstrip(" \t"), "<string>", "eval")


def _evaluate(formula: str, *namespaces: Any) -> Any:
    return eval(_code(formula), *namespaces)


_compile_with_kept_code = copy_function(ORIGINAL["compile"], eval=_evaluate)


def compile(expr: Any, pset: Any) -> Any:
    """Keep the code of each formula, as a population repeats them.

    Each call still looks up the primitives, and makes a new function.
    """
    return _compile_with_kept_code(expr, pset)


def staticLimit(key: Any, max_value: Any) -> Any:
    """Return DEAP's decorator, except that it copies the parents with `clone`."""
    limit = ORIGINAL["staticLimit"]
    if twins and gp.copy is copy:
        limit = copy_function(limit, copy=SimpleNamespace(deepcopy=twins.portable_clone))
    return limit(key, max_value)
