"""The designs that a problem allows, and the way between a design's values and its codes."""

from __future__ import annotations

import difflib
import json
import math
import numbers
import random
import reprlib
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from hashlib import blake2s
from itertools import islice
from typing import Any, cast

import numpy as np

from deap_enlu.fitness import to_float
from deap_enlu.problem.design import copy_containers
from deap_enlu.problem.operators import Codes, Decoder, Gene
from deap_enlu.problem.variables import MOST_CHOICES, Choice, Integer, Real
from deap_enlu.run.plain_values import plain

_LARGEST_WHOLE = 1e15  # a float holds every whole number, and every half, up to this
_OFF_THE_GRID = 1e-6  # of a step


class Space:
    """The checked variables of a problem, in order."""

    def __init__(self, variables: Mapping[str, Any]) -> None:
        if not isinstance(variables, Mapping):
            raise TypeError(f"variables must be a dict by name, not {reprlib.repr(variables)}")
        if not variables:
            raise ValueError("a problem needs at least one variable")
        self.names = list(variables)
        self.genes: list[Gene] = []
        self.description: list[dict[str, Any]] = []
        self.choices: dict[str, tuple[Any, ...]] = {}
        self._integers: list[str] = []
        self._index_by_look: dict[str, dict[str, int]] = {}
        for name, variable in variables.items():
            if not isinstance(name, str):
                raise TypeError(f"the name of a variable must be a text, not {name!r}")
            try:
                self._add(name, variable)
            except (TypeError, ValueError) as error:
                raise type(error)(f"variable {name!r}: {error}") from None
        self._counts = [_count(gene) for gene in self.genes]
        self.size = math.inf if math.inf in self._counts else math.prod(self._counts)
        labels = {name: list(map(_label, looks)) for name, looks in self._index_by_look.items()}
        self.decoder = Decoder(self.names, self._integers, self.choices, labels)
        self.containers = sorted(  # the choices of which each design needs its own copy
            name
            for name, values in self.choices.items()
            if any(copy_containers(value) is not value for value in values)
        )

    def codes(self, design: Any) -> Codes:
        """Return the codes of a dict of values, or raise if the problem does not allow it."""
        codes, _, objection = self.locate(design)
        if objection:
            raise ValueError(objection)
        return codes

    def locate(self, design: Any) -> tuple[Codes, str, str | None]:
        """Return a design's nearest codes, its fingerprint, and why it is not allowed, if so."""
        self._check_names(design)
        codes, numbers, objection = [], {}, None
        for name, gene in zip(self.names, self.genes, strict=True):
            value = design[name]
            if name in self.choices:
                look = _look(value)
                code, numbers[name] = float(self._index_by_look[name].get(look, 0)), _label(look)
                if look not in self._index_by_look[name]:
                    allowed = reprlib.repr(list(self.choices[name]))
                    objection = f"variable {name!r}: {reprlib.repr(value)} is not one of {allowed}"
            else:
                number = _finite(f"variable {name!r}", value)
                code = numbers[name] = gene.nearest(number)
                if abs(code - number) > _OFF_THE_GRID * gene.step / gene.divisor:
                    numbers[name] = number
                    objection = (
                        f"variable {name!r}: {value} is not allowed; the nearest is {code:g}"
                    )
            codes.append(code)
        fingerprint = self.decoder.digest([numbers[name] for name in sorted(numbers)])
        return tuple(codes), fingerprint, objection

    def sample(self, count: int) -> list[Codes]:
        """Return a Latin hypercube, less its repeats.

        Each variable's range is cut into `count` equal parts, and each part is used once.
        """
        columns = []
        for gene in self.genes:
            columns.append([gene.code((part + random.random()) / count) for part in range(count)])
            random.shuffle(columns[-1])
        return list(dict.fromkeys(zip(*columns, strict=True)))

    def following(self, codes: Codes) -> Codes:
        """Return the next design of a finite space. From any start, this reaches all of them."""
        result = list(codes)
        for i, gene in enumerate(self.genes):
            if result[i] < gene.up:
                result[i] = gene.nearest(result[i] + gene.step / gene.divisor)
                break
            result[i] = gene.low
        return tuple(result)

    def _add(self, name: str, variable: Any) -> None:
        fields: dict[str, Any]
        if isinstance(variable, Real):
            gene = _real_gene(variable)
            step = None if variable.step is None else float(variable.step)
            fields = {"kind": "real", "low": gene.low, "up": float(variable.up), "step": step}
        elif isinstance(variable, Integer):
            gene = _integer_gene(variable)
            fields = {"kind": "integer", "low": int(gene.low), "up": int(gene.up)}
            self._integers.append(name)
        elif isinstance(variable, Choice):
            values = self.choices[name] = _listed(variable.values)
            self._index_by_look[name] = _index_by_look(values)
            gene = Gene(0.0, len(values) - 1.0, step=1.0, ordered=False)
            fields = {"kind": "choice", "values": list(map(plain, values))}
        else:
            raise TypeError(
                "it must be a Real(low, up), an Integer(low, up) or a Choice(values), "
                f"not {reprlib.repr(variable)}"
            )
        self.genes.append(gene)
        scale = {"log": gene.logarithmic} if gene.ordered else {}
        self.description.append({"name": name, **fields, **scale})

    def _check_names(self, design: Any) -> None:
        if not hasattr(design, "keys"):
            raise TypeError(f"a design must be a dict by variable, not {reprlib.repr(design)}")
        given = set(design.keys())
        others = given.difference(self.names)
        for name in self.names:
            if name not in given:
                hint = misspelling(name, others)
                raise ValueError(f"the design lacks the variable {name!r}{hint}")
        if others:
            raise ValueError(f"the design has {min(others, key=str)!r}, which is not a variable")


