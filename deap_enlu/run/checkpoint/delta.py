"""What `load_run` shows of a run beside its evaluations: the members, their ranks, the logbook.

A snapshot has all of it, and each result is followed by what it changed. Members are known by their
trial numbers. To note the ranks after each result would take O(N), so the reader works them out
from the values. They are noted only if it could not, as with a fitness's own `dominates`.
"""

from __future__ import annotations

from typing import Any

from deap_enlu.fitness import read
from deap_enlu.fitness.reading import PARETO_RELATIONS, STANDARD_VALUES
from deap_enlu.run.checkpoint.records import encode
from deap_enlu.run.logbook import Log, whole_row
from deap_enlu.run.optimizer import Optimizer, Trial
from deap_enlu.run.plain_values import plain

_USUAL_CHANGE = b'{"left":%d,"joined":%d,"progress":[%d,%d,%d]}'


class PopulationDelta:
    """Describes the population and the logbook: whole, or as the change since the last time."""

    def __init__(self, optimizer: Optimizer, log: Log) -> None:
        self._optimizer, self._log = optimizer, log
        self._saved_rows = 0
        self._notes_ranks = False

    def whole(self) -> dict[str, Any]:
        members = list(self._optimizer.archive)
        self._notes_ranks = not all(map(_is_ranked_by_values, members))
        return {
            "ranks": self._ranks(),
            "pareto": all(type(each.fitness).dominates in PARETO_RELATIONS for each in members),
            "header": plain(self._log.book.header),
            "rows": self._rows(0),
            "progress": self._progress(),
        }

    def mark_saved(self) -> None:
        self._saved_rows = len(self._log.book)

    def change(self, trial: Trial, left: int | None) -> bytes:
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
        if len(change) == 3 and "joined" in change and left is not None:  # as `encode`, but faster
            return _USUAL_CHANGE % (left, trial.number, *change["progress"])
        return encode(change)

    def end(self, reason: str) -> dict[str, Any]:
        """Describe the end of a run, which may have added a row to the logbook."""
        header = plain(self._log.book.header)
        return {"ended": reason, "header": header, "rows": self._rows(self._saved_rows)}

    def _ranks(self) -> list[tuple[int, int]]:
        return [(number, each.fitness.rank) for number, each in self._optimizer.members().items()]

    def _rows(self, start: int) -> list[dict[str, Any]]:
        rows = (whole_row(self._log.book, index) for index in range(start, len(self._log.book)))
        return [{name: plain(value) for name, value in row.items()} for row in rows]

    def _progress(self) -> tuple[int, int, int]:
        optimizer = self._optimizer
        return len(optimizer.waiting), optimizer.offspring_count, len(optimizer.pending)


def _is_ranked_by_values(individual: Any) -> bool:
    kind = type(individual.fitness)
    if kind.values not in STANDARD_VALUES or kind.dominates not in PARETO_RELATIONS:
        return False
    return set(map(type, individual.fitness.wvalues)) == {float} or read(individual).fits_engine
