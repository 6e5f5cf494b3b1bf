"""Checks of the arguments that the archive and the selectors share."""

import operator
from collections.abc import Collection
from typing import SupportsIndex

from deap_enlu.textbook import SORTS, ComparisonCounter, Sort


def check_count(value: SupportsIndex, name: str = "k", least: int = 0) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if count < least:
        wanted = f"be at least {least}" if least else "not be negative"
        raise ValueError(f"{name} must {wanted}, but is {count}")
    return count


def check_choice(name: str, value: object, choices: Collection[str], other: str = "") -> str:
    """Return `value` if it is one of the choices. `other` ends the message if it is not."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"unknown {name} {value!r}: choose from {listed}{other}")
    return value


def check_counter(counter: object) -> None:
    if counter is not None and not isinstance(counter, ComparisonCounter):
        raise TypeError(f"counter must be a ComparisonCounter or None, not {counter!r}")


def check_sort(nd: Sort) -> Sort:
    """The sort that `nd` asks for. DEAP's own names mean the default."""
    if isinstance(nd, str) and nd in ("enlu", "standard", "log"):
        return "enlu"
    return nd if callable(nd) else check_choice("nd", nd, SORTS, ", or pass a function")
