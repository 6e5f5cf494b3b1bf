"""`Recorder`: the rows of a run that has no checkpoint to keep them."""

from __future__ import annotations

import dataclasses
import traceback
from typing import Any

from deap_enlu.results.limits import Row
from deap_enlu.results.result import RunResult
from deap_enlu.run import plain_values
from deap_enlu.run.core import Run
from deap_enlu.run.errors import cause_of
from deap_enlu.run.listener import Listener
from deap_enlu.run.optimizer import Trial
from deap_enlu.run.run_records import RunRecords

# The trial, the genes, the values, the extras, the seconds, the error and the violation.
_Entry = tuple[int, dict[str, Any], Any, dict[str, Any], float | None, str | None, float | None]


class Recorder(Listener):
    """Keeps in memory the same rows as a checkpoint of a `Problem` would have.

    A row is made only when it is needed. Until then it is a tuple of plain parts, which the garbage
    collector does not have to walk, as it would a design.
    """

    def __init__(self) -> None:
        self._entries: list[_Entry] = []
        self._causes: dict[int, str] = {}
        self._replaced: dict[int, tuple[_Entry, ...]] = {}

    def finishing(self, trial: Trial) -> None:
        self._entries.append(self._entry(len(self._entries), trial, trial.seconds))

    def amended(self, trial: Trial) -> None:
        number = next(i for i, entry in enumerate(self._entries) if entry[0] == trial.number)
        former = self._entries[number]
        self._replaced[number] = (*self._replaced.get(number, ()), former)
        self._causes.pop(number, None)
        self._entries[number] = self._entry(number, trial, former[4])

    def _entry(self, number: int, trial: Trial, seconds: float | None) -> _Entry:
        design, error = trial.individual, trial.error
        if error is None:
            values = tuple(trial.values or design.fitness.values)
            extras, breaches = (
                plain_values.extras(design, None),
                design.fitness.constraint_violation,
            )
            violation = float(sum(breaches)) if breaches else 0.0
            return trial.number, dict(design), values, extras, seconds, None, violation
        self._causes[number] = cause_of(error)
        text = error if isinstance(error, str) else "".join(traceback.format_exception(error))
        return trial.number, dict(design), None, {}, seconds, text.rstrip(), None

    def result(
        self, run: Run, problem: dict[str, Any], *, ended: str, nevals: int | None = None
    ) -> RunResult:
        optimizer = run.optimizer
        ranks = {trial: member.fitness.rank for trial, member in optimizer.members().items()}
        without_rows = RunRecords(
            population=[],
            evaluations=[],
            given=[],
            logbook=run.log.book,
            weights=[-1.0] * len(problem["minimize"]) + [1.0] * len(problem["maximize"]),
            size=optimizer.size,
            nevals=nevals,
            unrecorded=0,
            ended=ended,
            live=False,
            waiting=len(optimizer.waiting),
            offspring=optimizer.offspring_count,
            pending=len(optimizer.pending),
            causes=dict(self._causes),
            problem=problem,
        )

        entries, replaced = list(self._entries), dict(self._replaced)  # the run may go on

        def with_rows() -> RunRecords:
            rows = [_row(i, entry, replaced.get(i, ())) for i, entry in enumerate(entries)]
            by_trial = {row["trial"]: row for row in rows}
            members = [by_trial[trial] | {"rank": rank} for trial, rank in ranks.items()]
            return dataclasses.replace(without_rows, population=members, evaluations=rows)

        return RunResult(with_rows)


def _row(number: int, entry: _Entry, replaced: tuple[_Entry, ...] = ()) -> Row:
    trial, design, values, extras, seconds, error, violation = entry
    former = [_row(number, each) for each in replaced]
    return {
        "number": number,
        "trial": trial,
        "genes": plain_values.plain(design),
        "values": None if values is None else plain_values.plain(values),
        "violation": violation,
        "error": error,
        "seconds": seconds,
        "extras": extras,
        "replaced": [{key: row[key] for key in ("values", "violation", "error")} for row in former],
    }
