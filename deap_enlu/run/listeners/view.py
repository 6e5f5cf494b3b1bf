"""What a result shows of a run beside its records: the members, their ranks, and the logbook.

A snapshot has all of it, and each result is followed by what it changed. Members are known by their
trial numbers. To note the ranks after each result would take O(N), so the reader works them out
from the values. They are noted only if it could not, as with a fitness's own `dominates`.
"""

from __future__ import annotations

from typing import Any

from deap import tools

from deap_enlu.fitness import read
from deap_enlu.fitness.reading import PARETO_RELATIONS, STANDARD_VALUES
from deap_enlu.genomes.plain_values import plain
from deap_enlu.run.listeners.logbook import Log
from deap_enlu.run.optimizer import Optimizer, Trial


class View:
    """Describes a run as `Summary.update` takes it: whole, or as the change since the last time."""

    def __init__(self, optimizer: Optimizer, log: Log) -> None:
        self._optimizer, self._log = optimizer, log
        self.nevals: int | None = None
        self.target: int | None = None  # a `Problem`'s own `nevals`
        self.unrecorded = self._saved_rows = 0
        self._notes_ranks = False

    def whole(self, ended: str | None) -> dict[str, Any]:
        members = list(self._optimizer.archive)
        self._notes_ranks = not all(map(_is_ranked_by_values, members))
        return self.end(ended, 0) | {
            "ranks": self._ranks(),
            "pareto": all(type(each.fitness).dominates in PARETO_RELATIONS for each in members),
            "progress": self._progress(),
            "size": self._optimizer.size,
            "nevals": self.nevals,
            "target": self.target,
            "unrecorded": self.unrecorded,
        }

    def mark_saved(self) -> None:
        self._saved_rows = len(self._log.book)

    def change(self, trial: Trial, left: int | None) -> dict[str, Any]:
        change: dict[str, Any] = {"left": left, "progress": self._progress()}
        if trial.error is None:
            self._notes_ranks = self._notes_ranks or not _is_ranked_by_values(trial.individual)
            if self._notes_ranks:
                change["ranks"] = self._ranks()
                change["pareto"] = type(trial.individual.fitness).dominates in PARETO_RELATIONS
            else:
                change["joined"] = trial.number
        if self._saved_rows < len(self._log.book):
            change["rows"] = self._rows(self._saved_rows)
            self.mark_saved()
        return change

    def end(self, reason: str | None, start: int | None = None) -> dict[str, Any]:
        """Describe the end of a run, which may have added a row to the logbook."""
        rows = self._rows(self._saved_rows if start is None else start)
        return {"ended": reason, "header": plain(self._log.book.header), "rows": rows}

    def _ranks(self) -> list[tuple[int, int]]:
        return [(number, each.fitness.rank) for number, each in self._optimizer.members().items()]

    def _rows(self, start: int) -> list[dict[str, Any]]:
        rows = (_whole_row(self._log.book, index) for index in range(start, len(self._log.book)))
        return [{name: plain(value) for name, value in row.items()} for row in rows]

    def _progress(self) -> tuple[int, int, int]:
        optimizer = self._optimizer
        return len(optimizer.waiting), optimizer.offspring_count, len(optimizer.pending)


def _whole_row(book: tools.Logbook, index: int) -> dict[str, Any]:
    chapters = {name: each for name, each in book.chapters.items() if len(each) == len(book)}
    return {**book[index], **{name: _whole_row(each, index) for name, each in chapters.items()}}


def _is_ranked_by_values(individual: Any) -> bool:
    kind = type(individual.fitness)
    if kind.values not in STANDARD_VALUES or kind.dominates not in PARETO_RELATIONS:
        return False
    return set(map(type, individual.fitness.wvalues)) == {float} or read(individual).fits_engine
