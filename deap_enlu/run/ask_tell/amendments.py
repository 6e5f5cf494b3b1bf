"""Correcting and withdrawing results."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from deap_enlu.run.ask_tell.recent_results import RecentResults
from deap_enlu.run.core import Run
from deap_enlu.run.genomes import fingerprint_or_none
from deap_enlu.run.optimizer import Trial


class Amendments:
    """Changes a result, and then has the members chosen anew from all results."""

    def __init__(self, run: Run, recent: RecentResults) -> None:
        self._run, self._optimizer, self._recent = run, run.optimizer, recent

    def trial_of_copy(self, individual: Any) -> int:
        names = self._optimizer.gene_names
        wanted = fingerprint_or_none(individual, names)
        found = [
            number
            for number, each in self._finished()[0].items()
            if each is not None and wanted and fingerprint_or_none(each, names) == wanted
        ]
        if len(found) > 1:
            raise ValueError(f"the trials {found} all have these genes: give one by its number")
        if not found:
            raise ValueError("no trial of this run has this individual, or these genes")
        return found[0]

    def correct(self, number: int, assign: Callable[[Any], Any]) -> None:
        """`assign(individual)` gives the individual its fitness, and returns the values."""
        trial, individuals, void = self._find(number)
        individual = trial.individual
        if individual is None:
            raise ValueError(
                f"the individual of trial {number} cannot be restored from its record: "
                "submit the design, and tell its result"
            )
        states = [getattr(each, "__dict__", {}) for each in (individual, individual.fitness)]
        before = [state.copy() for state in states]

        def restore() -> None:
            for state, old in zip(states, before, strict=True):
                state.clear()
                state.update(old)

        try:
            violation = getattr(individual.fitness, "constraint_violation", None)
            self._optimizer.assigner.forget(individual)
            if violation is not None:
                individual.fitness.constraint_violation = violation
            trial.values = assign(individual)
        except BaseException:
            restore()
            raise
        self._rebuild(trial, individuals, void - {number}, restore)

    def withdraw(self, number: int) -> None:
        trial, individuals, void = self._find(number)
        if number not in void:
            trial.error = "withdrawn"
            self._rebuild(trial, individuals, void | {number}, lambda: None)

    def _find(self, number: int) -> tuple[Trial, dict[int, Any], set[int]]:
        if number in self._optimizer.pending:
            raise ValueError(f"trial {number} is pending, and has no result yet: use tell or fail")
        individuals, void = self._finished()
        if number not in individuals:
            if self._run.checkpoint is None and 0 <= number < self._optimizer.next_trial:
                raise ValueError(
                    f"trial {number} is no longer remembered; a run with a checkpoint keeps all"
                )
            raise ValueError(f"this run has no result with the trial number {number}")
        return Trial(number, 0, None, individuals[number]), individuals, void

    def _finished(self) -> tuple[dict[int, Any], set[int]]:
        """The individual of each finished trial, and the trials that have no valid result."""
        individuals, void = self._run.finished()
        return individuals | self._recent.individuals(), void | self._recent.invalid

    def _rebuild(
        self, trial: Trial, individuals: dict[int, Any], void: set[int], restore: Callable[[], None]
    ) -> None:
        results = {n: each for n, each in individuals.items() if each is not None and n not in void}
        self._optimizer.rebuild(results, restore)
        self._optimizer.announce("amended", trial)
        self._optimizer.announce("rebuilt", results, [trial.individual])
        self._optimizer.announce("changed")
