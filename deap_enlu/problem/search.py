"""How a `Problem` finds its next design.

Nothing here depends on `nevals`. So a longer run begins as a shorter one does, and is never worse.
"""

from __future__ import annotations

import math
from typing import Any

from deap_enlu.problem.design import Design
from deap_enlu.problem.designs import Designs
from deap_enlu.problem.generation import Generation
from deap_enlu.problem.generators import OwnStreams
from deap_enlu.problem.learner import DesignLearner
from deap_enlu.problem.shares import Shares
from deap_enlu.problem.untried import Untried
from deap_enlu.problem.variations.base import CodeVariation, Context
from deap_enlu.problem.variations.crossover import Crossover
from deap_enlu.problem.variations.ends import Ends
from deap_enlu.problem.variations.exploration import FIRST, Exploration
from deap_enlu.problem.variations.local import Local
from deap_enlu.problem.variations.one_change import OneChange
from deap_enlu.problem.variations.strategy import Strategy
from deap_enlu.problem.variations.unlimited import Unlimited
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.optimizer import Optimizer, Trial
from deap_enlu.run.variations.base import Select, Variation
from deap_enlu.space.definition import Definition

VARIATIONS = [Crossover, Exploration, Ends, OneChange, Unlimited, Local, Strategy]
_EXPLORATION = 1  # its index

_MOST_CANDIDATES, _FEWEST_CANDIDATES = 64, 16  # for the model to choose from
_WORK = 1800  # the candidates times the work of each, which bounds the time that they take
_WORK_OF_OBJECTIVE = 5  # where that of a variable is 1
_MOST_MUTATIONS = 30  # of a design that has been tried, before any other will do
_REVIEWS = 20  # results from one review of the shares to the next
_GROWTH, _MOST_MEMBERS = 1.5, 500  # the first is a multiple of the root of the results


def size_after(results: int) -> int:
    """Return the population's size. A small one converges sooner, and a large one more closely."""
    return min(10 * max(math.ceil(_GROWTH / 10 * math.sqrt(results)), 1), _MOST_MEMBERS)


class Search(Variation, Listener):
    """Draws a variation, and lets the model, if any, choose among its untried offspring.

    A state that was saved under other `settings` is ignored, and `rebuilt` must follow.
    """

    optimizer: Optimizer
    learner: DesignLearner | None = None

    def __init__(
        self, problem: Definition, designs: Designs, streams: OwnStreams, settings: Any, grows: bool
    ) -> None:
        self._designs, self._settings, self._grows = designs, settings, grows
        self._uniform, self._context = streams.generator.random, Context(problem, streams)
        self.untried = Untried(problem, designs, streams.generator)
        self._variations = [kind(self._context) for kind in VARIATIONS if kind.suits(self._context)]
        self._learning = [
            (index, each.learn)
            for index, each in enumerate(self._variations)
            if type(each).learn is not CodeVariation.learn
        ]
        self._shares = Shares(self._variations)
        self._source: int | None = None  # the index of the variation that made the latest offspring
        self._due = 0  # results until the next generation
        work = len(problem.space.genes) + _WORK_OF_OBJECTIVE * len(problem.goals.objectives)
        self._candidates = min(max(_WORK // work, _FEWEST_CANDIDATES), _MOST_CANDIDATES)
        self.is_outdated = False

    def offspring(self, select: Select) -> Design | None:
        learner, source = self.learner, self._shares.draw(self._uniform())
        if learner is not None and learner.is_ready():
            source = _EXPLORATION if self._context.count < FIRST else source
            variation = self._variations[source]
            if source == _EXPLORATION or (
                variation.is_screened and learner.has_a_say(self._uniform)
            ):
                design = self._screened(select, variation, learner)
                if design is not None:
                    self._source = source
                    return design
        variation, self._source = self._variations[source], source
        codes = variation.offspring(select)
        for attempt in range(_MOST_MUTATIONS):
            if (design := self.untried.design(codes)) is not None:
                return design
            if self.untried.repair is not None and attempt % 2:  # or its mutants would drift away
                codes = variation.offspring(select)
            else:
                codes = self._context.operators.mutated(codes)
        return self.without_parents()

    def without_parents(self) -> Design | None:
        self._source = None
        return self.untried.any()

    def asked(self, trial: Trial) -> None:
        trial.source, self._source = self._source, None

    def told(self, trial: Trial, left: int | None) -> None:
        if self.is_outdated:
            return
        design, source, context = trial.individual, trial.source, self._context
        is_best = left != trial.number and not design.fitness.rank
        self._shares.add(source, context.generation.progress(design) if is_best else 0.0)
        context.count, self._due = context.count + 1, self._due - 1
        if self._due <= 0:
            self._next_generation()
        for index, learn in self._learning:
            learn(design, index == source)
        if context.count % _REVIEWS == 0:
            self._review()

    def failed(self, trial: Trial) -> None:
        if not self.is_outdated:
            self._shares.add(trial.source, 0.0)

    def failures_undone(self) -> None:
        self.untried.look_again()

    def rebuilt(self, results: dict[int, Any], outdated: list[Any]) -> None:
        self.is_outdated, self._context.count = False, len(results)
        self._next_generation()
        for variation in self._variations:
            variation.start_over()
        for design in results.values():
            for _, learn in self._learning:
                learn(design, False)
        self._review()

    def get_state(self) -> dict[str, Any]:
        states = [each.get_state() for each in self._variations]
        own = self._context.count, self._due, self._context.generation.members
        return {"search": (self._settings, own, self._shares.get_state(), states)}

    def set_state(self, saved: dict[str, Any]) -> None:
        self.is_outdated = not saved["search"] or saved["search"][0] != self._settings
        if not self.is_outdated:
            _, (self._context.count, self._due, members), shares, states = saved["search"]
            self._shares.set_state(shares)
            self._context.generation = Generation(members)
            for each, state in zip(self._variations, states, strict=True):
                each.set_state(state)

    def _next_generation(self) -> None:
        self._context.generation = Generation.of(list(self.optimizer.archive))
        self._due = len(self._context.generation.codes)

    def _review(self) -> None:
        optimizer, learner = self.optimizer, self.learner
        self._context.has_model = learner is not None and learner.is_active()
        self._shares.review(self._context.count)
        if self._grows:
            optimizer.resize(max(size_after(self._context.count), optimizer.size))

    def _screened(self, select: Select, variation: Any, learner: DesignLearner) -> Design | None:
        candidates, places = variation.candidates(select, self._candidates), []
        if self.untried.repair is not None:
            places = list(filter(None, map(self.untried.repaired, candidates)))
            candidates = [learner.exact_codes(each.genes, each.codes) for each in places]
            if not places:
                return None
        table, aim = learner.coordinates.table(candidates), (variation.end, variation.heeds_limits)
        for index in learner.surrogate.rank(table, learner.pending(), *aim, variation.optimism()):
            design = (
                self._designs.at(places[index])
                if places
                else self.untried.design(candidates[index])
            )
            if design is not None:
                return design
        return None
