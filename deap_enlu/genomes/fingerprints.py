"""When two genomes are the same."""

from __future__ import annotations

import array
import functools
import hashlib
import numbers
import struct
import types
from collections.abc import Collection, Iterable, Mapping, Set
from typing import Any

import cloudpickle
import numpy as np
from deap import gp

_NUMBERS = frozenset([float, int, bool, np.float64, np.float32, np.bool_])
_FLOAT = frozenset([float])
_SEQUENCES = (list, tuple, array.array)
_EXACT = 2.0**53  # a float holds every integer below this


def fingerprint(genome: Any) -> str:
    """Return 96 bits that equal genomes share, in any process and on any version of Python."""
    if isinstance(genome, _SEQUENCES) and set(map(type, genome)) == _FLOAT:
        return _fingerprint_of_floats(*genome)
    return _hash(genome)


@functools.lru_cache(maxsize=8)  # a run asks before an evaluation, and again after it
def _fingerprint_of_floats(*genes: float) -> str:
    return _hash(genes)


def _hash(genome: Any) -> str:
    return hashlib.blake2s(_Digester().spell(genome)).hexdigest()[:24]


class _Digester:
    def __init__(self) -> None:
        self._met: dict[int, tuple[Any, bytes]] = {}  # the object is held so that its id stays its

    def digest(self, value: Any) -> bytes:
        if id(value) not in self._met:
            self._met[id(value)] = value, b"itself"
            self._met[id(value)] = value, hashlib.blake2s(self.spell(value)).digest()
        return self._met[id(value)][1]

    def spell(self, value: Any) -> bytes:
        if isinstance(value, _SEQUENCES):
            return self._spell_sequence(value)
        if isinstance(value, str):
            return b"text" + value.encode(errors="surrogatepass")
        if isinstance(value, np.ndarray):
            return self._spell_array(np.asarray(value))
        if isinstance(value, np.generic) and not isinstance(value.item(), np.generic):
            return self.spell(value.item())
        if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
            return b"whole%x" % int(value)
        if value is None or isinstance(value, float | bytes):
            return repr(value).encode()
        if isinstance(value, Mapping):
            return b"dict" + b"".join(sorted(map(self.digest, value.items())))
        if isinstance(value, Set):
            return b"set" + b"".join(sorted(map(self.digest, value)))
        if isinstance(value, Collection):
            return self._spell_sequence(list(value))
        return self._spell_object(value)

    def _spell_sequence(self, items: Any) -> bytes:
        if isinstance(items, gp.PrimitiveTree):
            return self._spell_tree(items)
        kinds = set(map(type, items))
        if kinds <= _NUMBERS and (not kinds or -_EXACT < min(items) <= max(items) < _EXACT):
            floats = [x + 0.0 for x in items] if 0.0 in items else items  # no -0.0
            return b"floats" + struct.pack(f"<{len(items)}d", *floats)
        if any(issubclass(kind, np.integer) for kind in kinds):
            return self._spell_sequence([int(x) if isinstance(x, np.integer) else x for x in items])
        return b"list" + b"".join(map(self.digest, items))

    def _spell_array(self, genes: Any) -> bytes:
        if genes.dtype.kind in "biuf" and genes.itemsize <= 8 and genes.ndim == 1:
            floats = genes.astype("<f8") + 0.0
            if (np.abs(floats) < _EXACT).all():
                return b"floats" + floats.tobytes()
        return self.spell(list(genes) if genes.ndim > 1 else genes.tolist())

    def _spell_tree(self, nodes: Iterable[Any]) -> bytes:
        # A constant is known by its value: an ephemeral one and a terminal may well be the same.
        words = [
            f"{node.name}/{node.arity}" if node.arity else self._word(node.value) for node in nodes
        ]
        return b"tree" + repr(words).encode()

    def _word(self, value: Any) -> str:
        return repr(value) if type(value) in (str, int, float, bool) else self.digest(value).hex()

    def _spell_object(self, value: Any) -> bytes:
        if isinstance(value, types.FunctionType) and "<" in value.__qualname__:
            return cloudpickle.dumps(value)  # its name does not tell it from its siblings
        if isinstance(value, type | types.FunctionType | types.BuiltinFunctionType | np.ufunc):
            return b"name" + str(getattr(value, "__qualname__", value.__name__)).encode()
        if isinstance(value, numbers.Number):
            return b"number" + str(value).encode()
        recipe = value.__reduce_ex__(4)  # what a copy would be made from
        return b"object" + self.digest(recipe if isinstance(recipe, str) else recipe[1:3])
