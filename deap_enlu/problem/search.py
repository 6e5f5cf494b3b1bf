"""How a `Problem` finds its next design."""

from __future__ import annotations

import bisect
import math
from collections.abc import Container
from typing import Any

from deap_enlu.problem.design import Design
from deap_enlu.problem.designs import Designs
from deap_enlu.problem.generators import OwnStreams
from deap_enlu.problem.learner import DesignLearner
from deap_enlu.problem.operators import Operators
from deap_enlu.problem.repair import Repair
from deap_enlu.run.variations.base import Select, Variation
from deap_enlu.space.definition import Definition
from deap_enlu.space.gene import Codes

_LEADERS = 16  # for each objective
_END_SHARE = 0.2  # of the offspring, which are bred from leaders to extend an end of the front
_PARENTS = 6  # that are drawn for one offspring, to choose its mates from
_MOST_CANDIDATES, _FEWEST_CANDIDATES = 64, 16  # for the model to choose from
_WORK = 1800  # the candidates times the work of each, which bounds the time that they take
_WORK_OF_OBJECTIVE = 5  # where that of a variable is 1
_SCREENED_PARENTS = 20
_SCREENED_END_SHARE = 0.15
MOST_DRAWS = 100_000  # in search of a design that `repair` accepts
_MOST_MUTATIONS = 30  # of a design that has been tried, before any other will do


class Leaders:
    """For each objective, the feasible designs that are best in it, best first."""

    def __init__(self, objectives: int) -> None:
        self._keys: list[list[tuple[float, ...]]] = [[] for _ in range(objectives)]
        self.codes: list[list[Codes]] = [[] for _ in range(objectives)]
        self._least = [-math.inf] * objectives  # weighted value that it takes to join

    def add(self, design: Design) -> None:
        if design.fitness.constraint_violation:
            return
        gains = design.fitness.wvalues
        for end, least in enumerate(self._least):
            if gains[end] >= least:
                key = tuple([-gain for gain in gains[end:] + gains[:end]])  # the others break ties
                keys, codes = self._keys[end], self.codes[end]
                place = bisect.bisect_left(keys, key)
                keys.insert(place, key)
                codes.insert(place, design.codes)
                if len(keys) > _LEADERS:
                    del keys[-1], codes[-1]
                    self._least[end] = -keys[-1][0]

    def get_state(self) -> Any:
        return self._keys, self.codes, self._least

    def set_state(self, saved: Any) -> None:
        self._keys, self.codes, self._least = saved


class Search(Variation):
    """Breeds designs that have not been tried, and lets the model, if any, choose among them."""

    def __init__(self, problem: Definition, designs: Designs, streams: OwnStreams) -> None:
        self._space, self._decoder, self._designs = problem.space, problem.space.decoder, designs
        self.repair = None if problem.repair is None else Repair(problem, designs)
        self.can_try_all = self.repair is None or problem.space.size <= MOST_DRAWS
        self._generator, self._drawing = streams.generator, streams.drawing
        self._operators = Operators(problem.space.genes, streams.generator)
        objectives = len(problem.goals.objectives)
        affordable = _WORK // (len(problem.space.genes) + _WORK_OF_OBJECTIVE * objectives)
        self._candidates = min(max(affordable, _FEWEST_CANDIDATES), _MOST_CANDIDATES)
        self.leaders = Leaders(objectives)
        self.tried: Container[str] = ()  # fingerprints
        self.learner: DesignLearner | None = None
        self.start_over()

    def start_over(self) -> None:
        """Forget how much of a finite space, in the order of `following`, has been tried."""
        lows = tuple([gene.low for gene in self._space.genes])
        self._untried: Codes | None = None if math.isinf(self._space.size) else lows

    def sample(self, count: int) -> list[Design]:
        """Return a spread sample of new designs. It is smaller if they are hard to find."""
        found: dict[str, Design] = {}
        most = min(MOST_DRAWS, 20 * self._space.size) if self.repair else 1
        for _ in range(math.ceil(most / count) if count > 0 else 0):
            for codes in self._space.sample(count, self._generator):
                if (design := self._new_design(codes)) is not None:
                    design.drawn = codes
                    found.setdefault(design.fingerprint, design)
            if len(found) >= count:
                break
        return list(found.values())[:count]

    def offspring(self, select: Select) -> Design | None:
        if self.learner is not None and self.learner.has_a_say(self._generator.random):
            design = self._screened(select, self.learner)
            if design is not None:
                return design
        codes = self._child(select)
        for attempt in range(_MOST_MUTATIONS):
            if (design := self._new_design(codes)) is not None:
                return design
            redrawn = self.repair is not None and attempt % 2  # mutants of a refused one drift away
            codes = self._child(select) if redrawn else self._operators.mutated(codes)
        return self.without_parents()

    def without_parents(self) -> Design | None:
        """Return a random design that has not been tried, or None if none can be found."""
        for _ in range(_MOST_MUTATIONS if self.can_try_all else MOST_DRAWS):
            if (design := self._new_design(self._space.sample(1, self._generator)[0])) is not None:
                return design
        while self.can_try_all and self._untried is not None:
            if (design := self._new_design(self._untried)) is not None:
                return design
            self._untried = self._space.following(self._untried)
        return None

    def _child(self, select: Select) -> Codes:
        if (end := self._draw_end(_END_SHARE)) is not None:
            return self._operators.child_of_leaders(self.leaders.codes[end])
        parents = [parent.codes for parent in self._drawing(select, _PARENTS)]
        return self._operators.child(parents[0], parents)

    def _new_design(self, codes: Codes) -> Design | None:
        """Return the design of some codes, unless `repair` refuses it or it has been tried."""
        if self.repair is None:
            fingerprint = self._decoder.fingerprint(codes)
            return None if fingerprint in self.tried else self._designs.of_codes(codes, fingerprint)
        place = self.repair(codes)
        return None if place is None or place.fingerprint in self.tried else self._designs.at(place)

    def _draw_end(self, share: float) -> int | None:
        """Return an objective to improve on its own, with that probability."""
        draw = self._generator.random()
        if draw < share and self.leaders.codes[0]:
            return int(draw / share * len(self.leaders.codes))
        return None

    def _screened(self, select: Select, learner: DesignLearner) -> Design | None:
        operators, end = self._operators, self._draw_end(_SCREENED_END_SHARE)
        if end is None:
            parents = [parent.codes for parent in self._drawing(select, _SCREENED_PARENTS)]
            candidates = operators.children(parents, self._candidates)
        else:
            leaders = self.leaders.codes[end]
            candidates = [operators.child_of_leaders(leaders) for _ in range(self._candidates)]
        places, coordinates = [], learner.coordinates
        if self.repair is not None:
            places = [
                p for p in map(self.repair, candidates) if p and p.fingerprint not in self.tried
            ]
            whole = len(self._space.names)
            candidates = [
                p.codes if len(p.genes) == whole else coordinates.exact_codes(p.genes)
                for p in places
            ]
        if candidates:
            for index in learner.surrogate.rank(
                coordinates.table(candidates), learner.pending(), end
            ):
                design = (
                    self._designs.at(places[index])
                    if places
                    else self._new_design(candidates[index])
                )
                if design is not None:
                    return design
        return None
