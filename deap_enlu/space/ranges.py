"""`Real` and `Integer`: the variables whose values are numbers between two bounds."""

from __future__ import annotations

import dataclasses
import math
import numbers
import reprlib
from decimal import Decimal
from functools import cached_property
from typing import Any

from deap_enlu.fitness import to_float
from deap_enlu.space.cells import number_in
from deap_enlu.space.gene import Gene
from deap_enlu.space.variable import Position, Variable

_LARGEST_WHOLE = 1e15  # a float holds every whole number, and every half, up to this
_OFF_THE_GRID = 1e-6  # of a step
_ROUNDING = 1e-14  # of a number; a spreadsheet keeps only 15 digits


class Number(Variable):
    low: float
    up: float

    def label(self, value: Any) -> Any:
        return finite("its value", value)

    def read(self, cell: Any, decimal_comma: bool) -> Any:
        return finite("its value", number_in(cell, decimal_comma))

    def position(self, label: Any) -> Position:
        gene = self.gene
        code = gene.nearest(label)
        miss = abs(code - label)
        if miss > (min(_OFF_THE_GRID * gene.step / gene.divisor, 0.5) or _ROUNDING * abs(label)):
            return Position(self.number(label) if label % 1 == 0 else label, code, label, miss)
        return Position(self.number(code), code, code, 0.0)

    def objection(self, label: Any) -> str:
        return f"{label:g} is not allowed; the nearest is {self.gene.nearest(label):g}"

    def is_within(self, other: Any) -> bool:
        return bool(other.low <= self.low and self.up <= other.up)


@dataclasses.dataclass(frozen=True)
class Real(Number):
    """A variable that is a `float` from `low` to `up`.

    Both bounds are included and must be finite. Equal bounds fix the variable. The search does try
    the bounds themselves, so leave out a value such as 0 if `evaluate` would divide by it.

    With `log`, the search treats equal ratios as equal steps, which suits a range of several
    orders of magnitude. Then `low` must be above zero.

    With `step`, the values are `low`, `low + step` and so on, as far as `up`. They come as they
    would be written: a step of 0.1 gives 0.3, not 0.30000000000000004.
    """

    kind = "real"

    low: float
    up: float
    _: dataclasses.KW_ONLY
    log: bool = False
    step: float | None = None

    @cached_property
    def gene(self) -> Gene:
        low, up, log = finite("low", self.low), finite("up", self.up), bool(self.log)
        if low > up:
            raise ValueError(f"its bounds are reversed: low is {self.low} and up is {self.up}")
        if math.isinf(up - low):
            raise ValueError("its bounds are too far apart for a float to hold their difference")
        if log and low <= 0:
            raise ValueError(f"a log scale needs bounds above zero, but low is {self.low}")
        if self.step is None:
            return Gene(low, up, logarithmic=log)
        return _stepped(low, up, finite("step", self.step), log)

    def description(self) -> dict[str, Any]:
        step = None if self.step is None else float(self.step)
        return {"low": self.gene.low, "up": float(self.up), "step": step, "log": bool(self.log)}


@dataclasses.dataclass(frozen=True)
class Integer(Number):
    """A variable that is an `int` from `low` to `up`.

    Both bounds are included, and must be whole numbers of at most 15 digits. Equal bounds fix the
    variable.

    With `log`, the search treats equal ratios as equal steps. Then `low` must be at least 1.

    With `step`, the values are `low`, `low + step` and so on, as far as `up`.
    """

    kind, number = "integer", int

    low: int
    up: int
    _: dataclasses.KW_ONLY
    log: bool = False
    step: int | None = None

    @cached_property
    def gene(self) -> Gene:
        bounds = Real(self.low, self.up, log=self.log).gene
        for bound in bounds.low, bounds.up:
            if not bound.is_integer() or abs(bound) >= _LARGEST_WHOLE:
                raise ValueError(
                    f"its bounds must be whole numbers of at most 15 digits, not {bound}"
                )
        step = 1.0 if self.step is None else finite("step", self.step)
        if not step.is_integer():
            raise ValueError(f"step must be a whole number, not {self.step}")
        return _stepped(bounds.low, bounds.up, step, bounds.logarithmic)

    def description(self) -> dict[str, Any]:
        step = {} if self.step is None else {"step": int(self.step)}
        return {"low": int(self.low), "up": int(self.up), "log": bool(self.log), **step}


def finite(what: str, number: Any) -> float:
    if type(number) is not float and not isinstance(number, numbers.Real | Decimal):
        raise TypeError(f"{what} must be a number, not {reprlib.repr(number)}")
    if not -1e308 < (found := to_float(number)) < 1e308:  # type: ignore[arg-type]
        raise ValueError(f"{what} must be finite, and smaller in size than 1e308, not {number}")
    return found + 0.0  # not -0.0, which would have another fingerprint


def _stepped(low: float, up: float, step: float, log: bool) -> Gene:
    largest = max(abs(low), abs(up))
    if step <= 0:
        raise ValueError(f"step must be above zero, not {step:g}")
    if step * _LARGEST_WHOLE < largest:
        raise ValueError(f"a step of {step} is too fine for numbers as large as {largest}")
    count = math.floor((up - low) / step + min(_OFF_THE_GRID, 0.5 / step))
    if low < up and not count:
        raise ValueError(f"a step of {step} is longer than its range, from {low} to {up}")
    decimals = -min(int(Decimal(repr(number)).as_tuple().exponent) for number in (low, step, 1.0))
    if decimals > 22 or max(largest, step) * 10**decimals > _LARGEST_WHOLE:  # such as a third
        return Gene(low, min(low + count * step, up), step=step, logarithmic=log)
    divisor = 10.0**decimals
    step = float(round(step * divisor))
    last = min((round(low * divisor) + count * step) / divisor, up)
    return Gene(low, last, step=step, divisor=divisor, logarithmic=log)
