"""`model=True`: several offspring are bred, and the one that a model rates best is evaluated."""

from __future__ import annotations

import contextlib
import itertools
import math
import random
import reprlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from deap_enlu._arrays import Array
from deap_enlu.fitness import read, to_float
from deap_enlu.fitness.constraints import listed
from deap_enlu.genomes.assignment import is_constrained
from deap_enlu.model import Result, Surrogate
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.optimizer import Optimizer, Trial
from deap_enlu.run.variations.base import Select, Variation

_LEAST_SHARE = 0.1  # of the offspring, for the model and for chance alike, so that both are judged
_FADING = 0.98  # of the record of successes, with each result
_PRIOR = 4  # trials' worth of belief
_SHARPNESS = 4
_CANDIDATES = 30
_MOST_PENDING = 100
_STATE_VERSION = 2


class _Record:
    """How often offspring have lately joined the first front, with the model and without it.

    The model's share of the offspring follows that, so one that predicts badly loses its say.
    """

    def __init__(self) -> None:
        self.counts = [(0.0, 0.0), (0.0, 0.0)]  # successes and trials, without and with the model

    def add(self, screened: bool | None, success: bool) -> None:
        if screened is not None:
            self.counts = [(wins * _FADING, trials * _FADING) for wins, trials in self.counts]
            wins, trials = self.counts[screened]
            self.counts[screened] = wins + success, trials + 1

    def share(self) -> float:
        (wins, trials), (own_wins, own_trials) = self.counts
        rate = (wins + own_wins + 1) / (trials + own_trials + 2)
        # Until there is evidence, the model is taken to be better than chance.
        by_chance = (wins + _PRIOR * rate / 2) / (trials + _PRIOR)
        by_model = (own_wins + _PRIOR * rate) / (own_trials + _PRIOR)
        share = 1 / (1 + (by_chance / by_model) ** _SHARPNESS)
        return min(max(share, _LEAST_SHARE), 1 - _LEAST_SHARE)


class Learner(Listener):
    """Teaches a `Surrogate` a run's results. A subclass says what they are in numbers.

    A model that was saved under other `settings` is learnt anew from the members. It retires
    after `horizon` evaluations.
    """

    def __init__(
        self, optimizer: Optimizer, settings: Any = None, horizon: float = math.inf
    ) -> None:
        self._horizon = horizon
        self._optimizer, self._tag = optimizer, (_STATE_VERSION, settings)
        self.surrogate = Surrogate()
        self.out: dict[int, Array] = {}  # the inputs of the trials that have no result yet
        self._record = _Record()
        self._screened: bool | None = None  # the offspring that is being made
        self._knows_members = False

    def inputs(self, individual: Any) -> Array:
        raise NotImplementedError

    def result(self, individual: Any) -> Result | None:
        """Return None for an individual that the model is not to learn from."""
        raise NotImplementedError

    def is_active(self) -> bool:
        return self._optimizer.finished_count < self._horizon

    def is_ready(self) -> bool:
        return self._optimizer.finished_count < self._horizon and self.surrogate.ready

    def has_a_say(self, draw: Callable[[], float]) -> bool:
        """Draw whether the model chooses the next offspring."""
        if not self.is_ready():
            return False
        self._screened = draw() < self._record.share()
        return self._screened

    def pending(self) -> list[Array]:
        """Return the inputs of the latest trials without a result. All would take too long."""
        return list(itertools.islice(reversed(self.out.values()), _MOST_PENDING))[::-1]

    def asked(self, trial: Trial) -> None:
        if not self.is_active():
            return
        self.out[trial.number] = inputs = self.inputs(trial.individual)
        # A checkpoint does not keep the individual of a failure, so its inputs go with the trial.
        trial.origin, self._screened = (self._screened, inputs.tobytes()), None

    def told(self, trial: Trial, left: int | None) -> None:
        self.out.pop(trial.number, None)
        if self._knows_members and self.is_active():
            self._learn([trial.individual])
            if trial.origin is not None:
                success = left != trial.number and not trial.individual.fitness.rank
                self._record.add(trial.origin[0], success)

    def failed(self, trial: Trial) -> None:
        self.out.pop(trial.number, None)
        if self._knows_members and trial.origin is not None:
            screened, inputs = trial.origin
            self.surrogate.learn([Result(np.frombuffer(inputs))])
            self._record.add(screened, False)

    def failures_undone(self) -> None:
        self.surrogate.forget_failures()

    def changed(self) -> None:
        if not self._knows_members:
            self._learn_anew(self._optimizer.archive)
        for number, trial in self._optimizer.pending.items():
            self.out[number] = inputs = self.inputs(trial.individual)
            trial.origin = trial.origin and (trial.origin[0], inputs.tobytes())

    def rebuilt(self, results: dict[int, Any], outdated: list[Any]) -> None:
        self._learn_anew(results.values())

    def get_state(self) -> dict[str, Any]:
        return {"model": (self._tag, (self.surrogate.get_state(), self._record.counts))}

    def set_state(self, saved: dict[str, Any]) -> None:
        tag, state = saved.get("model", (None, None))
        if tag == self._tag:
            self.surrogate.set_state(state[0])
            self._record.counts = state[1]
            self._knows_members = True

    def _learn_anew(self, individuals: Iterable[Any]) -> None:
        self.surrogate, self._knows_members = Surrogate(), True
        self._learn(individuals if self.is_active() else ())

    def _learn(self, individuals: Iterable[Any]) -> None:
        self.surrogate.learn(filter(None, map(self.result, individuals)))


