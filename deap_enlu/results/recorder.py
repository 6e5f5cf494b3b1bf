"""`Recorder`: the rows of a run that has no checkpoint to keep them."""

from __future__ import annotations

import traceback
from typing import Any

from deap_enlu.results.limits import Row
from deap_enlu.results.result import RunResult
from deap_enlu.run.checkpoint import records
from deap_enlu.run.checkpoint.reader import RunRecords
from deap_enlu.run.core import Run
from deap_enlu.run.errors import describe
from deap_enlu.run.listener import Listener
from deap_enlu.run.optimizer import Trial

_PLAIN = frozenset([float, int, bool, str, type(None)])


class Recorder(Listener):
    """Keeps in memory the same rows as a checkpoint of a `Problem` would have."""

    def __init__(self) -> None:
        self._rows: list[Row] = []
        self._causes: dict[int, str] = {}

    def finishing(self, trial: Trial) -> None:
        design, error, number = trial.individual, trial.error, len(self._rows)
        row: Row = {
            "number": number,
            "trial": trial.number,
            "genes": dict(design) if _is_plain(design.values()) else records.plain(design),
            "values": None,
            "violation": None,
            "error": None,
            "seconds": trial.seconds,
            "extras": {},
            "replaced": [],
        }
        if error is None:
            values = trial.values or design.fitness.values
            row["values"] = list(values) if _is_plain(values) else records.plain(values)
            row["violation"] = 0.0  # the result measures it against the problem's limits
            row["extras"] = records.extras(design, None)
        else:
            cause = error if isinstance(error, str) else describe(error)
            self._causes[number] = records.cut(cause.strip().partition("\n")[0], 160)
            text = error if isinstance(error, str) else "".join(traceback.format_exception(error))
            row["error"] = text.rstrip()
        self._rows.append(row)

    def result(
        self, run: Run, problem: dict[str, Any], *, ended: str, nevals: int | None = None
    ) -> RunResult:
        optimizer, by_trial = run.optimizer, {row["trial"]: row for row in self._rows}
        members = optimizer.members().items()
        found = RunRecords(
            population=[by_trial[trial] | {"rank": each.fitness.rank} for trial, each in members],
            evaluations=self._rows,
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
            causes=self._causes,
            problem=problem,
        )
        return RunResult(found)


def _is_plain(values: Any) -> bool:
    return _PLAIN.issuperset(map(type, values))
