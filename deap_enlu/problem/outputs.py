"""From the dict that `evaluate` returns to a design's fitness."""

from __future__ import annotations

import logging
import math
import reprlib
import statistics
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from deap_enlu.genomes.assignment import Assigner
from deap_enlu.genomes.plain_values import short
from deap_enlu.problem.design import CHANGED, Design
from deap_enlu.space.goals import Goals
from deap_enlu.space.space import misspelling

_log = logging.getLogger("deap_enlu")
_SCALE_SAMPLE = 25  # results, which settle the scale of a limit


class LimitScales:
    """Weighs misses of the limits, so that their units do not matter.

    A limit's scale is the median distance from it of the first results, on either side.
    """

    def __init__(self, count: int) -> None:
        self.set_state([[] for _ in range(count)])

    def add(self, excesses: tuple[float, ...]) -> None:
        for i in self._unsettled:
            if 0 < abs(excesses[i]) < math.inf:
                self._distances[i].append(abs(excesses[i]))
        if self._unsettled:
            self.set_state(self._distances)

    def violation(self, excesses: tuple[float, ...]) -> float:
        total = 0.0
        for i in range(len(excesses)):
            excess, scale = excesses[i], self._scales[i]
            if excess > 0:
                total += max(excess / scale, 1e-300) if scale else 1.0
            elif excess != excess:  # the output had no limit when the design was evaluated
                total += 1.0
        return total

    def get_state(self) -> list[list[float]]:
        return self._distances

    def set_state(self, distances: list[list[float]]) -> None:
        self._distances = distances
        self._scales = [statistics.median_low(each) if each else 0.0 for each in distances]
        self._unsettled = [i for i, each in enumerate(distances) if len(each) < _SCALE_SAMPLE]


class OutputAssigner(Assigner):
    """Gives a design its fitness, its `extras` and its `excesses`."""

    def __init__(self, example: Design, goals: Goals) -> None:
        super().__init__(example)
        self._outputs, self._objectives = goals.outputs, goals.objectives
        self._weights, self._goals, self._has_limits = goals.weights, goals, bool(goals.bounds)
        self.relocate: Callable[..., None] | None = None  # if a caller may edit the designs
        self._variables, self._warned = list(example), False
        self.misspelt = 0  # results that had a name much like the one that they lacked
        self.scales = LimitScales(len(goals.bounds))

    def forget(self, individual: Any) -> None:
        if individual.fitness.wvalues:
            del individual.fitness.values
            individual.excesses = ()

    def assign(self, individual: Any, values: Any) -> tuple[Any, ...]:
        extras = values.copy() if type(values) is dict else self._as_dict(values)
        numbers, count = [], len(self._objectives)
        for name in self._outputs:
            number = extras.get(name)
            if type(number) is not float or number != number:
                number = extras[name] = self._number(name, extras)
            numbers.append(number)
        for name in self._objectives:
            del extras[name]
        row = {}
        if count + len(extras) > len(numbers):
            self._warn_of_change(extras.pop(CHANGED, None))
            if self.relocate is not None:
                row = {name: _cell(extras.pop(name)) for name in self._variables if name in extras}
            extras = {str(name): short(value) for name, value in extras.items()}
        if self.relocate is not None:
            self.relocate(individual, row)
        individual.extras = individual.extras | extras if individual.extras else extras
        individual.fitness.wvalues = tuple([numbers[i] * self._weights[i] for i in range(count)])
        if self._has_limits or individual.miss or individual.fitness.constraint_violation:
            self.measure(individual, numbers)
        return tuple(numbers[:count])

    def outputs(self, individual: Any) -> dict[str, tuple[float, ...]]:
        found = individual.extras | dict(
            zip(self._objectives, individual.fitness.values, strict=True)
        )
        known = [name for name in self._outputs if isinstance(found.get(name), float | int)]
        return {name: (float(found[name]),) for name in known}

    def measure_anew(self, designs: Iterable[Design]) -> None:
        """Hold stored results against the limits, as if they had just arrived in this order."""
        self.scales = LimitScales(len(self._goals.bounds))
        for design in designs:
            self.measure(design, self._goals.outputs_of(design.fitness.values, design.extras))
            self.scales.add(design.excesses)

    def measure(self, design: Design, numbers: list[float]) -> None:
        """Hold the objectives and the limited outputs, in that order, against the limits."""
        design.excesses = self._goals.excesses(numbers)
        violation = math.inf if design.miss else self.scales.violation(design.excesses)
        design.fitness.constraint_violation = [violation] if violation else None

    def _warn_of_change(self, name: str | None) -> None:
        if name is not None and not self._warned:
            self._warned = True
            _log.warning(
                "evaluate has changed the value of %r, but the design is recorded as it was given. "
                "To change designs before they are evaluated, give the Problem a repair",
                name,
            )

    def _as_dict(self, values: Any) -> dict[Any, Any]:
        if not hasattr(values, "keys"):
            raise ValueError(
                f"the result must be a dict with the keys {self._outputs}, "
                f"not {reprlib.repr(values)}"
            )
        return dict(values)

    def _number(self, name: str, outputs: dict[Any, Any]) -> float:
        if name not in outputs:
            hint = misspelling(name, [key for key in outputs if key not in self._outputs])
            self.misspelt += bool(hint)
            hint = hint or f"; it has {reprlib.repr(list(outputs))}"
            raise ValueError(f"the result lacks the output {name!r}{hint}")
        value = outputs[name]
        if np.ma.is_masked(value):  # its `item` would be 0
            value = math.nan
        elif getattr(value, "size", None) == 1 and hasattr(value, "item"):  # an array or a column
            value = value.item()
        try:
            number = math.nan if isinstance(value, str | bytes | complex) else float(value)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if math.isnan(number):
            raise ValueError(f"the output {name!r} must be a number, not {reprlib.repr(value)}")
        return number


def _cell(value: Any) -> Any:
    """Return the cell of a table's column that has one row. Any other value is a cell already."""
    return value.iloc[0] if hasattr(value, "iloc") and len(value) == 1 else value
