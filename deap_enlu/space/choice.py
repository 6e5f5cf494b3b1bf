"""`Choice`: the variable whose values are listed, and may be any objects."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import re
import reprlib
import types
import weakref
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Set
from functools import cached_property
from hashlib import blake2s
from itertools import islice
from typing import Any

import numpy as np

from deap_enlu.genomes.plain_values import SIMPLE, plain
from deap_enlu.space.cells import is_empty, spelling
from deap_enlu.space.gene import Gene
from deap_enlu.space.variable import Option, Position, Variable

_MOST_VALUES = 1_000_000
_ADDRESS = re.compile(r"( at 0x|(?<=\.\.\.)[ at0x]*)[0-9a-fA-F]{6,}(?=>)")
_NAMED_OR_PLAIN = (*SIMPLE, Collection, types.FunctionType, type)

# By id, each living object's labels so far, by key. One that counts its calls gets several.
_former_labels: dict[int, dict[float, Any]] = {}


@dataclasses.dataclass(frozen=True)
class Choice(Variable):
    """A variable that is one of `values`, which have no order.

    `values` is a list, or another iterable with a fixed order. They may be any objects: texts,
    numbers, `None`, tuples, functions. There must be from one to a million, and no two may be equal
    or have the same name, as two lambdas do.

    `evaluate` gets its own copy of a list, dict, set or NumPy array, and any other object itself.
    Rows and checkpoints have each value's *label*, which is fixed when the `Problem` is made. That
    is the name of a function or of an enumeration's member, a list for a tuple, and an object's
    text or attributes. Objects that look alike go by their class and their place in the list.

    The search assumes nothing about which values are alike. For a long, sorted list of sizes, an
    `Integer` that is an index into the list finds good ones sooner.
    """

    kind = "choice"

    values: Iterable[Any]

    def __post_init__(self) -> None:
        if isinstance(self.values, Iterator):  # it could serve only one problem
            object.__setattr__(self, "values", tuple(islice(self.values, _MOST_VALUES + 1)))

    @cached_property
    def gene(self) -> Gene:
        return Gene(0.0, len(self.options) - 1.0, step=1.0, ordered=False)

    @cached_property
    def options(self) -> list[Option]:
        values = _listed(self.values)
        return list(map(_option, values, _labels(values)))

    def description(self) -> dict[str, Any]:
        return {"values": [option.label for option in self.options]}

    @classmethod
    def described(cls, description: dict[str, Any]) -> Choice:
        return cls(description["values"]).labelled(description["values"], description["values"])

    def labelled(self, values: Iterable[Any], labels: Iterable[Any]) -> Choice:
        """Return a variable of the same kind with these values and labels."""
        twin = type(self)(self.values)
        vars(twin)["options"] = list(map(_option, values, labels))
        return twin

    def former_labels(self, known: list[Any] | None = None) -> dict[int, Any]:
        """Return by index another label that a value has had in this process, if it is `known`."""
        keys = {_key(label) for label in known or ()}
        return {
            index: label
            for index, option in enumerate(self.options)
            for key, label in _former_labels.get(id(option.value), {}).items()
            if option.key not in keys and key not in self._by_key and (known is None or key in keys)
        }

    def label(self, value: Any) -> Any:
        index = self._by_identity.get(id(value))
        if index is None:
            index = self._by_key.get(_key(label := _lasting(plain(value))))
        if index is None and not isinstance(value, _NAMED_OR_PLAIN):
            index = next((i for i, o in enumerate(self.options) if _equal(o.value, value)), None)
        return label if index is None else self.options[index].label

    def read(self, cell: Any, decimal_comma: bool) -> Any:
        label = self.label(None if is_empty(cell) else cell)
        if self.position(label).miss:
            found = self._by_spelling.get(spelling(label, decimal_comma), [])
            if len(found) > 1:
                raise ValueError(f"{reprlib.repr(cell)} may be any of {reprlib.repr(found)}")
            label = found[0] if found else label
        return label

    def position(self, label: Any) -> Position:
        index = self._by_key.get(key := _key(label))
        if index is None:  # format 3 has labels with addresses in them
            index = self._by_key.get(_key(_lasting(label)))
        if index is None:
            return Position(label, 0.0, key, 1.0)
        return Position(self.options[index].label, float(index), self.options[index].key, 0.0)

    def objection(self, label: Any) -> str:
        return f"{reprlib.repr(label)} is not one of {reprlib.repr(self.description()['values'])}"

    def is_within(self, other: Any) -> bool:
        return not any(other.position(option.label).miss for option in self.options)

    @cached_property
    def _by_key(self) -> dict[float, int]:
        return {option.key: index for index, option in enumerate(self.options)}

    @cached_property
    def _by_spelling(self) -> dict[str, list[Any]]:
        found = defaultdict(list)
        for option in self.options:
            found[spelling(option.label, False)].append(option.label)
        return found

    @cached_property
    def _by_identity(self) -> dict[int, int]:
        return {id(option.value): index for index, option in enumerate(self.options)}


def _listed(values: Any) -> tuple[Any, ...]:
    if isinstance(values, Set) and not isinstance(values, type({}.keys())):
        raise TypeError("a set has another order in each process: give a list of its values")
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError(f"its values must be a list, not {reprlib.repr(values)}")
    if isinstance(values, np.ndarray) and values.ndim == 1:
        values = values[: _MOST_VALUES + 1].tolist()
    values = tuple(islice(values, _MOST_VALUES + 1))
    if len(values) > _MOST_VALUES:
        raise ValueError(
            f"a Choice may have at most {_MOST_VALUES:,} values; for whole numbers, use an Integer"
        )
    if not values:
        raise ValueError("it has no values to choose from")
    return values


def _labels(values: tuple[Any, ...]) -> list[Any]:
    labels, alike = [_lasting(plain(value)) for value in values], defaultdict(list)
    for index, label in enumerate(labels):
        alike[_key(label)].append(index)
    for first, *others in alike.values():
        for index in others:
            if isinstance(values[index], types.FunctionType) or _equal(
                values[first], values[index]
            ):
                raise ValueError(
                    f"its values at positions {first} and {index} cannot be told apart, as both "
                    f"would be recorded as {reprlib.repr(labels[index])}"
                )
        for index in [first, *others] if others else ():
            labels[index] = f"{type(values[index]).__name__} {index}"
    return labels


def _option(value: Any, label: Any) -> Option:
    if not isinstance(value, _NAMED_OR_PLAIN):
        with contextlib.suppress(TypeError):  # it takes no weak reference
            if id(value) not in _former_labels:
                weakref.finalize(value, _former_labels.pop, id(value))
            _former_labels.setdefault(id(value), {})[_key(label)] = label
    return Option(value, label, _key(label))


def _lasting(label: Any) -> Any:
    """Take the memory addresses out of a label, since they differ between processes."""
    if isinstance(label, dict):
        return {key: _lasting(item) for key, item in label.items()}
    if isinstance(label, list):
        return list(map(_lasting, label))
    return _ADDRESS.sub("", label) if isinstance(label, str) else label


def _key(label: Any) -> float:
    """Return 48 bits that equal labels share."""
    if isinstance(label, bool) or (isinstance(label, float) and label.is_integer()):
        label = int(label)
    return float(int.from_bytes(blake2s(json.dumps(label).encode()).digest()[:6], "little"))


def _equal(first: Any, second: Any) -> bool:
    try:
        return first is second or bool(np.all(first == second))
    except Exception:
        return False
