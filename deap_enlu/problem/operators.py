# cython: cpow=True
"""Crossover and mutation for variables of mixed kinds.

A design is held as its *codes*: a tuple of floats, with the value of each number and the index of
each choice. A number is varied on a scale from 0 to 1, and clipped to its bounds, so that it can
land on a bound, where the best designs often lie.
"""

from __future__ import annotations

import random
import struct
from hashlib import blake2s
from math import exp, log
from typing import Any

Codes = tuple[float, ...]

_SBX_SHARE = 1 / 3  # of all offspring; the others take a differential step
_SBX_POWER = 1 / 16  # a distribution index of 15
_MUTATION_POWER = 1 / 21  # and one of 20
_FAR = 0.05  # the share of mutations that go anywhere in the range
_NEIGHBOURLY = 0.5  # the share of offspring whose parents are chosen to be close to each other
_MATES = 4  # how many are drawn, to take the closest
_DIRECTED = 0.7  # the share of the leaders' offspring that take a directed step
_random = random.random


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

    def mutant(self, code: float) -> float:
        """Return another choice, or a number that is more likely near than far."""
        draw = _uniform()
        if not self.ordered:
            return (code + 1 + draw * self.up // 1) % (self.up + 1)
        if _uniform() < _FAR:
            return self.code(draw)
        size = 1 - draw**_MUTATION_POWER
        sign = 1.0 if _uniform() < 0.5 else -1.0
        mutant = self.code(self.position(code) + sign * size)
        if mutant == code and self.step:
            return self.nearest(code + sign * self.step / self.divisor)
        return mutant


class Decoder:
    """Turns codes into a design's values, and into its fingerprint.

    `choices` has the values of each choice, and `labels` a lasting number for each of those.
    """

    def __init__(
        self,
        names: list[str],
        integers: list[str],
        choices: dict[str, tuple[Any, ...]],
        labels: dict[str, list[float]],
    ) -> None:
        self._names, self._blank = names, dict.fromkeys(names)
        self._integers, self._choices = integers, list(choices.items())
        self._pack = struct.Struct(f"<{len(names)}d").pack
        self._by_name = sorted(range(len(names)), key=names.__getitem__)
        self._labels = [(k, labels[name]) for k, name in enumerate(sorted(names)) if name in labels]

    def fill(self, design: dict[str, Any], codes: Codes) -> None:
        """Give a dict the values that the codes stand for."""
        values: dict[str, Any] = self._blank.copy()
        for i in range(len(codes)):
            values[self._names[i]] = codes[i]
        for name in self._integers:
            values[name] = int(values[name])
        for name, choices in self._choices:
            values[name] = choices[int(values[name])]
        design.update(values)

    def fingerprint(self, codes: Codes) -> str:
        """Return 96 bits that stand for a design, whatever the bounds and the order of things."""
        numbers = [codes[i] for i in self._by_name]
        for place, labels in self._labels:
            numbers[place] = labels[int(numbers[place])]
        return self.digest(numbers)

    def digest(self, numbers: list[float]) -> str:
        """Hash a design's numbers and labels, in the order of their names."""
        return blake2s(self._pack(*numbers)).hexdigest()[:24]


class Operators:
    """Makes the codes of offspring from those of parents."""

    def __init__(self, genes: list[Gene]) -> None:
        self._genes = genes
        self._free = [i for i, gene in enumerate(genes) if gene.low != gene.up]

    def children(self, parents: list[Codes], count: int) -> list[Codes]:
        return [self.child(_any_of(parents), parents) for _ in range(count)]

    def child_of_leaders(self, leaders: list[Codes]) -> Codes:
        """Improve on designs that are sorted by one objective, best first.

        One of the best mostly takes a step in the direction from a worse design to a better one.
        Such steps can follow the edge where several limits meet.
        """
        base = leaders[_below((len(leaders) + 3) // 4)]
        if len(leaders) < 2 or _uniform() >= _DIRECTED:
            return self.child(base, leaders)
        better, worse = _below(len(leaders)), _below(len(leaders) - 1)
        better, worse = (better, worse + 1) if better <= worse else (worse, better)
        child, length = list(base), 0.35 * 4.0 ** _uniform()
        self._add_difference(child, leaders[better], leaders[worse], 1.0, length)
        self._mutate(child, 0.3)
        return tuple(child)

    def child(self, base: Codes, mates: list[Codes]) -> Codes:
        """Cross `base` with one or two of `mates`, and mutate the result."""
        draws = _MATES if _uniform() < _NEIGHBOURLY else 1
        mate = self._closest(base, mates, draws, base)
        child = list(base)
        draw = _uniform()
        if draw < _SBX_SHARE:
            self._cross(child, mate)
            self._mutate(child, 1.0)
        else:
            # Most genes at once can follow a narrow valley; a few can improve one part alone.
            share = 0.9 if draw < (1 + _SBX_SHARE) / 2 else 0.2
            third = self._closest(base, mates, draws, mate)
            self._add_difference(child, mate, third, share, 0.5)
            self._mutate(child, 0.5)
        return tuple(child)

    def mutated(self, codes: Codes) -> Codes:
        child = list(codes)
        self._mutate(child, 1.5)
        return tuple(child)

    def _closest(self, base: Codes, mates: list[Codes], draws: int, taken: Codes) -> Codes:
        closest, least = base, -1.0
        for _ in range(draws):
            mate = _any_of(mates)
            if mate is not base and mate is not taken:
                distance = self._distance(base, mate) if draws > 1 else 0.0
                if least < 0 or distance < least:
                    closest, least = mate, distance
        return closest

    def _distance(self, first: Codes, second: Codes) -> float:
        total = 0.0
        for i in range(len(first)):
            gene, one, other = self._genes[i], first[i], second[i]
            if one != other:
                total += abs(gene.position(one) - gene.position(other)) if gene.ordered else 0.5
        return total

    def _cross(self, child: list[float], mate: Codes) -> None:
        """Simulated binary crossover (Deb and Agrawal, 1995), on half of the genes."""
        for i in range(len(child)):
            gene, own, other = self._genes[i], child[i], mate[i]
            if own == other or _uniform() < 0.5:
                continue
            if not gene.ordered:
                child[i] = mate[i]
                continue
            draw = _uniform()
            spread = (2 * draw if draw < 0.5 else 0.5 / (1 - draw)) ** _SBX_POWER
            if _uniform() < 0.5:
                spread = -spread
            own, other = gene.position(own), gene.position(other)
            child[i] = gene.code((own + other + spread * (own - other)) / 2)

    def _add_difference(
        self, child: list[float], plus: Codes, minus: Codes, share: float, length: float
    ) -> None:
        """The step of differential evolution (Storn and Price, 1997), on a share of the genes."""
        certain = self._free[_below(len(self._free))] if self._free else -1
        for i in range(len(child)):
            gene, one, other = self._genes[i], plus[i], minus[i]
            if one == other or (i != certain and _uniform() >= share):
                continue
            if gene.ordered:
                difference = gene.position(one) - gene.position(other)
                child[i] = gene.code(gene.position(child[i]) + length * difference)
            elif _uniform() < 0.5:
                child[i] = plus[i]

    def _mutate(self, child: list[float], expected: float) -> None:
        """Mutate `expected` genes on average, drawing the gaps between them and not each gene."""
        place = log(1 - _uniform()) / -expected
        while place < 1 and self._free:
            i = self._free[int(place * len(self._free))]
            gene = self._genes[i]
            child[i] = gene.mutant(child[i])
            place -= log(1 - _uniform()) / expected


def _uniform() -> float:
    return _random()


def _below(count: int) -> int:
    return int(_uniform() * count)


def _any_of(parents: list[Codes]) -> Codes:
    return parents[_below(len(parents))]
