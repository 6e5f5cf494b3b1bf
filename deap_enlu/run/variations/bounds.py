"""The bounds of DEAP's bounded operators, as people give them.

`cxSimulatedBinaryBounded` and `mutPolynomialBounded` need lists, a lower bound below the upper, and
genes between the two. Otherwise they raise an obscure error, or give NaN or complex genes.
"""

from __future__ import annotations

import contextlib
import itertools
import logging
import traceback
from collections.abc import Collection, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np

from deap_enlu.errors import describe

BOUNDED = ("cxSimulatedBinaryBounded", "mutPolynomialBounded")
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
    """Turn each array of settings into a list. DEAP would take it for one number."""
    return {
        name: _as_list(value) if needs_list(value) else value for name, value in keywords.items()
    }


def needs_list(setting: Any) -> bool:
    return isinstance(setting, Collection) and not isinstance(setting, Sequence | Mapping | Set)


def _as_list(setting: Any) -> Any:
    if not hasattr(setting, "__array__"):
        return list(setting)
    values = np.asarray(setting)
    return (values.ravel() if values.ndim else values).tolist()


def explain(error: Exception) -> None:
    """Raise a clearer error if a bounded operator failed inside a function of the user's."""
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    if frame.f_code.co_name in BOUNDED and frame.f_globals["__name__"].startswith("deap."):
        raise ValueError(
            f"{frame.f_code.co_name} failed ({describe(error)}). It needs "
            "bounds that are numbers or lists, low below up, and genes between the two. Register "
            "it directly, with low and up as keywords, and the run sees to that"
        ) from error


def by_gene(low: Any, up: Any, count: int | None = None) -> list[tuple[Any, Any]]:
    """The bounds of the first `count` genes. Without it, two numbers give one pair."""
    if count is None:
        count = min([len(bound) for bound in (low, up) if isinstance(bound, Sequence)], default=1)
    lows, ups = (b if isinstance(b, Sequence) else itertools.repeat(b) for b in (low, up))
    return list(itertools.islice(zip(lows, ups, strict=False), count))


def check_order(low: Any, up: Any, operator: str) -> None:
    for gene, (least, most) in enumerate(by_gene(low, up)):
        if not least <= most:
            which = (
                f" of gene {gene}" if isinstance(low, Sequence) or isinstance(up, Sequence) else ""
            )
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
