"""Designs as *codes*: tuples with the value of each number and the index of each choice."""

from __future__ import annotations

import struct
from hashlib import blake2s
from math import exp, inf, log
from typing import Any

Codes = tuple[float, ...]


class Gene:
    """The values that one code can take.

    With a `step`, they are `(origin + k * step) / divisor`. For a decimal step the three are whole
    numbers, so that no rounding error adds up. `up` is the last of the values.
    """

    def __init__(
        self,
        low: float,
        up: float,
        *,
        step: float = 0.0,
        divisor: float = 1.0,
        logarithmic: bool = False,
        ordered: bool = True,
    ) -> None:
        self.low, self.up, self.step, self.divisor = low, up, step, divisor
        self.origin = float(round(low * divisor)) if divisor != 1 else low
        self.logarithmic, self.ordered = logarithmic, ordered
        margin = step / divisor / 2  # gives the bounds as large a share as the values between
        first, last = low - margin, up + margin
        if logarithmic:
            first, last = log(max(first, low / 2)), log(last)
        self.start, self.span = first, (last - first) or 1.0

    def position(self, code: float) -> float:
        """Return where a code lies, from 0 to 1."""
        if self.logarithmic:
            code = log(code)
        return (code - self.start) / self.span

    def code(self, position: float) -> float:
        """Return the code that is nearest to a position."""
        if position <= 0 or position >= 1:
            return self.low if position <= 0 else self.up
        code = self.start + position * self.span
        if self.logarithmic:
            code = exp(code)
        return self.nearest(code)

    def nearest(self, number: float) -> float:
        """Return the code that is nearest to a number."""
        if self.step:
            count = ((number * self.divisor - self.origin) / self.step + 0.5) // 1
            number = (self.origin + count * self.step) / self.divisor
        return min(max(number, self.low), self.up)

    def count(self) -> float:
        """Return how many codes there are, which may be infinity."""
        if self.low == self.up or not self.step:
            return 1 if self.low == self.up else inf
        return round((self.up - self.low) * self.divisor / self.step) + 1


class Decoder:
    """Turns the codes of some variables into a design's values, its labels and its fingerprint."""

    def __init__(self, variables: dict[str, Any]) -> None:
        names = list(variables)
        self._names, self._blank = names, dict.fromkeys(names)
        self._converted, self._choices, self._keys = [], [], []
        self._pack = struct.Struct(f"<{len(names)}d").pack
        self._by_name = sorted(range(len(names)), key=names.__getitem__)
        for place, i in enumerate(self._by_name):
            variable = variables[names[i]]
            if variable.options:
                self._choices.append((i, names[i], list(map(tuple, variable.options))))
                self._keys.append((place, [each.key for each in variable.options]))
            elif variable.number is not float:
                self._converted.append((names[i], variable.number))

    def fill(self, design: dict[str, Any], codes: Codes) -> dict[str, Any]:
        """Give a dict the values that the codes stand for, and return a dict of their labels."""
        values: dict[str, Any] = self._blank.copy()
        for i in range(len(codes)):
            values[self._names[i]] = codes[i]
        for name, number in self._converted:
            values[name] = number(values[name])
        genes = values.copy()
        for i, name, options in self._choices:
            values[name], genes[name], _ = options[int(codes[i])]
        design.update(values)
        return genes

    def is_unchanged(self, design: dict[str, Any], genes: dict[str, Any], codes: Codes) -> bool:
        """Tell whether a dict still has the very objects that `fill` gave it, and no others."""
        found = 0
        for name, label in genes.items():
            found += design.get(name, self) is label
        for i, name, options in self._choices:
            value, label, _ = options[int(codes[i])]
            found += (
                value is not label and design.get(name, self) is value and genes.get(name) is label
            )
        return found == len(genes) == len(design)

    def fingerprint(self, codes: Codes) -> str:
        """Return 96 bits that stand for a design, whatever the bounds and the order of things."""
        numbers = [codes[i] for i in self._by_name]
        for place, keys in self._keys:
            numbers[place] = keys[int(numbers[place])]
        return self.digest(numbers)

    def digest(self, numbers: list[float]) -> str:
        """Hash a design's numbers and the keys of its choices, in the order of their names."""
        return blake2s(self._pack(*numbers)).hexdigest()[:24]
