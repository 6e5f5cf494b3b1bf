"""The `SteadyState` that `Problem.start` returns."""

from __future__ import annotations

import math
import os
from typing import TYPE_CHECKING, Any

from deap_enlu.problem.campaign import Campaign, Entry
from deap_enlu.problem.run import ProblemRun
from deap_enlu.problem.sheet import Sheet, own_heading
from deap_enlu.results.table import as_frame
from deap_enlu.run import SteadyState, arguments

if TYPE_CHECKING:
    import pandas


class ProblemSteadyState(SteadyState):
    """Takes a plain dict wherever a `SteadyState` takes a copy of an individual."""

    def __init__(self, run: ProblemRun, checkpoint: str | os.PathLike[str] | None) -> None:
        self._problem, self._designs = run.problem, run.designs
        run.assigner.relocate = run.designs.relocate
        self._open(run, checkpoint, None, "check")
        for entry in run.answers:
            self._enter_row(entry)

    def tell(self, individual: Any, values: Any, *, seconds: float | None = None) -> None:  # type: ignore[override]
        self._trials.answer(individual, values, None, None, seconds)

    def correct(self, trial: Any, values: Any) -> None:  # type: ignore[override]
        super().correct(trial, values)

    def ask_frame(self, n: int) -> pandas.DataFrame:
        """Ask until `n` designs are pending, and return all the pending ones as a table.

        It has the column `trial`, the variables, and an empty column for each output. So a second
        call makes no more work. It has fewer rows if no new design is left. This needs pandas.
        """
        arguments.check_count("n", n, 0)
        as_frame({})  # without pandas, nothing is to be asked for
        names, outputs = self._problem.space.names, self._problem.goals.outputs
        with self._trials.lock:
            while len(self._optimizer.pending) < n and self.ask() is not None:
                pass
            trials = list(self._optimizer.pending.values())
            genes = [self._designs.parts(trial.individual)[0] for trial in trials]
        columns = {own_heading("trial", [*names, *outputs]): [trial.number for trial in trials]}
        columns |= {name: [each.get(name) for each in genes] for name in names}
        return as_frame(columns | {name: [math.nan] * len(trials) for name in outputs})

    def tell_frame(self, table: pandas.DataFrame) -> None:
        """Take back a table like that of `ask_frame`: all its rows, or none if one is refused.

        | a row with | means |
        |---|---|
        | all its outputs | a result. The variables' cells say what was really made. |
        | no outputs | that the design is still pending |
        | a text in the column `error` | that it has failed |
        | no `trial` | an experiment of your own |
        | what is on record already | nothing, so a table may be told twice |

        Other columns become extras. Headings may differ in letter case and in outer spaces, and
        empty rows are passed over. A number may be a text such as `" 3,5"`, `True` may be `"TRUE"`,
        and a choice of `None` an empty cell.

        Raises `ValueError` for any other cell, with its row and column, and for a row that differs
        from its record. `correct` changes a record.
        """
        sheet = Sheet.of_frame(self._problem, table, has_trials=True)
        with self._trials.lock:
            for entry in self._trials.exclusively(self._new_in, sheet):
                self._enter_row(entry)

    def _new_in(self, sheet: Sheet) -> list[Entry]:
        assert self._run.recorder is not None
        pending = {number: trial.individual for number, trial in self._optimizer.pending.items()}
        return Campaign(self._problem, self._run.recorder.ledger(), pending).new_in_sheet(sheet)

    def _enter_row(self, entry: Entry) -> None:
        line, number = entry.line, entry.trial
        trial = self._optimizer.pending[self.submit(entry.place) if number is None else number]
        design, moved = trial.individual, entry.place.genes != trial.individual.plain_genes
        self._designs.move(design, entry.place)
        design.extras = design.extras | line.extras
        if number is None:
            trial.handed_out = None  # nothing is known of how long it took
        if line.error is not None:
            self.fail(design, line.error, seconds=line.seconds)
        elif line.outputs:
            self.tell(design, line.outputs, seconds=line.seconds)
        elif moved or line.extras:
            self._trials.exclusively(self._optimizer.hold, trial)
