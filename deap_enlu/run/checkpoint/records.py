"""The plain part of a frame: JSON, which can be read without running any of its author's code.

Genes that are all numbers of one type follow the JSON as raw bytes, after a zero byte, and the
key "packed" has their NumPy type and shape.
"""

from __future__ import annotations

import array
import dataclasses
import enum
import json
import numbers
import re
import reprlib
import struct
import traceback
from collections.abc import Collection, Mapping, Set
from decimal import Decimal
from typing import Any

import numpy as np
from deap import gp

from deap_enlu.fitness import deepcopy_whole, to_float
from deap_enlu.run.genomes import SelfDescribed, attributes, genome_of

_AS_THEY_ARE = frozenset([type(None), bool, float, str])
_PACKABLE = ({float}, {int}, {bool}, {np.float64})
_PAIRS = "\0pairs"  # the only key of what stands for a dict whose keys are not all text
_LONGEST_INTEGER = 2000  # bits; Python limits the conversion of long ones to text
_LONGEST_EXTRA = 400  # characters
_LONGEST_LINE = 400  # characters, of a traceback
_MOST_LINES = 200
_TOO_LONG = "<{}, too long to keep>"
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def encode(fields: dict[str, Any]) -> bytes:
    return _encode(fields).encode()


def encode_with_genes(
    fields: dict[str, Any], individual: Any, gene_names: Collection[str] | None
) -> bytes:
    genome = genome_of(individual, gene_names)
    if _is_floats(genome):  # the usual case, without NumPy's overhead
        head = encode({**fields, "packed": ("<f8", [len(genome)])})
        return head + struct.pack(f"<x{len(genome)}d", *genome)
    packed = _packed(genome)
    if packed is None:
        return encode({**fields, "genes": plain(genome)})
    head = encode({**fields, "packed": (packed.dtype.str, packed.shape)})
    return b"\0".join((head, packed.tobytes()))


def decode(data: bytes, *, genes: bool = True) -> dict[str, Any]:
    text, _, raw = data.partition(b"\0")
    fields = _decode(text.decode())
    if genes and "packed" in fields:
        kind, shape = fields.pop("packed")
        if np.dtype(kind).kind not in "biuf" or not all(shape):
            raise ValueError(f"genes cannot be of type {kind} and shape {shape}")
        fields["genes"] = np.frombuffer(raw, kind).reshape(shape).tolist()
    return fields


def plain(value: Any) -> Any:
    """Describe anything in numbers, text, lists and dicts."""
    try:
        return _plain(value)
    except Exception:  # a list that holds itself, a repr that fails: neither is to end a run
        return f"<{type(value).__name__}>"


def extras(individual: Any, gene_names: Collection[str] | None) -> dict[str, Any]:
    """Return an individual's attributes beside its fitness and genes, with long ones cut."""
    if isinstance(individual, SelfDescribed):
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


class Tracebacks:
    """Failures repeat themselves, so a piece that the file already has is written as its number.

    A piece is a line with the indented ones that follow it: a whole stack, or a message.
    """

    def __init__(self) -> None:
        self._pieces: list[str] = []
        self._numbers: dict[str, int] = {}

    def shorten(self, error: BaseException | str) -> list[str | int]:
        text = error if isinstance(error, str) else "".join(traceback.format_exception(error))
        lines = text.rstrip().split("\n")
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES // 2 : -_MOST_LINES // 2] = ["..."]
        pieces = re.split(r"\n(?! )", "\n".join(map(cut, lines)))
        return [self._numbers.get(piece, piece) for piece in pieces]

    def read(self, pieces: list[str | int]) -> str:
        """Undo `shorten`. This is to be called for each traceback of a file, in order."""
        for piece in pieces:
            if isinstance(piece, str):
                self._numbers[piece] = len(self._pieces)
                self._pieces.append(piece)
        return "\n".join(each if isinstance(each, str) else self._pieces[each] for each in pieces)


def cut(text: str, length: int = _LONGEST_LINE) -> str:
    return text if len(text) <= length else f"{text[: length // 2]} ... {text[-length // 2 :]}"


def can_pack(genome: Any) -> bool:
    return _is_floats(genome) or _packed(genome) is not None


def _is_floats(genome: Any) -> bool:
    return isinstance(genome, list) and set(map(type, genome)) == _PACKABLE[0]


def _packed(genome: Any) -> Any:
    if isinstance(genome, list | tuple | array.array):
        if set(map(type, genome)) not in _PACKABLE:
            return None
    elif not isinstance(genome, np.ndarray):
        return None
    genes = np.asarray(genome)
    if genes.dtype.kind not in "biuf" or genes.itemsize > 8 or not genes.size:
        return None
    if genes.dtype.kind == "f" and isinstance(genome, list | tuple) and type(genome[0]) is int:
        return None  # NumPy has rounded integers that no one type of its own holds
    if genes.dtype.kind == "i" and (low := genes.min()) > -(2**31) and genes.max() < 2**31:
        return genes.astype(np.min_scalar_type(min(int(low), -int(genes.max()) - 1)))
    return genes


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
        return {_PAIRS: [[_plain_key(key), _plain(item)] for key, item in value.items()]}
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
        if not isinstance(found, list | dict | str) or len(_encode(found)) <= _LONGEST_EXTRA:
            return found
    return _TOO_LONG.format(type(value).__name__)


def is_long(value: Any) -> bool:
    if isinstance(value, str | bytes):
        return len(value) > _LONGEST_EXTRA
    return short(value) == _TOO_LONG.format(type(value).__name__)


def _with_any_keys(fields: dict[str, Any]) -> dict[Any, Any]:
    return dict(fields[_PAIRS]) if _PAIRS in fields else fields


_decode = json.JSONDecoder(object_hook=_with_any_keys).decode
