"""The plain part of a frame: JSON, which can be read without running any of its author's code.

Genes that are all numbers of one type follow the JSON as raw bytes, after a zero byte, and the
key "packed" has their NumPy type and shape.
"""

from __future__ import annotations

import array
import json
import re
import struct
import traceback
from collections.abc import Collection
from typing import Any

import numpy as np

from deap_enlu.run.genomes import genome_of
from deap_enlu.run.plain_values import PAIRS, cut, plain, to_json

_PACKABLE = ({float}, {int}, {bool}, {np.float64})
_MOST_LINES = 200  # of a traceback


def encode(fields: dict[str, Any]) -> bytes:
    return to_json(fields).encode()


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


def can_pack(genome: Any) -> bool:
    return _is_floats(genome) or _packed(genome) is not None


def _is_floats(genome: Any) -> bool:
    if isinstance(genome, array.array):
        return genome.typecode == "d" and len(genome) > 0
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


def _with_any_keys(fields: dict[str, Any]) -> dict[Any, Any]:
    return dict(fields[PAIRS]) if PAIRS in fields else fields


_decode = json.JSONDecoder(object_hook=_with_any_keys).decode
