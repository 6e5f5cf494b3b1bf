"""The individuals of a `Problem`. Pickles hold these classes, so their attributes must stay."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any

from deap import base

from deap_enlu.genomes.genes import copy_containers
from deap_enlu.genomes.plain_values import short


class DesignFitness(base.ConstrainedFitness):
    """A fitness that holds its own weights, so that one class serves every problem."""

    constraint_violation: list[float] | None = None

    def __init__(self, weights: tuple[float, ...]) -> None:
        self.weights = weights

    def __deepcopy__(self, memo: Any) -> DesignFitness:
        copy = DesignFitness(self.weights)
        copy.__dict__.update(vars(self))
        return copy


class Design(dict[str, Any]):
    """A DEAP individual that is a dict of values by variable.

    The run goes by its attributes, and looks at the dict again only when its result is told.
    """

    fitness: DesignFitness
    plain_genes: dict[str, Any]  # the labels of its values
    codes: tuple[float, ...]  # as the operators take it: those of the nearest allowed design
    fingerprint: str
    extras: dict[str, Any]  # what `evaluate` returned beside the objectives, in plain values
    excesses: tuple[float, ...] = ()  # by how much each bound of each limit is missed, or NaN
    miss = 0.0  # how far it is from being allowed
    supplied = False  # whether it is the caller's own
    drawn: tuple[float, ...] | None = None  # the codes of one of the sample, before `repair`


# All other attributes are the caller's. Format 3 has `outside` in place of `miss`.
INTERNAL = frozenset([*Design.__annotations__, "miss", "supplied", "outside"])
CHANGED = "\0changed"  # in a result: the name of a variable that `evaluate` has changed


def on_a_copy(
    evaluate: Callable[[dict[str, Any]], Any],
    containers: Collection[str],
    outputs: Collection[str],
    design: Mapping[str, Any],
) -> Any:
    """Give `evaluate` a plain dict, so that nothing it does can change the design on record.

    `containers` names the choices whose values need a copy too. What it returns beside the
    `outputs` becomes plain here, so a worker never sends what is large or cannot be pickled.
    """
    values = dict(design)
    for name in containers:
        if name in values:
            values[name] = copy_containers(values[name])
    given = values.copy() if containers else design
    result = evaluate(values)
    if type(result) is dict or isinstance(result, Mapping):
        if len(result) > len(outputs):
            result = {str(name): v if name in outputs else short(v) for name, v in result.items()}
        if changed := _changed(values, given):
            return {**result, CHANGED: changed}
    return result


def _changed(values: dict[str, Any], given: Mapping[str, Any]) -> str | None:
    try:
        if values != given:
            return next((n for n, v in given.items() if [values.get(n, v)] != [v]), None)
    except Exception:  # an array, which cannot say whether it is equal
        return next((n for n, v in given.items() if values.get(n, v) is not v), None)
    return None
