"""Describing values and attributes in numbers, text, lists and dicts, as a run's rows have them."""

from __future__ import annotations

import array
import dataclasses
import enum
import json
import numbers
import reprlib
from collections.abc import Collection, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np
from deap import gp

from deap_enlu.fitness import deepcopy_whole, to_float
from deap_enlu.run.genomes import SelfDescribed, attributes

PAIRS = "\0pairs"  # the only key of what stands for a dict whose keys are not all text
_AS_THEY_ARE = frozenset([type(None), bool, float, str])
_LONGEST_INTEGER = 2000  # bits; Python limits the conversion of long ones to text
_LONGEST_EXTRA = 400  # characters
_TOO_LONG = "<{}, too long to keep>"
to_json = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def plain(value: Any) -> Any:
    """Describe anything in numbers, text, lists and dicts."""
    try:
        return _plain(value)
    except Exception:  # a list that holds itself, a repr that fails: neither is to end a run
        return f"<{type(value).__name__}>"


def extras(individual: Any, gene_names: Collection[str] | None) -> dict[str, Any]:
    """Return an individual's attributes beside its fitness and genes, with long ones cut."""
    if isinstance(individual, SelfDescribed):
        if individual.INTERNAL.issuperset(vars(individual)):  # the usual case
            return individual.extras
        labels = vars(individual).keys() - individual.INTERNAL
        return {
            name: short(getattr(individual, name)) for name in sorted(labels)
        } | individual.extras
    return {
        name: short(value)
        for name, value in attributes(individual).items()
        if name not in (gene_names or ())
    }


def without_long_attributes(individual: Any, needed: Collection[str]) -> Any:
    """Return the individual, or a copy with None for each attribute that is too long to keep."""
    long = {
        id(value): None
        for name, value in attributes(individual).items()
        if name not in needed and is_long(value)
    }
    return deepcopy_whole(individual, long) if long else individual


def cut(text: str, length: int = _LONGEST_EXTRA) -> str:
    return text if len(text) <= length else f"{text[: length // 2]} ... {text[-length // 2 :]}"


def _plain(value: Any) -> Any:
    if type(value) in _AS_THEY_ARE:
        return value
    if type(value) in (tuple, list):
        return [_plain(item) for item in value]
    if isinstance(value, enum.Enum):
        return value.name
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value) if int(value).bit_length() <= _LONGEST_INTEGER else hex(int(value))
    if isinstance(value, numbers.Real | Decimal):
        number: Any = value
        return to_float(number)
    if isinstance(value, np.ndarray):
        return _plain(np.asarray(value).tolist())
    if isinstance(value, str | gp.PrimitiveTree):
        return str(value)
    if isinstance(value, Mapping):
        if all(type(key) is str for key in value):
            return {key: _plain(item) for key, item in value.items()}
        return {PAIRS: [[_plain_key(key), _plain(item)] for key, item in value.items()]}
    if isinstance(value, Set):
        return sorted(map(_plain, value), key=_numbers_first)
    if isinstance(value, Collection):
        return [_plain(item) for item in value]
    return _plain_object(value)


def _plain_object(value: Any) -> Any:
    if callable(value) and hasattr(value, "__name__"):
        return str(value.__name__)
    kind: Any = type(value)
    if dataclasses.is_dataclass(kind) or (kind.__repr__, kind.__str__) == _UNSPOKEN:
        # Only one level, since an object may lead to all the others.
        return {
            name: _plain(item) if isinstance(item, _SIMPLE) else reprlib.repr(item)
            for name, item in attributes(value).items()
        }
    return str(value)


_UNSPOKEN = object.__repr__, object.__str__
_SIMPLE = (type(None), str, numbers.Number, np.generic, enum.Enum)


def _plain_key(key: Any) -> Any:
    found = _plain(key)
    return str(key) if isinstance(found, list | dict) else found


def _numbers_first(item: Any) -> tuple[bool, Any]:
    return (False, item) if isinstance(item, int | float) else (True, str(item))


def short(value: Any) -> Any:
    """Return `plain(value)`, or a note in its place if that is long."""
    if isinstance(value, str):
        return cut(str(value), _LONGEST_EXTRA)
    if isinstance(value, np.ndarray):
        size = value.size
    else:
        size = len(value) if isinstance(value, list | tuple | Set | Mapping | array.array) else 1
    if size <= _LONGEST_EXTRA // 2:
        found = plain(value)
        if not isinstance(found, list | dict | str) or len(to_json(found)) <= _LONGEST_EXTRA:
            return found
    return _TOO_LONG.format(type(value).__name__)


def is_long(value: Any) -> bool:
    if isinstance(value, str | bytes):
        return len(value) > _LONGEST_EXTRA
    return short(value) == _TOO_LONG.format(type(value).__name__)
