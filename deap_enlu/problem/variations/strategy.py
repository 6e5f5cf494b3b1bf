"""An evolution strategy that follows one weighted sum of the objectives at a time.

CMA-ES adapts the length and the shape of its steps, so it can follow a narrow valley down to the
front. It learns from the designs as they were evaluated, in whatever order their results come. So
bounds, steps, `repair` and pending designs do not upset it.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_enlu._arrays import Array
from deap_enlu.model.cma import Cma
from deap_enlu.model.surrogate import one_quiet_thread
from deap_enlu.problem.design import Design
from deap_enlu.problem.generation import LARGEST, violation_of
from deap_enlu.problem.variations.base import CodeVariation, Context
from deap_enlu.run.variations.base import Select
from deap_enlu.space.gene import Codes

_MOST_NUMBERS = 200  # a step takes quadratic time
_NEIGHBOURS = 8  # the best members, whose distances set the first steps' length
_TOLERANCE = 2e-4  # of the front's range; once the sum improves less, other weights get their turn
_SHORTEST = 1e-9  # step
_GOLDEN = (5**0.5 - 1) / 2
_DEVIATION = 2**15 / 3**0.5  # of a random 16-bit integer


class Strategy(CodeVariation):
    # It gains little until it has adapted, so it could not earn its share.
    least_share, start, is_screened = 0.2, 1000, False

    @classmethod
    def suits(cls, context: Context) -> bool:
        return 1 < context.operators.numbers <= _MOST_NUMBERS

    def start_over(self) -> None:
        self._cma, self._turns = Cma(self._operators.numbers), 0
        self._base: Codes = ()  # the design that gives the offspring their choices
        self._weights: list[float] = []
        self._results: list[tuple[Any, ...]] = []  # of this generation
        self._history: list[float] = []  # a good sum of each generation of this turn

    def is_ready(self) -> bool:
        return bool(self._base)

    def offspring(self, select: Select) -> Codes:
        draws = np.frombuffer(self._generator.randbytes(2 * self._operators.numbers), "<i2")
        return self._operators.moved(self._base, self._cma.point(draws, _DEVIATION).tolist())

    def learn(self, design: Design, is_own: bool) -> None:
        if not self._base:
            if self._context.count >= self.start and self._context.generation.codes:
                self._begin_turn()
        elif is_own and not design.miss:
            self._results.append((design.codes, design.fitness.wvalues, violation_of(design)))
            if len(self._results) == self._cma.size:
                self._end_generation()

    def get_state(self) -> Any:
        own = self._turns, self._base, self._weights, self._results, self._history
        return own, self._base and self._cma.get_state()

    def set_state(self, saved: Any) -> None:
        self._turns, self._base, self._weights, self._results, self._history = saved[0]
        if self._base:
            self._cma.set_state(saved[1])

    def _end_generation(self) -> None:
        codes, gains, violations = zip(*self._results, strict=True)
        costs = -np.clip(gains, -LARGEST, LARGEST) @ self._weights
        order = np.lexsort((costs, violations))
        with one_quiet_thread():
            self._cma.update(self._positions(codes, order))
        self._results, good = [], order[len(order) // 4]
        self._history.append(float(costs[good]) + violations[good])
        window = 10 + 30 * self._operators.numbers // self._cma.size
        before, lately = self._history[:-window], self._history[-window:]
        stalls = before and not min(before) - min(lately) > _TOLERANCE
        if stalls or not _SHORTEST < self._cma.sigma < 1 / _SHORTEST:
            self._begin_turn()

    def _begin_turn(self) -> None:
        """Take the next weights, and start from the member that is best by them."""
        generation = self._context.generation
        spans = np.ptp(generation.front, axis=0)
        shares = _shares(self._turns, len(spans))
        self._weights = (shares / np.where(spans > 1 / LARGEST, spans, generation.spans)).tolist()
        order = np.lexsort((-generation.gains @ self._weights, generation.violations))
        points = self._positions(generation.codes, order[:_NEIGHBOURS])
        distance = np.sqrt(((points - points[0]) ** 2).sum(axis=1).mean())
        with one_quiet_thread():
            self._cma.restart(points[0], max(distance, 1e3 * _SHORTEST))
        self._turns, self._base, self._history = self._turns + 1, generation.codes[order[0]], []

    def _positions(self, codes: Any, order: Any) -> Array:
        return np.array([self._operators.positions(codes[i]) for i in order.tolist()])


def _shares(turn: int, objectives: int) -> Array:
    """Return weights that sum to one. The turns' are well spread, and often near an end."""
    cuts = (0.5 + turn * _GOLDEN ** (1 / np.arange(1, objectives))) % 1
    cuts = np.sort(np.sin(np.pi / 2 * cuts) ** 2) if turn else np.arange(1, objectives) / objectives
    return np.diff([0, *cuts, 1])
