"""Correcting and withdrawing results, and finding the trial of an individual."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from deap_enlu.records.record import COMPLETE, WITHDRAWN
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.optimizer import Trial
from deap_enlu.run.run import valid

if TYPE_CHECKING:
    from deap_enlu.run.run import Run

KEPT_WHOLE = 100  # of those that have left, the latest are the caller's own objects


class Amendments(Listener):
    """Changes a result, and then has the members chosen anew from all results.

    It holds the members and the latest others, so that the caller can refer to them by identity.
    """

    def __init__(self, run: Run) -> None:
        self._run, self._optimizer = run, run.optimizer
        self._live, self._gone = run.optimizer.members(), deque[int]()
        self._most = max(KEPT_WHOLE, run.optimizer.size)

    def told(self, trial: Trial, left: int | None) -> None:
        self._live[trial.number] = trial.individual
        if left is not None:
            self._gone.append(left)
            if len(self._gone) > self._most:
                self._live.pop(self._gone.popleft(), None)

    def failed(self, trial: Trial) -> None:
        self.told(trial, trial.number)

    def rebuilt(self, results: dict[int, Any], outdated: list[Any]) -> None:
        members = self._optimizer.members()
        self._gone = deque([number for number in self._live if number not in members])
        self._live.update(members)
        while len(self._gone) > self._most:
            del self._live[self._gone.popleft()]

    def forget(self, individual: Any) -> None:
        """Leave to its record the former trial of an individual that has been submitted again."""
        self._live.pop(self.trial_of(individual), None)  # type: ignore[arg-type]

    def trial_of(self, individual: Any) -> int | None:
        """Return the number of the finished trial that has this very individual."""
        return next((n for n, each in reversed(self._live.items()) if each is individual), None)

    def trial_of_copy(self, copy: Any) -> int:
        genomes = self._run.genomes
        wanted = genomes.fingerprint_of_copy(copy)
        found = {
            number: each
            for number, (_, each) in self._run.finished(self._live).items()
            if each is not None and wanted and genomes.fingerprint_or_none(each) == wanted
        }
        if len(found) > 1 and hasattr(copy, "fitness"):
            alike = {n: each for n, each in found.items() if genomes.is_as_recorded(copy, each)}
            found = alike if len(alike) == 1 else found
        if len(found) > 1:
            raise ValueError(f"the trials {[*found]} all have these genes: give one by its number")
        if not found:
            raise ValueError("no trial of this run has this individual, or these genes")
        return next(iter(found))

    def correct(self, number: int, assign: Callable[[Any], Any]) -> None:
        """`assign(individual)` gives the individual its fitness, and returns the values."""
        finished = self._finished(number)
        record, individual = finished[number]
        if individual is None:
            raise ValueError(
                f"the individual of trial {number} cannot be restored from its record: "
                "submit the design, and tell its result"
            )
        states = [getattr(each, "__dict__", {}) for each in (individual, individual.fitness)]
        before = [state.copy() for state in states]
        trial, archive = Trial(number, 0, None, individual), self._optimizer.archive
        finished[number] = record._replace(state=COMPLETE), individual
        try:
            violation = getattr(individual.fitness, "constraint_violation", None)
            self._optimizer.assigner.forget(individual)
            if violation is not None:
                individual.fitness.constraint_violation = violation
            trial.values = assign(individual)
            self._run.rebuild(valid(finished), trial)
        except BaseException:
            if self._optimizer.archive is archive:  # the correction has not taken effect
                for state, old in zip(states, before, strict=True):
                    state.clear()
                    state.update(old)
            raise
        self._optimizer.announce("changed")

    def withdraw(self, number: int) -> None:
        finished = self._finished(number)
        record, individual = finished.pop(number)
        if record.state == COMPLETE:
            trial = Trial(number, 0, None, individual)
            trial.error = WITHDRAWN
            self._run.rebuild(valid(finished), trial)
            self._optimizer.announce("changed")

    def repair(self) -> None:
        """Bring the members and the listeners in line with the records, after an interrupt."""
        self._optimizer.queue_waiting()
        self._run.rebuild(self._run.results(self._live))
        self._optimizer.announce("changed")

    def _finished(self, number: int) -> dict[int, Any]:
        if number in self._optimizer.pending:
            raise ValueError(f"trial {number} is pending, and has no result yet: use tell or fail")
        if number in (finished := self._run.finished(self._live)):
            return finished
        if self._run.checkpoint is None and 0 <= number < self._optimizer.next_trial:
            raise ValueError(
                f"trial {number} is no longer remembered; a run with a checkpoint keeps all"
            )
        raise ValueError(f"this run has no result with the trial number {number}")
