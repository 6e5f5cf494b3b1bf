"""The loop of `eaSteadyState`: ask for a trial, have it evaluated, and tell the result."""

from __future__ import annotations

import logging
import math
from collections import deque
from time import perf_counter
from typing import TYPE_CHECKING, Any

from deap_enlu.errors import EvaluationError, brief, describe
from deap_enlu.run.workers import Job, Workers

if TYPE_CHECKING:
    from deap_enlu.run.optimizer import Trial
    from deap_enlu.run.run import Run
    from deap_enlu.run.sigterm import SigtermHandler

_logger = logging.getLogger("deap_enlu")

# A run that skips failures stops when this share of its latest evaluations has failed.
_HOPELESS = 0.95
_WINDOW = 100
_SHORTEST_WINDOW = 10


class EvaluationLoop:
    """Goes on until a run has had `nevals` offspring, or has another reason to end."""

    def __init__(
        self, run: Run, nevals: int | None, deadline: float, on_error: str, sigterm: SigtermHandler
    ) -> None:
        optimizer = run.optimizer
        self._run, self._optimizer, self._log = run, optimizer, run.log
        self._deadline, self._sigterm, self._skips = deadline, sigterm, on_error == "skip"
        self._exhausted = False
        to_breed = math.inf if nevals is None else max(nevals - optimizer.offspring_count, 0)
        self.planned = len(optimizer.waiting) + to_breed
        self._to_breed = to_breed
        # What a `SteadyState` left pending in the checkpoint comes first.
        self._overdue: deque[Trial] = deque()
        for trial in optimizer.pending.values():
            if trial.position is not None or self._to_breed:
                self._overdue.append(trial)
                self._to_breed -= trial.position is None
        # Those that are tried again may fail through their own fault. That must not stop every
        # resumed run before it gets to an offspring.
        self._excused = run.failures.retried & optimizer.waiting.keys()
        self._window = min(max(self.planned - len(self._excused), _SHORTEST_WINDOW), _WINDOW)
        self._latest_failures: deque[int] = deque(maxlen=math.ceil(_HOPELESS * self._window))

    def run_serially(self, toolbox: Any) -> None:
        streams, timed = self._run.streams, self._run.recorder is not None
        while (trial := self._ask()) is not None:
            values = error = None
            streams.to_evaluation()
            start = perf_counter() if timed else 0.0
            try:
                values = toolbox.evaluate(trial.individual)
            except Exception as raised:
                error = raised
            if timed:
                trial.seconds = perf_counter() - start
            streams.to_breeding()
            self._tell(trial, values, error)

    def run_on(self, pool: Workers, shares_generators: bool) -> None:
        streams = self._run.streams
        pool.start(self.planned)
        while pool.in_flight or (self._has_work() and not self._exhausted and self._may_start()):
            while pool.has_room and not self._exhausted:
                streams.to_breeding()
                trial = self._ask()
                if shares_generators:  # an executor's threads may seed them at any moment
                    streams.to_evaluation()
                if trial is None:
                    break
                seed = (self._optimizer.seed + trial.serial) % 2**64
                pool.submit(Job(trial, trial.individual, seed))
            if (outcome := pool.collect()) is not None:
                outcome.job.key.seconds = outcome.seconds
                self._tell(outcome.job.key, outcome.values, outcome.error)
                self._exhausted = False  # there may be a new parent

    def conclude(self) -> str:
        """Return why the run has ended, and say so if that was for lack of new individuals."""
        if not self._has_work():
            return "finished"
        if self._exhausted:
            self._run.say_exhausted("the run ends early, as ")
            return "ended for lack of new individuals"
        return "ended by its stop" if self._log.stopped else "ended at its time limit"

    def _has_work(self) -> bool:
        return bool(self._overdue or self._optimizer.unasked or self._to_breed)

    def _may_start(self) -> bool:
        in_time = self._deadline == math.inf or perf_counter() < self._deadline
        return in_time and not self._log.stopped

    def _ask(self) -> Trial | None:
        if not self._may_start():
            return None
        if self._overdue:
            return self._overdue.popleft()
        if self._optimizer.unasked:
            return self._optimizer.ask()
        if not self._to_breed:
            return None
        trial = self._optimizer.ask()
        self._exhausted = trial is None
        self._to_breed -= trial is not None
        return trial

    def _tell(self, trial: Trial, values: Any, error: BaseException | None) -> None:
        if self._sigterm.received:  # `evaluate` caught the exception that the signal raised
            self._sigterm.check()
        if error is None:
            try:
                trial.values = self._optimizer.assigner.assign(trial.individual, values)
            except Exception as refusal:
                error = refusal
        if error is None:
            self._optimizer.tell(trial)
        else:
            self._fail(trial, error)

    def _fail(self, trial: Trial, cause: BaseException) -> None:
        """Count and log a failure, or raise if the run must stop."""
        optimizer, individual = self._optimizer, trial.individual
        optimizer.assigner.forget(individual)
        trial.error = cause
        what = f"the evaluation of {brief(individual)} failed: {describe(cause)}"
        if not self._skips:
            if self._run.recorder:
                self._run.recorder.record_uncounted(trial)
            raise EvaluationError(what, individual, cause)
        optimizer.fail(trial)
        _logger.warning("%s", what)
        span, reason = self._reason_to_stop(trial)
        if reason:
            self._run.undo_failures(span)
            message = f"the run stopped because {reason}; the last with {describe(cause)}"
            raise EvaluationError(message, individual, cause)

    def _reason_to_stop(self, failed: Trial) -> tuple[int, str]:
        """Return the number of trials that an outage spans, and the evidence for it if any."""
        optimizer, latest = self._optimizer, self._latest_failures
        if not len(optimizer.archive) and self._run.gives_up_without_members():
            return 0, "every evaluation of the first population failed"
        if failed.position not in self._excused:
            latest.append(optimizer.finished_count)
            span = optimizer.finished_count - latest[0] + 1
            if len(latest) == latest.maxlen and span <= self._window:
                return span, f"{len(latest)} of the last {span} evaluations failed"
        return 0, ""
