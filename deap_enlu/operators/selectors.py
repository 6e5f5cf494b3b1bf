"""Twins of the selectors that spend their time on reading `fitness.values` again and again."""

from bisect import bisect_right
from itertools import accumulate
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

import numpy as np
from deap import tools

from . import kinds
from .originals import ORIGINAL


def selRoulette(individuals: Any, k: Any, fit_attr: str = "fitness") -> Any:
    """The twin of `deap.tools.selRoulette`."""
    if fit_attr != "fitness" or not _have_plain_values(individuals):
        return ORIGINAL["selRoulette"](individuals, k, fit_attr)
    shares = [individual.fitness.values[0] for individual in individuals]
    if not all(type(share) in (float, np.float64) and abs(share) < 1e200 for share in shares):
        return ORIGINAL["selRoulette"](individuals, k, fit_attr)
    ranked = sorted(individuals, key=attrgetter("fitness"), reverse=True)
    # A share may be negative. The first sum that exceeds a draw is also the first such maximum.
    sums = accumulate(individual.fitness.values[0] for individual in ranked)
    limits, total, draw = list(accumulate(sums, max)), sum(shares), tools.selection.random.random
    places = [bisect_right(limits, draw() * total) for _ in range(k)]
    return [ranked[place] for place in places if place < len(ranked)]


def selLexicase(individuals: Any, k: Any) -> Any:
    """The twin of `deap.tools.selLexicase`."""
    return _with_values_read_once("selLexicase", individuals, k)


def selEpsilonLexicase(individuals: Any, k: Any, epsilon: Any) -> Any:
    """The twin of `deap.tools.selEpsilonLexicase`."""
    return _with_values_read_once("selEpsilonLexicase", individuals, k, epsilon)


def selAutomaticEpsilonLexicase(individuals: Any, k: Any) -> Any:
    """The twin of `deap.tools.selAutomaticEpsilonLexicase`."""
    return _with_values_read_once("selAutomaticEpsilonLexicase", individuals, k)


def _with_values_read_once(name: str, individuals: Any, *arguments: Any) -> Any:
    """Run DEAP's selector on stand-ins whose `values` are stored, and not computed at each use."""
    if not _have_plain_values(individuals):
        return ORIGINAL[name](individuals, *arguments)
    stand_ins = [
        SimpleNamespace(
            individual=each,
            fitness=SimpleNamespace(values=each.fitness.values, weights=each.fitness.weights),
        )
        for each in individuals
    ]
    return [chosen.individual for chosen in ORIGINAL[name](stand_ins, *arguments)]


def _have_plain_values(individuals: Any) -> bool:
    """Whether all are evaluated, and reading their `values` runs only DEAP's code."""
    if type(individuals) not in (list, tuple):
        return False
    fitnesses: list[Any] = [getattr(individual, "fitness", None) for individual in individuals]
    plain = all(map(kinds.has_plain_values, set(map(type, fitnesses))))
    return plain and all(fitness.wvalues and all(fitness.weights) for fitness in fitnesses)
