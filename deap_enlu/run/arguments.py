"""The checks that a run makes before it starts, so that none fails in the night."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from deap_enlu.fitness import read
from deap_enlu.genomes.assignment import is_evaluated, weights_of
from deap_enlu.rules.worst import check_worst


def first_population(population: Iterable[Any], toolbox: Any, worst: Any) -> list[Any]:
    """Check the individuals, and clone any that is there twice."""
    first = list(population)
    if not first:
        raise ValueError("the population is empty")
    seen = set()
    for position, individual in enumerate(first):
        if not hasattr(getattr(individual, "fitness", None), "weights"):
            raise TypeError(f"the individual at position {position} has no DEAP fitness")
        same = individual.fitness.weights is first[0].fitness.weights
        if not same and weights_of(individual) != weights_of(first[0]):
            raise ValueError(
                f"the individual at position {position} has other weights than the first"
            )
        if is_evaluated(individual):
            read(individual, position)
        if id(individual) in seen:
            first[position] = toolbox.clone(individual)
        seen.add(id(individual))
    weights = weights_of(first[0])
    if weights and not any(weights):
        raise ValueError("no objective has a weight other than zero")
    check_worst(worst, tuple(bool(weight != 0) for weight in weights) or None, len(first))
    return first


def check_variation(toolbox: Any, cxpb: float, mutpb: float, *, breeds: bool) -> None:
    for name, probability in ("cxpb", cxpb), ("mutpb", mutpb):
        if not isinstance(probability, numbers.Real) or not 0 <= probability <= 1:
            raise ValueError(f"{name} must be a probability, not {probability!r}")
    if breeds and not cxpb and not mutpb:
        raise ValueError("cxpb and mutpb are both 0, so no offspring could differ from its parent")
    for name, needed in ("clone", True), ("mate", breeds and cxpb), ("mutate", breeds and mutpb):
        if needed:
            _check_registered(toolbox, name)


def check_ending(nevals: int | None, time_limit: float | None, stop: Any) -> None:
    if time_limit is not None and not (
        isinstance(time_limit, numbers.Real) and float(time_limit) >= 0
    ):
        raise ValueError(f"time_limit must be a number of seconds, not {time_limit!r}")
    if isinstance(stop, type):
        raise TypeError(f"stop is a class: pass {stop.__name__}(), with the brackets")
    if stop is not None and not callable(stop):
        raise TypeError(f"stop must be a function of the population and the logbook, not {stop!r}")
    if nevals is not None:
        check_count("nevals", nevals, 0)
    elif time_limit is None and stop is None:
        raise TypeError("nevals can be None only with a time_limit or a stop")


def check_switch(name: str, switch: Any) -> None:
    if not isinstance(switch, numbers.Real | np.bool_) or switch not in (False, True):
        raise TypeError(f"{name} must be True or False, not {switch!r}")


def check_memory(unique: Any, resume: Any) -> None:
    check_switch("unique", unique)
    if not isinstance(resume, str) or resume not in ("check", "verify", "force"):
        raise ValueError(f'resume must be "check", "verify" or "force", not {resume!r}')


def check_evaluation(
    toolbox: Any, workers: int | None, executor: Any, timeout: float | None, on_error: str
) -> None:
    _check_registered(toolbox, "evaluate")
    if not isinstance(on_error, str) or on_error not in ("raise", "skip"):
        raise ValueError(f'on_error must be "raise" or "skip", not {on_error!r}')
    if workers is not None:
        check_count("workers", workers, 1)
    if timeout is not None:
        if not isinstance(timeout, numbers.Real) or not 0 < float(timeout) < math.inf:
            raise ValueError(f"timeout must be a positive number of seconds, not {timeout!r}")
        if workers is None and executor is None:
            raise ValueError(
                "timeout cannot be kept in a serial run, as nothing could stop the evaluation: "
                "pass workers=1"
            )


def check_observers(stats: Any, halloffame: Any) -> None:
    for name, observer, method in ("stats", stats, "compile"), ("halloffame", halloffame, "update"):
        if observer is not None and not hasattr(observer, method):
            raise TypeError(f"{name} must have a method {method}(), as DEAP's has")


def _check_registered(toolbox: Any, name: str) -> None:
    if not callable(getattr(toolbox, name, None)):
        raise TypeError(f"the toolbox has no {name}: register one")


def check_count(name: str, count: Any, least: int) -> None:
    if not isinstance(count, numbers.Integral):
        raise TypeError(f"{name} must be an integer, not {count!r}")
    if int(count) < least:
        raise ValueError(f"{name} must be at least {least}, not {count}")
