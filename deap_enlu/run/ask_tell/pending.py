"""The calls of a `SteadyState` that hand trials out and take them back.

This is compiled where possible, so that `ask` and `tell` cost little more than `eaSteadyState`.
"""

from __future__ import annotations

import math
import numbers
import threading
from collections.abc import Callable
from time import perf_counter
from typing import TYPE_CHECKING, Any

from deap_enlu.errors import EvaluationError
from deap_enlu.genomes.assignment import is_constrained
from deap_enlu.genomes.genes import attributes

if TYPE_CHECKING:
    from deap_enlu.run.ask_tell.labels import Labels
    from deap_enlu.run.optimizer import Trial
    from deap_enlu.run.run import Run


class PendingTrials:
    """Does one call at a time. Between calls, and after the last, the caller owns `random`."""

    def __init__(self, run: Run, labels: Labels | None, repair: Callable[[], None]) -> None:
        self._repair, self._interrupted = repair, False
        self._run, self._optimizer, self._labels = run, run.optimizer, labels
        self._streams, self._checkpoint = run.streams, run.checkpoint
        self.lock = threading.RLock()
        self._acquire, self._release = self.lock.acquire, self.lock.release
        self.closed = self.busy = False
        self._index()

    def exclusively(self, action: Callable[..., Any], *arguments: Any) -> Any:
        self._enter()
        try:
            return action(*arguments)
        except KeyboardInterrupt:
            self._interrupted = True
            raise
        finally:
            self._leave()

    def ask(self) -> Any:
        self._enter()
        try:
            self.save_labels(None)
            trial = self._optimizer.ask()
            if trial is None:
                return self._explain_no_trial()
            self._hold(trial)
            return trial.individual
        except KeyboardInterrupt:
            self._interrupted = True
            raise
        finally:
            self._leave()

    def answer(self, given: Any, values: Any, violation: Any, error: Any, seconds: Any) -> None:
        """Tell the values, or else the error."""
        self._enter()
        try:
            if seconds is not None:
                if not isinstance(seconds, numbers.Real) or not 0 <= float(seconds) < math.inf:
                    raise ValueError(
                        f"seconds must be a number that is not negative, not {seconds!r}"
                    )
                seconds = float(seconds)
            trial = self._by_id.get(id(given)) or self._identify(given)
            self.save_labels(trial, error is not None)
            if seconds is None and trial.handed_out:
                seconds = perf_counter() - trial.handed_out
            trial.seconds, trial.error = seconds, error
            self._finish(trial, values, violation)
        except KeyboardInterrupt:
            self._interrupted = True
            raise
        finally:
            self._leave()

    def submit(self, design: Any) -> int:
        if id(design) in self._by_id:
            raise ValueError(f"the individual is pending as trial {self._by_id[id(design)].number}")
        self.save_labels(None)
        trial = self._optimizer.new_trial(self._run.individual_of(design), None)
        trial.inherited = None  # it has no parent
        self._hold(trial)
        return trial.number

    def find(self, individual: Any) -> Trial | None:
        """Return the pending trial of this very individual."""
        return self._by_id.get(id(individual))

    def find_copy(self, copy: Any) -> Trial | None:
        """Return the oldest pending trial with these genes."""
        genomes = self._optimizer.genomes
        wanted = genomes.fingerprint_of_copy(copy)
        for trial in self._by_id.values():
            trial.fingerprint = trial.fingerprint or genomes.fingerprint_or_none(trial.individual)
            if wanted is not None and trial.fingerprint == wanted:
                return trial
        return None

    def save_labels(self, finishing: Trial | None, fails: bool = False) -> None:
        """Save the pending trials' labels. Skip one whose result is about to store them."""
        if self._labels is not None:
            for trial in self._labels.unsaved(finishing is not None):
                if trial is not finishing or fails:
                    self._labels.try_to_save(trial)

    def assign(self, individual: Any, values: Any, violation: Any) -> Any:
        if violation is not None:
            if not is_constrained(individual):
                raise ValueError("constraint_violation needs a base.ConstrainedFitness")
            one = isinstance(violation, numbers.Real)
            individual.fitness.constraint_violation = [violation] if one else violation
        return self._optimizer.assigner.assign(individual, values)

    def _enter(self) -> None:
        self._acquire()
        try:
            if self.busy:
                raise RuntimeError(
                    "a SteadyState cannot be changed from inside one of its own calls"
                )
            if self.closed:
                raise RuntimeError("this SteadyState is closed")
            if self._checkpoint is not None and not self._checkpoint.in_sync:
                raise RuntimeError(
                    "an error interrupted this SteadyState. Its checkpoint has every result: "
                    "close it, and make a new one"
                )
        except BaseException:
            self._release()
            raise
        self.busy = True
        try:
            self._streams.to_breeding()
            if self._interrupted:
                self._index()
                self._repair()
                self._interrupted = False
        except BaseException:
            self._leave()
            raise

    def _leave(self) -> None:
        self.busy = False
        try:
            self._streams.to_evaluation()
        finally:
            self._release()

    def _index(self) -> None:
        self._by_id = {id(trial.individual): trial for trial in self._optimizer.pending.values()}

    def _hold(self, trial: Trial) -> None:
        self._optimizer.hold(trial)
        self._by_id[id(trial.individual)] = trial
        trial.handed_out = perf_counter()

    def _finish(self, trial: Trial, values: Any, violation: Any) -> None:
        optimizer, individual = self._optimizer, trial.individual
        state = getattr(individual.fitness, "__dict__", {})
        before = state.copy()
        try:
            if trial.error is None:
                trial.values = self.assign(individual, values, violation)
                optimizer.tell(trial)
            else:
                optimizer.assigner.forget(individual)
                optimizer.fail(trial)
        except KeyboardInterrupt:
            if trial.number not in optimizer.pending:
                optimizer.announce("interrupted", trial)
            raise
        finally:
            if trial.number in optimizer.pending:  # refused, so leave the fitness as it was
                state.pop("wvalues", None)
                state.update(before)
            else:
                del self._by_id[id(individual)]

    def _identify(self, given: Any) -> Trial:
        """Find a pending trial by its number, or by a copy, whose attributes it then gets."""
        if isinstance(given, numbers.Real) and not hasattr(given, "fitness"):
            number = trial_number(given)
            if number in self._optimizer.pending:
                return self._optimizer.pending[number]
            if number < self._optimizer.next_trial:
                raise ValueError(f"trial {number} is not pending; `correct` changes a result")
            raise ValueError(f"trial {number} has not been asked for")
        trial = self.find_copy(given)
        if trial is None:
            raise ValueError(
                "the individual is not pending: it was never asked for, has been told already, "
                "or is a copy with other genes. A trial's number needs no matching genes"
            )
        if hasattr(given, "fitness"):
            vars(trial.individual.fitness).update(vars(given.fitness))
            for name, value in attributes(given).items():
                setattr(trial.individual, name, value)
        return trial

    def _explain_no_trial(self) -> None:
        if len(self._optimizer.archive) or (self._run.problem and self._optimizer.pending):
            self._run.say_exhausted()
        elif self._optimizer.pending:
            raise RuntimeError(
                "there are no parents yet: tell a result of the first population before asking "
                f"for offspring ({len(self._optimizer.pending)} are pending)"
            )
        else:
            self._run.undo_failures(0)
            if not self._optimizer.waiting:
                raise RuntimeError("every result was withdrawn, so `submit` a design")
            raise EvaluationError("every evaluation of the first population failed")


def trial_number(given: Any) -> int:
    """Return a trial number as an int. A spreadsheet may have made it a float."""
    if isinstance(given, bool) or not isinstance(given, numbers.Real) or given % 1 != 0:
        raise TypeError(f"a trial is a whole number, not {given!r}")
    return int(given)  # type: ignore[call-overload]
