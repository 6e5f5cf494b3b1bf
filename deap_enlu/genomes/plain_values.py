"""Describing values and attributes in numbers, text, lists and dicts, as a run's rows have them."""

from __future__ import annotations

import array
import contextlib
import dataclasses
import enum
import functools
import json
import math
import numbers
import reprlib
from collections.abc import Collection, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np
from deap import gp

from deap_enlu.fitness import to_float
from deap_enlu.genomes.genes import attributes

SIMPLE = (type(None), str, numbers.Number, np.generic, enum.Enum)
_PACKABLE = ({float}, {int}, {bool}, {np.float64})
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


def are_floats(genes: Any) -> bool:
    return set(map(type, genes)) == _PACKABLE[0]


def packed(genome: Any) -> tuple[Any, ...] | None:
    """Return the NumPy type, the shape and the bytes of genes that are all numbers of one type."""
    if isinstance(genome, list | tuple | array.array):
        if set(map(type, genome)) not in _PACKABLE:
            return None
    elif not isinstance(genome, np.ndarray):
        return None
    genes = np.asarray(genome)
    if genes.dtype.kind not in "biuf" or genes.itemsize > 8 or not genes.size or not genes.ndim:
        return None
    if genes.dtype.kind == "f" and isinstance(genome, list | tuple) and type(genome[0]) is int:
        return None  # NumPy has rounded integers that no one type of its own holds
    if genes.dtype.kind == "i" and (low := genes.min()) > -(2**31) and genes.max() < 2**31:
        genes = genes.astype(np.min_scalar_type(min(int(low), -int(genes.max()) - 1)))
    return genes.dtype.str, genes.shape, genes.tobytes()


def unpacked(genes: Any) -> Any:
    """Undo `packed`. Plain values hold no tuple, so they stay as they are."""
    if type(genes) is not tuple:
        return genes
    kind, shape, raw = genes
    return np.frombuffer(raw, kind).reshape(shape).tolist()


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
        return float(to_float(number))
    if isinstance(value, np.ndarray):
        return _plain(np.asarray(value).tolist())
    if isinstance(value, str | gp.PrimitiveTree):
        return str(value)
    if isinstance(value, Mapping):
        return {_plain_key(key): _plain(item) for key, item in value.items()}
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
            name: _plain(item) if isinstance(item, SIMPLE) else reprlib.repr(item)
            for name, item in attributes(value).items()
            if not isinstance(getattr(kind, name, None), functools.cached_property)
        }
    return str(value)


_UNSPOKEN = object.__repr__, object.__str__


def _plain_key(key: Any) -> Any:
    found = _plain(key)
    return str(key) if isinstance(found, list | dict) else found


def _numbers_first(item: Any) -> tuple[bool, Any]:
    return (False, item) if isinstance(item, int | float) else (True, str(item))


def short(value: Any) -> Any:
    """Return `plain(value)`, or a note in its place if that is long."""
    if type(value) is float:
        return value
    if isinstance(value, str):
        return cut(str(value), _LONGEST_EXTRA)
    if _count(value, _LONGEST_EXTRA // 2) <= _LONGEST_EXTRA // 2:
        found = plain(value)
        if not isinstance(found, list | dict | str) or len(to_json(found)) <= _LONGEST_EXTRA:
            return found
    return _TOO_LONG.format(type(value).__name__)


def _count(value: Any, most: int) -> int:
    """Count the items in nested containers, but stop once there are more than `most`."""
    count, rest = 0, [value]
    while rest and count <= most:
        each = rest.pop()
        if isinstance(each, Collection) and not isinstance(each, str | gp.PrimitiveTree):
            with contextlib.suppress(Exception):
                shape = getattr(each, "shape", None)
                count += len(each) if shape is None else math.prod(shape)
                if count <= most and shape is None:
                    rest += each.values() if isinstance(each, Mapping) else each
    return count


def is_long(value: Any) -> bool:
    if isinstance(value, str | bytes):
        return len(value) > _LONGEST_EXTRA
    return short(value) == _TOO_LONG.format(type(value).__name__)
