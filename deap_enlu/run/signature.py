"""How a checkpoint tells its own problem from another."""

from __future__ import annotations

import dis
import functools
import hashlib
import numbers
from collections.abc import Sequence, Sized
from typing import Any

import numpy as np

_GENOME_LENGTH = "genome length"
_LOADS_CONSTANT = ("LOAD_CONST", "LOAD_SMALL_INT")
_EVIDENCE = 8  # so many genomes of one length show that the length is fixed


def signature(population: Sequence[Any], evaluate: Any, halloffame: Any) -> dict[str, Any]:
    """Describe a problem, in terms that stay the same from one process to the next.

    The body of a named function is left out, so that a run can go on once a bug in it is mended.
    """
    first = population[0]
    return {
        "population size": len(population),
        "weights": tuple(float(weight) for weight in first.fitness.weights),
        "individual": next(c.__name__ for c in type(first).__mro__ if not _is_generated(c)),
        _GENOME_LENGTH: _fixed_length(population),
        "evaluate": _name(evaluate),
        "hall of fame": halloffame is not None,
    }


def differences(saved: dict[str, Any], given: dict[str, Any], members: Sequence[Any]) -> list[str]:
    """Say in what two signatures differ. ``members`` is the saved population."""
    excused = set()
    # The caller may pass the population that the saved run returned, not the one it began with.
    if members and given["population size"] == len(members):
        excused.add("population size")
    lengths = saved[_GENOME_LENGTH], given[_GENOME_LENGTH]
    if None in lengths or any(isinstance(m, Sized) and len(m) != lengths[0] for m in members):
        excused.add(_GENOME_LENGTH)
    return [
        f"{name} is {saved[name]!r} there and {given[name]!r} here"
        for name in saved
        if name not in excused and saved[name] != given[name]
    ]


def _is_generated(cls: type) -> bool:
    return "reduce_args" in vars(cls) or cls.__module__ == "deap.creator"


def _fixed_length(population: Sequence[Any]) -> int | None:
    lengths = {len(ind) if isinstance(ind, Sized) else None for ind in population}
    return lengths.pop() if len(lengths) == 1 and len(population) >= _EVIDENCE else None


def _name(function: Any) -> str:
    """Name a function, with the settings that ``toolbox.register`` bound to it."""
    bound = []
    while isinstance(function, functools.partial):
        bound += [_spelled(value) for value in function.args]
        bound += [
            f"{k}={text}" for k, v in sorted(function.keywords.items()) if (text := _spelled(v))
        ]
        function = function.func
    name = getattr(function, "__name__", type(function).__name__)
    if name == "<lambda>" and hasattr(function, "__code__"):
        code = function.__code__
        loaded = [i.argval for i in dis.get_instructions(code) if i.opname in _LOADS_CONSTANT]
        words = {*code.co_names, *code.co_freevars, *filter(None, map(_spelled, loaded))}
        name = f"<lambda using {' '.join(sorted(words))}>"
    return f"{name}({', '.join(filter(None, bound))})"


def _spelled(value: Any) -> str:
    """Spell a number or a word, or digest an array. Paths, handles and the like may change."""
    if isinstance(value, numbers.Number) or (isinstance(value, str) and value.isidentifier()):
        return str(value)
    if isinstance(value, list | tuple | np.ndarray):
        try:
            array = np.asarray(value)
        except (TypeError, ValueError):
            return ""
        if array.dtype.kind in "biuf":
            return f"<data {hashlib.sha256(array.astype('<f8').tobytes()).hexdigest()[:8]}>"
    return ""
