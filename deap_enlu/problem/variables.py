"""The kinds of variable. A `Problem` checks them, so that its errors can name the variable."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

MOST_CHOICES = 1_000_000


@dataclasses.dataclass(frozen=True)
class Real:
    """A variable that is a `float` from `low` to `up`.

    Both bounds are included and must be finite. Equal bounds fix the variable. The search does try
    the bounds themselves, so leave out a value such as 0 if `evaluate` would divide by it.

    With `log`, the search treats equal ratios as equal steps, which suits a range of several
    orders of magnitude. Then `low` must be above zero.

    With `step`, the values are `low`, `low + step` and so on, as far as `up`. They come as they
    would be written: a step of 0.1 gives 0.3, not 0.30000000000000004.
    """

    low: float
    up: float
    _: dataclasses.KW_ONLY
    log: bool = False
    step: float | None = None


@dataclasses.dataclass(frozen=True)
class Integer:
    """A variable that is an `int` from `low` to `up`.

    Both bounds are included, and must be whole numbers of at most 15 digits. Equal bounds fix the
    variable.

    With `log`, the search treats equal ratios as equal steps. Then `low` must be at least 1.
    """

    low: int
    up: int
    _: dataclasses.KW_ONLY
    log: bool = False


@dataclasses.dataclass(frozen=True)
class Choice:
    """A variable that is one of `values`, which have no order.

    `values` is a list, or another iterable with a fixed order. They may be any objects: texts,
    numbers, `None`, tuples, functions. There must be from one to a million, and no two may be equal
    or look the same in a table, as two lambdas do.

    `evaluate` gets its own copy of a list, dict, set or NumPy array, and any other object itself.
    A result's rows have the value in plain form: a function or a member of an enumeration by its
    name, a tuple as a list.

    The search assumes nothing about which values are alike. For a long, sorted list of sizes, an
    `Integer` that is an index into the list finds good ones sooner.
    """

    values: Iterable[Any]

    def __post_init__(self) -> None:
        if isinstance(self.values, Iterator):  # it could serve only one problem
            object.__setattr__(self, "values", tuple(islice(self.values, MOST_CHOICES + 1)))


Variable = Real | Integer | Choice
