"""The cells of a table, as people type them and as spreadsheets save them."""

from __future__ import annotations

import contextlib
import numbers
import re
import reprlib
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np

from deap_enlu.fitness import to_float

_NUMBER = re.compile(
    r"[-+]?((\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?|inf(inity)?)", re.IGNORECASE | re.ASCII
)
_LIKE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
# pandas reads the first of these as empty cells.
_WORDS = dict.fromkeys(["none", "nan", "na", "n/a", "null"], "") | {"true": "1", "false": "0"}
_DIGITS_KEPT = 1e-13  # as a share of a number; a spreadsheet keeps 15 digits


def is_empty(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    if isinstance(cell, float | np.floating):
        return bool(cell != cell)
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")  # those of pandas


def text_in(cell: str) -> str:
    """Return a text without spaces around it, and without the apostrophe that marks it as text."""
    return cell.strip().removeprefix("'").strip()


def has_decimal_comma(cells: Iterable[Any]) -> bool:
    """Tell whether any cell is a number in which a comma can only be the decimal mark."""
    texts = (_as_typed(cell) for cell in cells if isinstance(cell, str) and "," in cell)
    return any(_NUMBER.fullmatch(text) and not _LIKE_THOUSANDS.fullmatch(text) for text in texts)


def number_in(cell: Any, decimal_comma: bool) -> float:
    """Return the number in a cell, given whether its table is known to have decimal commas."""
    if isinstance(cell, numbers.Real | Decimal) and not isinstance(cell, bool):
        return to_float(cell)  # type: ignore[arg-type]
    if not isinstance(cell, str) or not _NUMBER.fullmatch(text := _as_typed(cell)):
        raise ValueError(f"{reprlib.repr(cell)} is not a number")
    if _LIKE_THOUSANDS.fullmatch(text) and ("." if decimal_comma else ",") in text:
        meanings = f"{text.replace(',', '.')} or {re.sub('[.,]', '', text)}"
        raise ValueError(f"{cell!r} may mean {meanings}: add a fourth decimal, or drop the mark")
    return float(text.replace(",", "."))


def spelling(label: Any, decimal_comma: bool) -> str:
    """Return a text that a label shares with all that pandas or a spreadsheet may make of it."""
    with contextlib.suppress(ValueError):
        return f"{number_in(label, decimal_comma):.14g}".replace("nan", "")
    text = text_in(str(label))
    if text[:1] in "([{":  # a list, which may have been a tuple
        return text.translate({ord("("): "[", ord(")"): "]", ord(" "): None})
    return _WORDS.get(text.casefold(), text)


def are_alike(first: Any, second: Any) -> bool:
    """Tell whether two plain values are equal, but for digits that a spreadsheet may have lost."""
    if isinstance(first, float) and isinstance(second, float):
        return repr(first) == repr(second) or abs(first - second) <= _DIGITS_KEPT * min(
            abs(first), abs(second)
        )
    return bool(first == second)


def _as_typed(cell: str) -> str:
    return text_in(cell).replace("−", "-")
