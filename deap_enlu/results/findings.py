"""What follows from a run's records. The result, its report, its table and its plots all use it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_enlu.fitness import to_float
from deap_enlu.results import hypervolume
from deap_enlu.results.front import compromise, on_the_scale_of, undominated
from deap_enlu.results.limits import Limits, Row
from deap_enlu.results.penalties import Array, Mask, ordinary_rows
from deap_enlu.run.run_records import RunRecords

_MOST_COUNTS = 100  # on the curve of the hypervolume
_EXACT = 2.0**53  # a float holds every integer below this


class Findings:
    """Each array here has a row for each of `feasible`, and a column for each of `counted`."""

    def __init__(self, records: RunRecords) -> None:
        self.records, problem = records, records.problem
        self.rows = [*records.given, *records.evaluations]
        self._limits = Limits(problem) if problem else None
        if self._limits:
            rows = [row for row in self.rows + records.population if row["violation"] is not None]
            for row, total in zip(rows, self._limits.misses(rows).sum(1).tolist(), strict=True):
                row["violation"] = total
        self.feasible = [row for row in self.rows if row["values"] and not row["violation"]]
        self.weights = records.weights or [-1.0] * max(
            (len(row["values"] or ()) for row in self.rows), default=0
        )
        self.counted = [i for i, weight in enumerate(self.weights) if weight]
        self.names = [f"objective_{i}" for i in range(len(self.weights))]
        if problem:
            self.names = [*problem["minimize"], *problem["maximize"]]
        self.signs = -np.sign([self.weights[i] for i in self.counted])  # -1 if it is maximised

    @cached_property
    def costs(self) -> Array:
        """The values as floats, with the sign that makes smaller ones better."""
        values = [row["values"] for row in self.feasible]
        try:
            table = np.array(values, dtype=float)
        except (OverflowError, ValueError):
            table = np.array([[to_float(_number(value)) for value in row] for row in values])
        return table.reshape(len(values), len(self.weights))[:, self.counted] * self.signs

    @cached_property
    def on_front(self) -> Mask:
        records, costs = self.records, self.costs
        if not (records.pareto_dominance and records.weights):
            # Only the script knows how this fitness compares. The file has the members' ranks.
            best = {id(self.row_of(member)) for member in records.population if not member["rank"]}
            return np.array([id(row) in best for row in self.feasible], dtype=bool)
        exact: NDArray[Any] = costs
        if len(rounded := np.flatnonzero((np.abs(costs) >= _EXACT).any(axis=1))):
            exact = costs.astype(object)
            for k in rounded:
                values = [_number(self.feasible[k]["values"][i]) for i in self.counted]
                exact[k] = [
                    x if sign > 0 else -x for x, sign in zip(values, self.signs, strict=True)
                ]
        return undominated(exact)

    @cached_property
    def ordinary(self) -> Mask:
        """Which rows have neither a penalty nor an infinite value."""
        return ordinary_rows(self.costs)

    @cached_property
    def front(self) -> list[Row]:
        places = np.flatnonzero(self.on_front)
        if len(places):
            places = places[np.lexsort(self.costs[places].T[::-1])]
        return [self.feasible[k] for k in places]

    def row_of(self, member: Row) -> Row:
        """Return the one of `rows` that a row of the population is a copy of."""
        if member["number"] is not None:
            return self.records.evaluations[member["number"]]
        return self.records.given[-1 - member["trial"]]

    def pick(self, weights: Sequence[float] | None = None) -> int:
        """Return the place in `feasible` of the best compromise, given a weight for each column."""
        self.require_front()
        places = np.flatnonzero(self.on_front & self.ordinary)
        costs = self.costs[places]
        if not len(places):  # every row of the front has a penalty, so only their order is of use
            places = np.flatnonzero(self.on_front)
            orders = [np.unique(column, return_inverse=True)[1] for column in self.costs[places].T]
            costs = np.column_stack(orders).astype(float)
        given = np.ones(len(self.counted)) if weights is None else np.array(weights, dtype=float)
        return int(places[compromise(costs, given)])

    @cached_property
    def hypervolumes(self) -> tuple[NDArray[np.intp], Array]:
        total, unrecorded = len(self.records.evaluations), self.records.unrecorded
        points = min(total, _MOST_COUNTS)
        counts = -(-total * np.arange(1, points + 1) // max(points, 1))
        front = self.costs[self.on_front & self.ordinary]
        if not len(front) or not total:
            return counts + unrecorded, np.zeros(points)
        numbers = np.array([-1 if r["number"] is None else r["number"] for r in self.feasible])
        ends = np.searchsorted(numbers[self.ordinary], counts)
        scaled = on_the_scale_of(front, self.costs[self.ordinary])
        return counts + unrecorded, hypervolume.growth(scaled, ends, len(front))

    def nearest_to_feasible(self) -> Row | None:
        """For a run with no feasible row."""
        rows = [row for row in self.rows if row["violation"]]
        if rows and self._limits:
            return self._limits.nearest(rows)
        return min(rows, key=lambda row: row["violation"], default=None)

    def why_no_front(self) -> str:
        nearest, count = self.nearest_to_feasible(), len(self.records.evaluations)
        if self.feasible:
            return "No feasible member is in the population's first front."
        if nearest is None:
            return (
                f"None of the {count:,} evaluations gave a result." if count else "No results yet."
            )
        if self._limits:
            details = self._limits.explain([row for row in self.rows if row["violation"]])
        else:
            details = (
                f"The least violation is {nearest['violation']:.6g} (trial {nearest['trial']})."
            )
        return f"No design is feasible. {details}"

    def require_front(self) -> None:
        if not self.on_front.any():
            raise ValueError(f"the front is empty. {self.why_no_front()}")


def _number(value: Any) -> Any:
    if isinstance(value, list) and len(value) == 1:  # an array of one number
        return _number(value[0])
    if isinstance(value, str):  # a very long integer is stored in hexadecimal
        try:
            return int(value, 16) if "0x" in value else float(value)
        except ValueError:
            return math.inf
    return value
