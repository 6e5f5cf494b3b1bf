"""What is known of a run, whether it was read from a checkpoint or kept in memory."""

from __future__ import annotations

import dataclasses
from typing import Any

from deap import tools


@dataclasses.dataclass(repr=False)
class RunRecords:
    """All that is recorded of a run, in plain values.

    A row is a dict with the keys `number`, `trial`, `genes`, `values`, `violation`, `error`,
    `seconds`, `extras` and `replaced`. The last lists the `values`, `violation` and `error` that
    were corrected or withdrawn, oldest first. A member's row also has its `rank`.
    """

    population: list[dict[str, Any]]  # in order of arrival
    evaluations: list[dict[str, Any]]  # in the order in which they ended
    given: list[dict[str, Any]]  # the individuals that came with their fitness
    logbook: tools.Logbook
    weights: list[float]  # empty if the fitness has no finite sequence of them
    size: int  # of the population when it is full
    nevals: int | None  # the offspring that the latest call asked for
    unrecorded: int  # evaluations under format 1, which kept no rows
    ended: str | None  # why, unless the run is live or was interrupted
    live: bool
    waiting: int  # individuals of the first population without a result
    offspring: int  # whose evaluation has ended
    pending: int
    causes: dict[int, str]  # of each failed evaluation in one line, by number
    problem: dict[str, Any] | None = None  # the description of a `Problem`
    pareto_dominance: bool = True  # false if the fitness has its own `dominates`
