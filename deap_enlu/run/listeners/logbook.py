"""The listener that keeps a run's logbook, and asks `stop` after each row."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from deap import tools

from deap_enlu.genomes.assignment import is_feasible
from deap_enlu.records.summary import add_row
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.optimizer import Optimizer, Trial

Stop = Callable[[list[Any], tools.Logbook], Any]


class Log(Listener):
    """Adds a row for the first population, then one for each population's worth of offspring."""

    per_generation = True

    def __init__(
        self, optimizer: Optimizer, stats: Any, stop: Stop | None, constrained: bool
    ) -> None:
        self._optimizer, self._stats, self._stop = optimizer, stats, stop
        self._constrained = constrained
        self.stopped = False
        # The evaluations and the failures that no row has counted yet.
        self._first_counts, self._later_counts = [0, 0], [0, 0]
        self._offspring_seen = 0
        self._adopt(tools.Logbook())

    @property
    def uncounted(self) -> int:
        self._count_offspring()
        return self._first_counts[0] + self._later_counts[0]

    def told(self, trial: Trial, left: int | None) -> None:
        if trial.position is not None:
            self._first_counts[0] += 1
            self.changed()
        elif self._optimizer.offspring_count % self._optimizer.size == 0:
            self.add_row()

    def failed(self, trial: Trial) -> None:
        (self._later_counts if trial.position is None else self._first_counts)[1] += 1
        self.told(trial, None)

    def changed(self) -> None:
        if not self._optimizer.waiting:
            self._add_first_row()

    def rebuilt(self, results: dict[int, Any], outdated: list[Any]) -> None:
        vars(self.book).pop("converged", None)  # the front that `Converged` compares with

    def add_row(self) -> None:
        """Add a row for the evaluations since the last one, if there are any."""
        self._add_first_row()  # a slow one of the first population must not hold up the logbook
        if self.uncounted and len(self._optimizer.archive):
            self._add_row(self.uncounted, self._first_counts[1] + self._later_counts[1])
            self._first_counts, self._later_counts = [0, 0], [0, 0]
            self._ask_stop()

    def reconsider_stop(self) -> None:
        """Ask a resumed run's `stop`, if the run had stopped or has just had a row."""
        due = self.stopped or (self.book and not self.uncounted)
        self.stopped = False
        if due:
            self._ask_stop()

    def undo_failures(self, rows: int, positions: Iterable[int | None]) -> None:
        """Uncount the failures of these positions. The first came when there were so many rows."""
        while len(self.book) > rows:
            row = _pop_row(self.book)
            counts = self._later_counts if self.book else self._first_counts
            counts[0] += row["nevals"]
            counts[1] += row["failures"]
        for position in positions:
            first = position is not None and self._first_counts[1]
            counts = self._first_counts if first else self._later_counts
            counts[0] -= position is not None  # the optimizer has uncounted an offspring
            counts[1] -= 1

    def get_state(self) -> dict[str, Any]:
        self._count_offspring()
        counts = self._first_counts, self._later_counts
        return {"counts": counts, "logbook": self.book, "stopped": self.stopped}

    def set_state(self, saved: dict[str, Any]) -> None:
        self._first_counts, self._later_counts = saved["counts"]
        self.stopped, self._offspring_seen = saved["stopped"], saved["offspring"]
        self._adopt(saved["logbook"])

    def _count_offspring(self) -> None:
        self._later_counts[0] += self._optimizer.offspring_count - self._offspring_seen
        self._offspring_seen = self._optimizer.offspring_count

    def _adopt(self, book: tools.Logbook) -> None:
        self.book = book
        book.buffindex = 0  # a verbose run prints the header and the earlier rows again
        fields = list(getattr(self._stats, "fields", ()))
        if self._constrained and "feasible" not in fields:
            fields.insert(0, "feasible")
        book.header = ["gen", "nevals", "failures", *fields]

    def _ask_stop(self) -> None:
        if self._stop is not None and not self.stopped:
            self.stopped = bool(self._stop(list(self._optimizer.archive), self.book))

    def _add_first_row(self) -> None:
        if not self.book and len(self._optimizer.archive):
            self._add_row(*self._first_counts)
            self._first_counts = [0, 0]
            self._ask_stop()

    def _add_row(self, evaluations: int, failures: int) -> None:
        members = list(self._optimizer.archive)
        row = {"gen": len(self.book), "nevals": evaluations, "failures": failures}
        if self._constrained:
            members = list(filter(is_feasible, members))
            row["feasible"] = len(members)
        figures = {}
        if self._stats and members:
            figures = self._stats.compile(members)
        elif isinstance(self._stats, tools.MultiStatistics):
            for name, chapter in self._stats.items():  # or DEAP takes the columns from this row
                self.book.chapters[name].header = sorted([*row, *chapter.fields])
        if "feasible" in figures:  # the caller's own count
            row.pop("feasible", None)
        add_row(self.book, dict(**row, **figures))


def _pop_row(book: tools.Logbook) -> dict[str, Any]:
    for chapter in filter(None, book.chapters.values()):
        _pop_row(chapter)
    return book.pop(len(book) - 1)
