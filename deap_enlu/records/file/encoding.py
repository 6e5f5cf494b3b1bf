"""The plain part of a frame: JSON, which can be read without running any of its author's code.

Genes that are all numbers of one type follow the JSON as raw bytes, after a zero byte, and the
key "packed" has their NumPy type and shape.
"""

from __future__ import annotations

import json
import math
import re
import struct
from typing import Any

import numpy as np

from deap_enlu.genomes.plain_values import are_floats, to_json
from deap_enlu.records.file import frames
from deap_enlu.records.record import COMPLETE, FAILED, WITHDRAWN, Record

_PAIRS = "\0pairs"  # the only key of what stands for a dict whose keys are not all text
_TYPES: dict[str, Any] = {
    "values": list | None,
    "violation": float | int | None,
    "extras": dict,
    "seconds": float | int | None,
}


def encode(fields: dict[str, Any]) -> bytes:
    return to_json(_with_pairs(fields)).encode()


def encode_change(change: dict[str, Any]) -> bytes:
    """Do as `encode` does, but several times as fast for the usual change of a view."""
    if len(change) == 3 and "joined" in change and change["left"] is not None:
        numbers = change["left"], change["joined"], *change["progress"]
        return b'{"left":%d,"joined":%d,"progress":[%d,%d,%d]}' % numbers
    return encode(change)


def decode(data: bytes) -> dict[str, Any]:
    return _decode(data.decode())


def without_pairs(value: Any) -> Any:
    """Turn what stands for a dict in a file back into that dict."""
    if isinstance(value, dict):
        return _with_any_keys({key: without_pairs(item) for key, item in value.items()})
    return list(map(without_pairs, value)) if isinstance(value, list) else value


class RecordCodec:
    """Writes and reads the records of one file, in order, and counts them.

    Failures repeat themselves, so a piece of a traceback that the file already has is written as
    its number. A piece is a line with the indented ones that follow it.
    """

    def __init__(self) -> None:
        self.evaluations = self.given = self.next_trial = 0
        self._pieces: list[str] = []
        self._numbers: dict[str, int] = {}

    def encode(self, record: Record) -> bytes:
        """Return a record's bytes. Once they are in the file, `count` must follow."""
        fields = {name: getattr(record, name) for name in ("trial", "state", "tried", *_TYPES)}
        if record.error is not None:
            fields |= {"cause": record.cause, "error": self._shortened(record)}
        genes = record.genes
        if type(genes) is list and are_floats(genes):
            genes = "<f8", [len(genes)], struct.pack(f"<{len(genes)}d", *genes)
        if type(genes) is tuple:
            return b"\0".join((encode(fields | {"packed": genes[:2]}), genes[2]))
        return encode(fields | {"genes": genes})

    def count(self, kind: bytes, record: Record, error: Any = None) -> None:
        if kind == frames.GIVEN:
            self.given += 1
        elif kind == frames.EVALUATION:
            self.evaluations += 1
            self.next_trial = max(self.next_trial, record.trial + 1)
            if record.error is not None:
                self._joined(error or self._shortened(record), learns=True)

    def decode(self, kind: bytes, data: bytes) -> Record:
        """Return and count the next record. Formats 2 and 3 leave out what the frame implies."""
        text, _, raw = data.partition(b"\0")
        fields = decode(text)
        if kind == frames.AMENDMENT and fields.get("extras") is None:
            fields.pop("extras", None)
        for name in _TYPES.keys() & fields.keys() if kind == frames.AMENDMENT else _TYPES:
            if not isinstance(fields.get(name), _TYPES[name]):
                raise TypeError(f"{name} cannot be of type {type(fields.get(name)).__name__}")
        genes = _checked(raw, *fields["packed"]) if "packed" in fields else fields.get("genes")
        trial = fields.get("trial", -1 - self.given if kind == frames.GIVEN else self.evaluations)
        state, error, cause = COMPLETE, None, None
        if (pieces := fields.get("error")) is not None:
            state = fields.get("state", WITHDRAWN if kind == frames.AMENDMENT else FAILED)
            error = self._joined(pieces, learns=False)
            cause = str(fields.get("cause", error))
        parts = map(fields.get, _TYPES)
        record = Record(int(trial), state, genes, *parts, error, cause, fields.get("tried", ()))  # type: ignore[arg-type, call-arg]
        self.count(kind, record, pieces)
        return record

    def _shortened(self, record: Record) -> Any:
        if record.trial < 0 or record.state == WITHDRAWN:
            return record.error
        return [
            self._numbers.get(piece, piece) for piece in re.split(r"\n(?! )", record.error or "")
        ]

    def _joined(self, pieces: Any, learns: bool) -> str:
        if isinstance(pieces, str):
            return pieces
        for piece in pieces if learns else ():
            if isinstance(piece, str):
                self._numbers[piece] = len(self._pieces)
                self._pieces.append(piece)
        return "\n".join(each if isinstance(each, str) else self._pieces[each] for each in pieces)


def _checked(raw: bytes, kind: str, shape: list[int]) -> tuple[Any, ...]:
    dtype = np.dtype(kind)
    if dtype.kind not in "biuf" or min(shape) < 1 or math.prod(shape) * dtype.itemsize != len(raw):
        raise ValueError(f"genes cannot be of type {kind} and shape {shape}")
    return kind, shape, raw


def _with_pairs(value: Any) -> Any:
    if type(value) is list:
        return [_with_pairs(item) if type(item) in (list, dict) else item for item in value]
    found = {k: _with_pairs(v) if v and type(v) in (list, dict) else v for k, v in value.items()}
    return found if set(map(type, found)) <= {str} else {_PAIRS: list(found.items())}


def _with_any_keys(fields: dict[str, Any]) -> dict[Any, Any]:
    return dict(fields[_PAIRS]) if _PAIRS in fields else fields


_decode = json.JSONDecoder(object_hook=_with_any_keys).decode
