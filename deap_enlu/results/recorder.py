"""`Recorder`: the rows of a run that has no checkpoint to keep them."""

from __future__ import annotations

import dataclasses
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


class Recorder(Listener):
    """Keeps in memory the same rows as a checkpoint of a `Problem` would have.

    A design never changes once it has its result, so its row is made only when it is needed.
    """

    def __init__(self) -> None:
        self._finished: list[tuple[int, Any, Any, float | None]] = []
        self._errors: dict[int, str] = {}  # as text, since an exception keeps its frames alive
        self._causes: dict[int, str] = {}

    def finishing(self, trial: Trial) -> None:
        if (error := trial.error) is not None:
            cause = error if isinstance(error, str) else describe(error)
            text = error if isinstance(error, str) else "".join(traceback.format_exception(error))
            self._errors[len(self._finished)] = text.rstrip()
            self._causes[len(self._finished)] = records.cut(cause.strip().partition("\n")[0], 160)
        self._finished.append((trial.number, trial.individual, trial.values, trial.seconds))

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
            causes=self._causes,
            problem=problem,
        )

        def with_rows() -> RunRecords:
            rows = list(map(self._row, range(len(self._finished))))
            by_trial = {row["trial"]: row for row in rows}
            members = [by_trial[trial] | {"rank": rank} for trial, rank in ranks.items()]
            return dataclasses.replace(without_rows, population=members, evaluations=rows)

        return RunResult(with_rows)

    def _row(self, number: int) -> Row:
        trial, design, values, seconds = self._finished[number]
        failed = number in self._errors
        return {
            "number": number,
            "trial": trial,
            "genes": records.plain(design),
            "values": None if failed else records.plain(values or design.fitness.values),
            "violation": None if failed else 0.0,  # `Findings` measures it against the limits
            "error": self._errors.get(number),
            "seconds": seconds,
            "extras": {} if failed else records.extras(design, None),
            "replaced": [],
        }
