"""`Variable`: what the search, the records and the results ask of every kind of variable.

A value's *label* is its form in the records: a number, a text, or a list or dict of those.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar, NamedTuple

from deap_enlu.space.gene import Gene

KINDS: dict[str, type[Variable]] = {}  # by name; every subclass with a `kind` of its own joins


class Option(NamedTuple):
    """One of the listed values of a variable."""

    value: Any
    label: Any
    key: float  # stands for the label in a fingerprint


class Position(NamedTuple):
    """Where a value lies among those that a variable allows."""

    label: Any  # without rounding errors
    code: float  # of the nearest allowed value
    key: float  # stands for the value in a fingerprint
    miss: float  # how far it is from being allowed


class Variable:
    """The base of all kinds. Its members are internal, and may change in any release.

    A `Space` works on its own copy of each variable, so a kind may cache what it works out.
    """

    kind: ClassVar[str]
    number: ClassVar[type] = float  # the type of the values, unless they are `options`

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            KINDS[cls.kind] = cls

    @property
    def gene(self) -> Gene:
        """The codes. This raises a `TypeError` or a `ValueError` if the variable is unusable."""
        raise NotImplementedError

    @property
    def options(self) -> Sequence[Option]:
        """The values, if a code is an index into a list of them."""
        return ()

    def description(self) -> dict[str, Any]:
        """Return plain values from which `described` makes a variable with the same labels."""
        raise NotImplementedError

    @classmethod
    def described(cls, description: dict[str, Any]) -> Variable:
        return cls(**description)

    def label(self, value: Any) -> Any:
        """Return the label of a value, allowed or not. Raise if it is not even of this kind."""
        raise NotImplementedError

    def read(self, cell: Any, decimal_comma: bool) -> Any:
        """Return the label of the value in a table's cell, or raise if it has none."""
        raise NotImplementedError

    def position(self, label: Any) -> Position:
        raise NotImplementedError

    def objection(self, label: Any) -> str:
        """Say why a value is not allowed."""
        raise NotImplementedError

    def is_within(self, other: Any) -> bool:
        """Tell whether a variable of the same kind reaches wherever this one does."""
        raise NotImplementedError
