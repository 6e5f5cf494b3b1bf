# cython: cpow=True
"""Crossover and mutation for the codes of variables of mixed kinds.

A number is varied on a scale from 0 to 1, and clipped to its bounds, so that it can land on a
bound, where the best designs often lie.
"""

from __future__ import annotations

import random
from math import log
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from deap_enlu.space.gene import Codes, Gene

_SBX_SHARE = 1 / 3  # of all offspring; the others take a differential step
_SBX_POWER = 1 / 16  # a distribution index of 15
_MUTATION_POWER = 1 / 21  # and one of 20
_SHORTEST_CHANGE = 0.002  # as a share of the range
_ANYWHERE = 0.5  # the share of changes of one variable that ignore its value
_FAR = 0.05  # the share of mutations that go anywhere in the range
_NEIGHBOURLY = 0.5  # the share of offspring whose parents are chosen to be close to each other
_MATES = 4  # how many are drawn, to take the closest
_DIRECTED = 0.7  # the share of the leaders' offspring that take a directed step


class Operators:
    """Makes the codes of offspring from those of parents."""

    def __init__(self, genes: list[Gene], generator: random.Random) -> None:
        self._genes, self._random = genes, generator.random
        self._free = [i for i, gene in enumerate(genes) if gene.low != gene.up]
        self._numbers = [i for i in self._free if genes[i].ordered]
        self.numbers = len(self._numbers)  # of the variables that are free and have an order

    def children(self, parents: list[Codes], count: int) -> list[Codes]:
        return [self.child(self._any_of(parents), parents) for _ in range(count)]

    def child_of_leaders(self, leaders: list[Codes]) -> Codes:
        """Improve on designs that are sorted by one objective, best first.

        One of the best mostly takes a step in the direction from a worse design to a better one.
        Such steps can follow the edge where several limits meet.
        """
        base = leaders[self._below((len(leaders) + 3) // 4)]
        if len(leaders) < 2 or self._uniform() >= _DIRECTED:
            return self.child(base, leaders)
        better, worse = self._below(len(leaders)), self._below(len(leaders) - 1)
        better, worse = (better, worse + 1) if better <= worse else (worse, better)
        child, length = list(base), 0.35 * 4.0 ** self._uniform()
        self._add_difference(child, leaders[better], leaders[worse], 1.0, length)
        self._mutate(child, 0.3)
        return tuple(child)

    def child(self, base: Codes, mates: list[Codes]) -> Codes:
        """Cross `base` with one or two of `mates`, and mutate the result."""
        draws = _MATES if self._uniform() < _NEIGHBOURLY else 1
        mate = self._closest(base, mates, draws, base)
        child = list(base)
        draw = self._uniform()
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

    def positions(self, codes: Codes) -> list[float]:
        """Return where each of the free numbers lies, from 0 to 1."""
        found = []
        for i in self._numbers:
            gene = self._genes[i]
            found.append(gene.position(codes[i]))
        return found

    def moved(self, base: Codes, positions: list[float]) -> Codes:
        """Return a design with the choices of `base`, and with its free numbers at `positions`."""
        child = list(base)
        for k in range(self.numbers):
            i = self._numbers[k]
            gene = self._genes[i]
            child[i] = gene.code(positions[k])
        return tuple(child)

    def with_one_change(self, codes: Codes) -> Codes:
        """Change one variable. A number goes anywhere, or takes a step of any magnitude."""
        if not self._free:
            return codes
        child, i = list(codes), self._free[self._below(len(self._free))]
        gene = self._genes[i]
        if gene.ordered and self._uniform() < _ANYWHERE:
            child[i] = gene.code(self._uniform())
        elif gene.ordered:
            size = _SHORTEST_CHANGE ** self._uniform()
            child[i] = gene.code(
                gene.position(codes[i]) + (size if self._uniform() < 0.5 else -size)
            )
        if child[i] == codes[i]:
            child[i] = self._mutant(gene, codes[i])
        return tuple(child)

    def anywhere(self, count: int) -> list[Codes]:
        """Return random designs. A number lies on each of its bounds in a tenth of them."""
        found = []
        for _ in range(count):
            codes = []
            for gene in self._genes:
                draw = self._uniform()
                codes.append(gene.code(1.25 * draw - 0.125 if gene.ordered else draw))
            found.append(tuple(codes))
        return found

    def mutated(self, codes: Codes) -> Codes:
        child = list(codes)
        self._mutate(child, 1.5)
        return tuple(child)

    def _closest(self, base: Codes, mates: list[Codes], draws: int, taken: Codes) -> Codes:
        closest, least = base, -1.0
        for _ in range(draws):
            mate = self._any_of(mates)
            if mate != base and mate != taken:  # not by identity, which a resume changes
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
            if own == other or self._uniform() < 0.5:
                continue
            if not gene.ordered:
                child[i] = mate[i]
                continue
            draw = self._uniform()
            spread = (2 * draw if draw < 0.5 else 0.5 / (1 - draw)) ** _SBX_POWER
            if self._uniform() < 0.5:
                spread = -spread
            own, other = gene.position(own), gene.position(other)
            child[i] = gene.code((own + other + spread * (own - other)) / 2)

    def _add_difference(
        self, child: list[float], plus: Codes, minus: Codes, share: float, length: float
    ) -> None:
        """The step of differential evolution (Storn and Price, 1997), on a share of the genes."""
        certain = self._free[self._below(len(self._free))] if self._free else -1
        for i in range(len(child)):
            gene, one, other = self._genes[i], plus[i], minus[i]
            if one == other or (i != certain and self._uniform() >= share):
                continue
            if gene.ordered:
                difference = gene.position(one) - gene.position(other)
                child[i] = gene.code(gene.position(child[i]) + length * difference)
            elif self._uniform() < 0.5:
                child[i] = plus[i]

    def _mutate(self, child: list[float], expected: float) -> None:
        """Mutate `expected` genes on average, drawing the gaps between them and not each gene."""
        place = log(1 - self._uniform()) / -expected
        while place < 1 and self._free:
            i = self._free[int(place * len(self._free))]
            gene = self._genes[i]
            child[i] = self._mutant(gene, child[i])
            place -= log(1 - self._uniform()) / expected

    def _mutant(self, gene: Gene, code: float) -> float:
        """Return another choice, or a number that is more likely near than far."""
        draw = self._uniform()
        if not gene.ordered:
            return (code + 1 + draw * gene.up // 1) % (gene.up + 1)
        if self._uniform() < _FAR:
            return gene.code(draw)
        size = 1 - draw**_MUTATION_POWER
        sign = 1.0 if self._uniform() < 0.5 else -1.0
        mutant = gene.code(gene.position(code) + sign * size)
        if mutant == code and gene.step:
            return gene.nearest(code + sign * gene.step / gene.divisor)
        return mutant

    def _any_of(self, parents: list[Codes]) -> Codes:
        return parents[self._below(len(parents))]

    def _below(self, count: int) -> int:
        return int(self._uniform() * count)

    def _uniform(self) -> float:
        return self._random()