class Screen(Learner, Variation):
    """Wraps an optimizer's variation, for genomes that are a fixed number of numbers."""

    def __init__(self, optimizer: Optimizer, first: Sequence[Any]) -> None:
        super().__init__(optimizer)
        self._inner = optimizer.variation
        self._length = len(_numbers(first[0], None))
        genes = np.array([_numbers(individual, self._length) for individual in first])
        genes = np.where(np.isfinite(genes), genes, 0.0)  # the model leaves such genomes out
        # The bounds are hidden in the operators, so the first population gives the scales.
        self._starts, spans = genes.min(axis=0), np.ptp(genes, axis=0)
        self._spans = np.where(spans > 0, spans, np.where(self._starts, abs(self._starts), 1.0))

    def offspring(self, select: Select) -> Any:
        if not self.has_a_say(random.random):
            return self._inner.offspring(select)
        children = [self._inner.offspring(select) for _ in range(_CANDIDATES)]
        candidates = np.array([_numbers(child, self._length) for child in children])
        candidates = (candidates - self._starts) / self._spans
        for index in self.surrogate.rank(candidates, self.pending()):
            if self.surrogate.is_new(candidates[index], self.pending()):
                return children[index]
        return children[0]

    def mutate(self, offspring: Any) -> Any:
        return self._inner.mutate(offspring)

    def inputs(self, individual: Any) -> Array:
        return (_numbers(individual, self._length) - self._starts) / self._spans

    def result(self, individual: Any) -> Result:
        fitness, inputs = individual.fitness, self.inputs(individual)
        if not len(fitness.wvalues):  # infeasible, and left without values
            return Result(inputs)
        pairs = zip(fitness.wvalues, read(individual).shape, strict=True)
        costs = [-to_float(gain) for gain, counts in pairs if counts]
        return Result(inputs, costs, _excesses(individual))

    def get_state(self) -> dict[str, Any]:
        return super().get_state() | {"gene scales": (self._starts.tolist(), self._spans.tolist())}

    def set_state(self, saved: dict[str, Any]) -> None:
        if "gene scales" in saved:
            self._starts, self._spans = map(np.array, saved["gene scales"])
        super().set_state(saved)


def _excesses(individual: Any) -> list[float]:
    parts = individual.fitness.constraint_violation if is_constrained(individual) else None
    return list(map(to_float, listed(parts)))


def _numbers(individual: Any, length: int | None) -> Array:
    genes = None
    if isinstance(individual, Sequence | np.ndarray):
        with contextlib.suppress(ValueError):  # rows of several lengths
            genes = np.asarray(individual).ravel()
    if genes is None or genes.dtype.kind not in "biuf" or not genes.size:
        raise TypeError(
            "model=True needs genomes that are lists or arrays of numbers, "
            f"not {reprlib.repr(individual)}"
        )
    if length is not None and len(genes) != length:
        raise ValueError(
            f"model=True needs genomes of one length, but there are {length} genes in one "
            f"and {len(genes)} in another"
        )
    return genes.astype(float)
