"""Finding designs that `repair` accepts, and that have not been tried."""

from __future__ import annotations

import math
import random
from collections.abc import Container

from deap_enlu.problem.design import Design
from deap_enlu.problem.designs import Designs
from deap_enlu.problem.repair import Repair
from deap_enlu.space.definition import Definition
from deap_enlu.space.gene import Codes
from deap_enlu.space.space import Place

_MOST_DRAWS = 100_000  # in search of a design that `repair` accepts
_FEW_DRAWS = 30  # before the designs of a finite space are gone through in order


class Untried:
    def __init__(self, problem: Definition, designs: Designs, generator: random.Random) -> None:
        self._space, self._designs, self._generator = problem.space, designs, generator
        self._fingerprint = problem.space.decoder.fingerprint
        self.repair = None if problem.repair is None else Repair(problem, designs)
        self.can_try_all = self.repair is None or problem.space.size <= _MOST_DRAWS
        self.most_draws = int(min(_MOST_DRAWS, 20 * problem.space.size))
        self.tried: Container[str] = ()  # fingerprints
        self.look_again()

    def look_again(self) -> None:
        """Forget how much of a finite space, in the order of `following`, has been tried."""
        lows = tuple([gene.low for gene in self._space.genes])
        self._next: Codes | None = None if math.isinf(self._space.size) else lows

    def design(self, codes: Codes) -> Design | None:
        """Return the design of some codes, unless `repair` refuses it or it has been tried."""
        if self.repair is None:
            fingerprint = self._fingerprint(codes)
            return None if fingerprint in self.tried else self._designs.of_codes(codes, fingerprint)
        place = self.repaired(codes)
        return None if place is None else self._designs.at(place)

    def repaired(self, codes: Codes) -> Place | None:
        assert self.repair is not None
        place = self.repair(codes)
        return None if place is None or place.fingerprint in self.tried else place

    def sample(self, count: int) -> list[Design]:
        """Return a spread sample. It is smaller if new designs are hard to find."""
        found: dict[str, Design] = {}
        for _ in range(math.ceil((self.most_draws if self.repair else 1) / count) if count else 0):
            for codes in self._space.sample(count, self._generator):
                if (design := self.design(codes)) is not None:
                    design.drawn = codes
                    found.setdefault(design.fingerprint, design)
            if len(found) >= count:
                break
        return list(found.values())[:count]

    def any(self) -> Design | None:
        """Return a random design, or None if none can be found."""
        for _ in range(_FEW_DRAWS if self.can_try_all else _MOST_DRAWS):
            if (design := self.design(self._space.sample(1, self._generator)[0])) is not None:
                return design
        while self.can_try_all and self._next is not None:
            if (design := self.design(self._next)) is not None:
                return design
            self._next = self._space.following(self._next)
        return None