def misspelling(name: str, others: Iterable[Any]) -> str:
    """Return a question to end an error message with, if one of `others` is much like `name`."""
    by_lower = {other.lower(): other for other in others if isinstance(other, str)}
    close = difflib.get_close_matches(name.lower(), by_lower, n=1)
    return f"; is {by_lower[close[0]]!r} a misspelling of it?" if close else ""


def _bounds(variable: Real | Integer) -> tuple[float, float]:
    low, up = _finite("low", variable.low), _finite("up", variable.up)
    if low > up:
        raise ValueError(f"its bounds are reversed: low is {variable.low} and up is {variable.up}")
    if math.isinf(up - low):
        raise ValueError("its bounds are too far apart for a float to hold their difference")
    if variable.log and low <= 0:
        raise ValueError(f"a log scale needs bounds above zero, but low is {variable.low}")
    return low, up


def _finite(what: str, number: Any) -> float:
    if not isinstance(number, numbers.Real | Decimal):
        raise TypeError(f"{what} must be a number, not {reprlib.repr(number)}")
    if not -1e308 < to_float(cast(Any, number)) < 1e308:
        raise ValueError(f"{what} must be finite, and smaller in size than 1e308, not {number}")
    return float(number) + 0.0  # not -0.0, which would have another fingerprint


def _real_gene(variable: Real) -> Gene:
    low, up = _bounds(variable)
    if variable.step is None:
        return Gene(low, up, logarithmic=bool(variable.log))
    step, largest = _finite("step", variable.step), max(abs(low), abs(up))
    if step <= 0:
        raise ValueError(f"step must be above zero, not {variable.step}")
    if step * _LARGEST_WHOLE < largest:
        raise ValueError(f"a step of {step} is too fine for numbers as large as {largest}")
    count = math.floor((up - low) / step + _OFF_THE_GRID)
    if low < up and not count:
        raise ValueError(f"a step of {step} is longer than its range, from {low} to {up}")
    decimals = -min(int(Decimal(repr(number)).as_tuple().exponent) for number in (low, step, 1.0))
    if decimals > 22 or max(largest, step) * 10**decimals > _LARGEST_WHOLE:  # such as a third
        return Gene(low, min(low + count * step, up), step=step, logarithmic=bool(variable.log))
    divisor = 10.0**decimals
    step = float(round(step * divisor))
    last = min((round(low * divisor) + count * step) / divisor, up)
    return Gene(low, last, step=step, divisor=divisor, logarithmic=bool(variable.log))


def _integer_gene(variable: Integer) -> Gene:
    low, up = _bounds(variable)
    for bound in low, up:
        if not bound.is_integer() or abs(bound) >= _LARGEST_WHOLE:
            raise ValueError(f"its bounds must be whole numbers of at most 15 digits, not {bound}")
    return Gene(low, up, step=1.0, logarithmic=bool(variable.log))


def _listed(values: Any) -> tuple[Any, ...]:
    if isinstance(values, Set) and not isinstance(values, type({}.keys())):
        raise TypeError("a set has another order in each process: give a list of its values")
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError(f"its values must be a list, not {reprlib.repr(values)}")
    if isinstance(values, np.ndarray) and values.ndim == 1:
        values = values[: MOST_CHOICES + 1].tolist()
    values = tuple(islice(values, MOST_CHOICES + 1))
    if len(values) > MOST_CHOICES:
        raise ValueError(
            f"a Choice may have at most {MOST_CHOICES:,} values; for whole numbers, use an Integer"
        )
    if not values:
        raise ValueError("it has no values to choose from")
    return values


def _index_by_look(values: Sequence[Any]) -> dict[str, int]:
    found: dict[str, int] = {}
    for index, value in enumerate(values):
        if (earlier := found.setdefault(_look(value), index)) != index:
            raise ValueError(
                f"its values at positions {earlier} and {index} cannot be told apart, as both "
                f"would be recorded as {reprlib.repr(plain(value))}"
            )
    return found


def _look(value: Any) -> str:
    """Return a text that a value, an equal one and its form in a checkpoint all share."""
    form = plain(value)
    if isinstance(form, bool) or (isinstance(form, float) and form.is_integer()):
        form = int(form)
    return json.dumps(form)


def _label(look: str) -> float:
    return float(int.from_bytes(blake2s(look.encode()).digest()[:6], "little"))


def _count(gene: Gene) -> float:
    if gene.low == gene.up:
        return 1
    return round((gene.up - gene.low) * gene.divisor / gene.step) + 1 if gene.step else math.inf
