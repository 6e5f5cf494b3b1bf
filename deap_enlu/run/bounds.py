"""The bounds of DEAP's bounded operators, as people give them.

`cxSimulatedBinaryBounded` and `mutPolynomialBounded` need lists, a lower bound below the upper, and
genes between the two. Otherwise they raise an obscure error, or give NaN or complex genes.
"""

from __future__ import annotations

import contextlib
import itertools
import logging
import numbers
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

_log = logging.getLogger("deap_enlu")


def name_of_operator(function: Any, names: Sequence[str], depth: int = 0) -> str | None:
    """Which of these functions of DEAP it is, or wraps as a decorator does."""
    name = getattr(function, "__name__", None)
    home = getattr(function, "__globals__", {}).get("__name__", "")
    if name in names and home.partition(".")[0] in ("deap", "deap_enlu"):
        return name
    inner = [getattr(function, "__wrapped__", None)]
    for cell in getattr(function, "__closure__", None) or ():
        with contextlib.suppress(ValueError):  # not yet assigned
            inner.append(cell.cell_contents)
    wrapped = filter(callable, inner if depth < 5 else [])
    return next(filter(None, (name_of_operator(each, names, depth + 1) for each in wrapped)), None)


def with_lists(keywords: dict[str, Any]) -> dict[str, Any]:
    """Turn each setting by gene into a list. DEAP would take an array for one number."""
    lists = {name: _as_list(value) for name, value in keywords.items()}
    return keywords if all(lists[name] is keywords[name] for name in lists) else lists


def _as_list(setting: Any) -> Any:
    if isinstance(setting, list | numbers.Number):
        return setting
    if hasattr(setting, "__array__"):
        return np.asarray(setting).tolist()
    return list(setting) if isinstance(setting, Sequence) else setting


def by_gene(low: Any, up: Any, count: int | None = None) -> list[tuple[Any, Any]]:
    """The bounds of the first `count` genes. Without it, two numbers give one pair."""
    if count is None:
        count = min([len(bound) for bound in (low, up) if isinstance(bound, list)], default=1)
    lows, ups = (b if isinstance(b, list) else itertools.repeat(b) for b in (low, up))
    return list(itertools.islice(zip(lows, ups, strict=False), count))


def check_order(low: Any, up: Any, operator: str) -> None:
    for gene, (least, most) in enumerate(by_gene(low, up)):
        if not least <= most:
            which = f" of gene {gene}" if isinstance(low, list) or isinstance(up, list) else ""
            raise ValueError(
                f"the bounds{which} in toolbox.{operator} are not in order: "
                f"low is {least!r} and up is {most!r}"
            )


def fix_a_gene(low: Any, up: Any) -> bool:
    return any(least == most for least, most in by_gene(low, up))


def are_equal(ours: tuple[Any, Any], theirs: tuple[Any, Any]) -> bool:
    count = max(len(by_gene(*ours)), len(by_gene(*theirs)))
    pairs = zip(by_gene(*ours, count), by_gene(*theirs, count), strict=False)
    return all(first == second for first, second in pairs)


def mutate_with_fixed_genes(function: Any, individual: Any, keywords: dict[str, Any]) -> Any:
    """Give the operator room to move the genes whose bounds are equal, and then move them back."""
    bounds = by_gene(keywords["low"], keywords["up"], len(individual))
    wider = [up + abs(up) + 1 if low == up else up for low, up in bounds]
    result = function(individual, **{**keywords, "up": wider})
    for gene, (low, up) in enumerate(bounds):
        if low == up:
            result[0][gene] = low
    return result


class Clipper:
    """Moves genes to their bounds, and says so the first time."""

    def __init__(self) -> None:
        self._warned = False

    def clip(self, genes: Any, low: Any, up: Any) -> None:
        for gene, before, least, most in _outside(genes, low, up):
            genes[gene] = least if before < least else most
            if not self._warned and genes[gene] != before:  # a float32 gene rounds its bound
                self._warned = True
                _log.warning(
                    "gene %d of an individual is %s, outside its bounds [%s, %s]: such genes are "
                    "moved to the nearest bound for breeding",
                    *(gene, before, least, most),
                )


def _outside(genes: Any, low: Any, up: Any) -> Iterator[tuple[int, Any, Any, Any]]:
    for gene, (least, most) in enumerate(by_gene(low, up, len(genes))):
        if float(genes[gene]) < least or float(genes[gene]) > most:
            yield gene, genes[gene], least, most
