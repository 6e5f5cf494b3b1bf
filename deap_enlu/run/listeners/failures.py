"""Undoing failures whose cause is not the design, such as a licence that has run out."""

from __future__ import annotations

from collections import Counter, deque
from typing import Any, NamedTuple

from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.listeners.logbook import Log
from deap_enlu.run.optimizer import Optimizer, Trial

_MOST_KEPT = 1000  # failures of offspring, beside a whole first population


class FailedTrial(NamedTuple):
    """A failure, with what it takes to undo it."""

    order: int  # how many trials had finished before it
    rows: int  # of the logbook at that time
    position: int | None
    individual: Any  # only if it is of the first population
    fingerprint: str | None


class RecentFailures(Listener):
    """Remembers the latest failures. It must listen before the `Log` does."""

    def __init__(self, optimizer: Optimizer, log: Log) -> None:
        self._optimizer, self._log = optimizer, log
        self._failures: deque[FailedTrial] = deque(maxlen=optimizer.size + _MOST_KEPT)
        self.retried: set[int] = set()  # positions in the first population whose failure was undone
        self.undone: Counter[str | None] = Counter()  # by fingerprint

    def failed(self, trial: Trial) -> None:
        individual = None if trial.position is None else trial.individual
        place = self._optimizer.finished_count - 1, len(self._log.book), trial.position
        self._failures.append(FailedTrial(*place, individual, trial.fingerprint))

    def undo(self, span: int) -> list[str | None]:
        """Undo the failures among the last `span` trials, and any unbroken run before those.

        They no longer count towards `nevals`, and those of the first population wait again.
        Returns their fingerprints.
        """
        optimizer = self._optimizer
        start = optimizer.finished_count - span
        undone: list[FailedTrial] = []
        while self._failures and self._failures[-1].order >= start - 1:
            undone.insert(0, self._failures.pop())
            start = min(start, undone[0].order)
        for failure in undone:
            optimizer.uncount(failure.position, failure.individual)
            if failure.position is not None:
                self.retried.add(failure.position)
        optimizer.queue_waiting()
        if undone:
            self._log.undo_failures(undone[0].rows, [failure.position for failure in undone])
        self._failures.clear()
        fingerprints = [failure.fingerprint for failure in undone]
        self.undone.update(fingerprints)
        return fingerprints

    def forget(self) -> None:
        """Let the failures so far stand for good."""
        self._failures.clear()

    def get_state(self) -> dict[str, Any]:
        failures = list(map(tuple, self._failures))
        return {"setbacks": failures, "retried": sorted(self.retried), "undone": dict(self.undone)}

    def set_state(self, saved: dict[str, Any]) -> None:
        self._failures.extend(FailedTrial(*failure) for failure in saved["setbacks"])
        self.retried, self.undone = set(saved["retried"]), Counter(saved["undone"])
