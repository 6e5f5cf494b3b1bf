"""The individuals of a `Problem`. Checkpoints hold these classes, so their attributes must stay."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from deap import base

from deap_enlu.run.genomes import SelfDescribed


class DesignFitness(base.ConstrainedFitness):
    """A fitness that holds its own weights, so that one class serves every problem."""

    constraint_violation: list[float] | None = None

    def __init__(self, weights: tuple[float, ...]) -> None:
        self.weights = weights

    def __deepcopy__(self, memo: Any) -> DesignFitness:
        copy = DesignFitness(self.weights)
        copy.__dict__.update(vars(self))
        return copy


class Design(dict[str, Any], SelfDescribed):
    """A DEAP individual that is a dict of values by variable.

    Its `extras` are what `evaluate` returned beside the objectives.
    """

    INTERNAL = frozenset(["fitness", "codes", "fingerprint", "extras", "excesses", "outside"])
    fitness: DesignFitness
    codes: tuple[float, ...]  # the same values, as the operators take them
    excesses: tuple[float, ...] = ()  # by how much each bound of each limit is missed, or NaN
    outside = False  # whether the problem no longer allows it; `codes` are then the nearest allowed


def on_a_copy(
    evaluate: Callable[[dict[str, Any]], Any], containers: Iterable[str], design: Mapping[str, Any]
) -> Any:
    """Give `evaluate` a plain dict, so that nothing it does can change the design on record.

    `containers` names the choices whose values need a copy too.
    """
    values = dict(design)
    for name in containers:
        values[name] = copy_containers(values[name])
    return evaluate(values)


def copy_containers(value: Any) -> Any:
    """Copy the lists, dicts, sets and arrays in a value. All other objects stay themselves."""
    kind = type(value)
    if kind is list or kind is tuple:
        return kind(map(copy_containers, value))
    if kind is dict:
        return {key: copy_containers(item) for key, item in value.items()}
    return value.copy() if kind is set or kind is np.ndarray else value
