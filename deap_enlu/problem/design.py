"""The individuals of a `Problem`. Checkpoints hold these classes, so their attributes must stay."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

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


def on_a_copy(evaluate: Callable[[dict[str, Any]], Any], design: Mapping[str, Any]) -> Any:
    """Give `evaluate` a plain dict, so that nothing it does can change the design on record."""
    return evaluate(dict(design))
