"""`RunResult`, and `load_run`, which reads one from a checkpoint."""

from __future__ import annotations

import html
import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from deap_enlu.records.file.reader import read_run, understanding
from deap_enlu.records.summary import Summary
from deap_enlu.results import pickles, report, table
from deap_enlu.results.findings import Findings

if TYPE_CHECKING:
    import pandas
    from deap import tools
    from matplotlib.figure import Figure

Weights = Mapping[str, float] | Sequence[float]


class RunResult:
    """What a run has found. `Problem.optimize` and `load_run` return one.

    Printing it gives a short report, which a notebook shows too. It can be pickled.

    `evaluations`, `population` and `front` are lists of rows. A row is a dict of plain values:

    | key | value |
    |---|---|
    | `trial` | the number that the design got when it was handed out |
    | `number` | the row's index in `evaluations` |
    | `genes` | as `evaluate` left them: a list, a dict, a set as a list, a tree as its text |
    | `values` | the objectives as a list, or `None` if there are none, as after a failure |
    | `violation` | the sum of the breaches, so 0.0 if it is feasible; `None` if it failed |
    | `extras` | the individual's other attributes, such as a `stress` that `evaluate` set |
    | `error` | the traceback of a failure, or `"withdrawn"`, or `None` |
    | `seconds` | how long the evaluation took, if that is known |
    | `replaced` | the row's earlier entries, if it was corrected or withdrawn |

    For a `Problem`, `genes` is a dict by variable, `values` are those of `minimize` and then
    `maximize`, and `extras` are the other outputs. `violation` is measured against the present
    limits and bounds, in the outputs' own units.

    A past result, or an individual that came with its fitness, has a negative `trial`, and no
    `number`. Fractions become floats, and other objects text or a dict. An extra of over 400
    characters is cut if it is text, and otherwise replaced by a note. A traceback keeps 200 lines,
    and the error output of a failed subprocess that has captured it.

    An offspring inherits its parent's attributes. So a toolbox's `evaluate` must set each extra on
    every path, to `None` where it does not apply. The run warns if one is set only at times.
    """

    def __init__(self, run: Summary) -> None:
        self._run = run

    @cached_property
    def _findings(self) -> Findings:
        return Findings(self._run)

    @cached_property
    def evaluations(self) -> list[dict[str, Any]]:
        """A row for each evaluation, failed ones too, in the order in which they ended."""
        return self._findings.rows(np.flatnonzero(self._findings.trials >= 0))

    @cached_property
    def population(self) -> list[dict[str, Any]]:
        """A row for each present member, in order of arrival. These rows also have a `rank`."""
        return [self._findings.row(k) | {"rank": rank} for k, rank in self._findings.ranks.items()]

    @cached_property
    def logbook(self) -> tools.Logbook:
        """The run's logbook."""
        return self._run.logbook

    @property
    def front(self) -> list[dict[str, Any]]:
        """The rows of all evaluations that are feasible and that no other dominates.

        They are sorted by the first objective, best first. The front often has many more rows than
        the population has members. It is empty if nothing is feasible, and the report says why.

        A `Problem`'s results of one design are one row: the first, with the means of the outputs.
        If it is `noisy`, a row's `values` are a model's estimates, and `measured` has the means.
        The estimates must then meet the limits too.

        If the fitness has its own `dominates`, or no weights, the records cannot tell how two rows
        compare. The front is then the feasible part of the population's first front.
        """
        return list(self._findings.front)

    def pick(self, weights: Weights | None = None) -> dict[str, Any]:
        """Return the row of the front that is the best compromise, whatever the units.

        Each objective is scaled from 0 at the front's best value to 1 at its worst, and multiplied
        by its weight. The pick is the row whose largest such shortfall is smallest.

        `weights` says how much each objective matters, as a dict by name or as a list. An objective
        that the dict leaves out has the weight 1. So `{"cost": 3}` accepts a shortfall in cost only
        a third as large as in the others. A weight of 0 ignores the objective. Without a `Problem`,
        the names are `"objective_0"`, `"objective_1"` and so on.

        Rows with an infinite value or a penalty are passed over, unless the front has no others. A
        penalty, such as 1e9, is a value that is over 100 times as large as the ordinary values of
        its objective, with none in between. A maximised one has it negative.

        Raises `ValueError` for a wrong weight, and if the front is empty.
        """
        return self._findings.feasible_row(self._findings.pick(self._checked(weights)))

    def hypervolume(
        self, reference: Weights | None = None
    ) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
        """Return two arrays: counts of evaluations, and the hypervolume of the front by then.

        A curve that is still rising at its end means that more evaluations would pay. There are up
        to 100 counts, evenly spaced, and the last is that of all evaluations.

        Each objective is scaled from 0 at the final front's best value to 1 at its worst, and the
        reference point is 1.1 in each. Rows with a penalty are left out, as in `pick`.

        To compare runs, give a `reference`: the worst value that is of any use in each objective,
        as a dict by name or as a list. The volumes are then in the objectives' own units.

        The volumes are exact for two objectives, and for fronts of up to 30,000 rows with three,
        3,000 with four, 400 with five, and a few dozen with up to eight. Others are estimated, to
        within a few percent at ten objectives.
        """
        if reference is not None:
            by_name = self._by_name("reference value", reference)
            values = [by_name.get(self._findings.names[i]) for i in self._findings.counted]
            if not all(isinstance(each, numbers.Real) and math.isfinite(each) for each in values):
                names = self._findings.names
                raise ValueError(
                    f"the reference needs a finite number for each of {names}, not {reference!r}"
                )
            return self._findings.hypervolumes_below(list(map(float, values)))  # type: ignore[arg-type]
        counts, volumes = self._findings.hypervolumes
        return counts.copy(), volumes.copy()

    def to_frame(self) -> pandas.DataFrame:
        """Return a pandas table with a row for each evaluation. This needs pandas.

        A `Problem` has a column for each variable and each output, by name. Other runs have
        `gene_0`, `gene_1`, ... (`gene_KEY` for a dict), `objective_0`, ... and a column for each
        extra. `on_front` is true for the rows of `front`, and `rank` is empty except for members.
        `trial`, `number`, `violation` and `seconds` are as in a row, and `error` has one line.

        If you use one of these names yourself, your column keeps it, and the run's own gets the
        prefix `run_`. But without a `Problem`, only `trial` and `on_front` give way. An extra with
        another of the names gets the prefix `extra_`.

        Past results follow the evaluations.
        """
        return table.to_frame(self._findings)

    def plot(
        self,
        weights: Weights | None = None,
        *,
        log: bool | Iterable[str | int] | None = None,
        color: str | None = None,
    ) -> Figure:
        """Draw the front with the pick marked, and the curve of `hypervolume` beside it.

        Returns the matplotlib figure, whose `savefig` writes a file. `weights` is as for `pick`,
        and `log` as for `plot.fronts`. `color` colours the front by a variable or an output, named
        as in `to_frame`. Raises `ValueError` if the front is empty.
        """
        from deap_enlu.plot.overview import overview  # it needs matplotlib

        return overview(self._findings, self._checked(weights), log, color)

    def __repr__(self) -> str:
        return f"<run of {len(self._run.ranks)} members and {self._findings.evaluated} evaluations>"

    def __str__(self) -> str:
        return report.summary(self._findings)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(report.summary(self._findings, most_rows=7))}</pre>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, RunResult):
            return NotImplemented
        parts = "population", "evaluations", "logbook"
        return all(getattr(self, part) == getattr(other, part) for part in parts)

    def __getstate__(self) -> dict[str, Any]:
        return pickles.state_of(self._run)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._run = pickles.summary_of(state)

    def _by_name(self, what: str, given: Any) -> dict[str, Any]:
        names = self._findings.names
        if hasattr(given, "keys"):
            by_name = dict(given)
        elif isinstance(given, str) or not isinstance(given, Iterable):
            raise TypeError(f"{what}s must be a dict by objective, or a list, not {given!r}")
        elif len(listed := list(given)) != len(names):
            raise ValueError(f"there are {len(listed)} {what}s for the objectives {names}")
        else:
            by_name = dict(zip(names, listed, strict=True))
        for name in by_name.keys() - names:
            raise ValueError(f"{name!r} has a {what}, but the objectives are {names}")
        return by_name

    def _checked(self, weights: Weights | None) -> list[float] | None:
        """Return a weight for each objective that counts."""
        if weights is None:
            return None
        names, by_name = self._findings.names, self._by_name("weight", weights)
        for name, weight in by_name.items():
            if not isinstance(weight, numbers.Real) or not 0 <= float(weight) < math.inf:
                raise ValueError(
                    f"the weight of {name!r} must be finite and at least 0, not {weight!r}: "
                    "it says how much the objective matters, and not in which direction"
                )
        checked = [float(by_name.get(names[i], 1.0)) for i in self._findings.counted]
        if not any(checked):
            raise ValueError("at least one objective must have a weight above 0")
        return checked


def load_run(path: str | os.PathLike[str]) -> RunResult:
    """Read the checkpoint of a live, killed or finished run, and return a `RunResult`.

    This needs no script, writes nothing, and runs no code from the file. So it does not disturb a
    live run, and a colleague's file is safe to open.

    If only the end of the file is damaged, it reads the records before that, with a warning. It
    raises `CheckpointError` if the file is missing, damaged earlier or no checkpoint. A file of
    format 1, from the first release, must be resumed once with its script before it can be read.
    """
    result = RunResult(read_run(path))
    with understanding(path):
        _ = result._findings
    return result
