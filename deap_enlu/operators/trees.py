"""The twin of `deap.gp.compile`. A population repeats its formulas, so their code is kept."""

import builtins
from functools import lru_cache
from types import CodeType
from typing import Any

from .originals import ORIGINAL, copy_function


@lru_cache(maxsize=4096)
def _code(formula: str) -> CodeType:
    # `eval` of a string drops leading blanks, and gives it this file name.
    return builtins.compile(formula.lstrip(" \t"), "<string>", "eval")


def _evaluate(formula: str, *namespaces: Any) -> Any:
    return eval(_code(formula), *namespaces)


_compile_with_kept_code = copy_function(ORIGINAL["compile"], eval=_evaluate)


def compile(expr: Any, pset: Any) -> Any:
    """Only the code is kept. Each call still looks up the primitives, and makes a new function."""
    return _compile_with_kept_code(expr, pset)
