"""What follows from a run's records. The result, its report, its table and its plots all use it."""

from __future__ import annotations

import gc
import math
from array import array
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_enlu._arrays import Array, Mask, undominated
from deap_enlu.fitness import to_float
from deap_enlu.records.record import Row
from deap_enlu.records.summary import Summary
from deap_enlu.results import designs, hypervolume, infeasible
from deap_enlu.results.front import compromise, on_the_scale_of
from deap_enlu.results.penalties import ordinary_rows
from deap_enlu.space.definition import Definition

_MOST_COUNTS = 100  # on the curve of the hypervolume
_EXACT = 2.0**53  # a float holds every integer below this


class Findings:
    """`places` are those of the feasible results in the ledger; of replicates, the first one's.

    `costs` has a row for each of those, and a column for each of the `counted` objectives, with
    the sign that makes smaller values better.
    """

    def __init__(self, run: Summary) -> None:
        self.run, self.ledger = run, run.ledger
        self.problem = Definition.described(run.problem) if run.problem else None
        self._rows: dict[int, Row] = {}
        trials, places, values = array("q"), array("q"), array("d")
        hashes, feasible, is_problem = array("q"), bytearray(), bool(run.problem)
        for place, record in enumerate(run.ledger):
            trials.append(record.trial)
            if record.values:
                places.append(place)
                feasible.append(not record.violation)
                if is_problem:
                    hashes.append(hash(record.tried[-1]))
                try:
                    values.fromlist(record.values)
                except (OverflowError, TypeError):
                    values.extend(to_float(_number(value)) for value in record.values)
        self.trials = np.array(trials)
        self.numbers = np.where(self.trials < 0, -1, np.cumsum(self.trials >= 0) - 1)
        self.evaluated = int((self.trials >= 0).sum())
        self.weights = run.weights or [-1.0] * (len(values) // max(len(places), 1))
        self.counted = [i for i, weight in enumerate(self.weights) if weight]
        self.names = [f"objective_{i}" for i in range(len(self.weights))]
        self.signs = -np.sign([self.weights[i] for i in self.counted])  # -1 if it is maximised
        table = np.asarray(values).reshape(len(places), len(self.weights))
        self.results, kept = np.array(places), np.array(feasible, dtype=bool)
        self._pools: dict[int, designs.Pool] = {}  # by the place of the first result
        if self.problem:
            self.names = self.problem.goals.objectives
            for pool in designs.pools(run.ledger, self.results, np.array(hashes), self.problem):
                self._pools[pool.places[0]] = pool
                first, *others = np.searchsorted(self.results, pool.places)
                table[first], kept[first] = pool.outputs[: len(self.weights)], not pool.violation
                kept[others] = False
            if self.problem.noisy and kept.any():
                usable, estimates, within = designs.estimates(
                    run.ledger, self.results, self.problem
                )
                table[usable], likely = estimates, kept.copy()
                likely[usable] &= within
                kept = likely if likely.any() else kept
        self.places = self.results[kept]
        self.costs: Array = table[kept][:, self.counted] * self.signs

    def rows(self, places: Any) -> list[Row]:
        """Return the rows of some records. Each is the same dict every time."""
        places, made, collects = np.asarray(places, int), self._rows, gc.isenabled()
        gc.disable()  # it would walk the rows again and again, for two thirds of the time
        try:
            for place, number in zip(places.tolist(), self.numbers[places].tolist(), strict=True):
                if place not in made:
                    made[place] = self.ledger[place].row(None if number < 0 else number)
            return list(map(made.__getitem__, places.tolist()))
        finally:
            if collects:
                gc.enable()

    def row(self, place: int) -> Row:
        return self._rows.get(place) or self.rows([place])[0]

    @cached_property
    def ranks(self) -> dict[int, int]:
        """The rank of each member by its place, in order of arrival."""
        candidates = np.flatnonzero(np.isin(self.trials, list(self.run.ranks)))
        places = dict(zip(self.trials[candidates].tolist(), candidates.tolist(), strict=True))
        return {places[trial]: rank for trial, rank in self.run.ranks.items() if trial in places}

    @cached_property
    def on_front(self) -> Mask:
        if not (self.run.pareto and self.run.weights):
            # Only the script knows how this fitness compares. The file has the members' ranks.
            return np.isin(self.places, [place for place, rank in self.ranks.items() if not rank])
        exact: NDArray[Any] = self.costs
        if len(rounded := np.flatnonzero((np.abs(exact) >= _EXACT).any(axis=1))):
            exact = exact.astype(object)
            for k in rounded:
                values = [_number(self.feasible_row(k)["values"][i]) for i in self.counted]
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
        best = np.flatnonzero(self.on_front)
        if len(best):
            best = best[np.lexsort(self.costs[best].T[::-1])]
        return self.feasible_rows(best)

    @cached_property
    def places_on_front(self) -> set[int]:
        """The places of all results of the front's designs."""
        places = set(self.places[self.on_front].tolist())
        return places.union(
            *(pool.places for first, pool in self._pools.items() if first in places)
        )

    def feasible_rows(self, indices: Any) -> list[Row]:
        """Return the rows at some indices of `costs`, with replicates pooled and noise removed."""
        rows, noisy = self.rows(self.places[indices]), self.problem and self.problem.noisy
        for i, index in enumerate(indices) if self._pools or noisy else ():
            if self.problem and (pool := self._pools.get(self.places[index])):
                means = dict(zip(self.problem.goals.outputs, pool.outputs, strict=True))
                values = [means.pop(name) for name in self.names]
                rows[i] = rows[i] | {
                    "values": values,
                    "violation": 0.0,
                    "extras": rows[i]["extras"] | means,
                }
            if noisy:
                estimates = (self.costs[index] * self.signs).tolist()
                rows[i] = rows[i] | {"values": estimates, "measured": rows[i]["values"]}
        return rows

    def feasible_row(self, index: Any) -> Row:
        return self.feasible_rows([index])[0]

    @cached_property
    def outside(self) -> tuple[int, int]:
        """How many results the variables do not allow, and how many would be on the front."""
        if self.problem is None:
            return 0, 0
        space, goals = self.problem.space, self.problem.goals
        records = map(self.ledger.__getitem__, np.setdiff1d(self.results, self.places).tolist())
        outside = [each for each in records if each.violation and space.locate(each.genes).miss]
        outputs = [goals.outputs_of(each.values or (), each.extras) for each in outside]
        within = [
            each[: len(self.names)]
            for each in outputs
            if not self.problem.violation(0, goals.excesses(each))
        ]
        costs = np.vstack(
            [np.reshape(within, (-1, len(self.names))) * self.signs, self.costs[self.on_front]]
        )
        return len(outside), int(undominated(costs)[: len(within)].sum())

    def pick(self, weights: Sequence[float] | None = None) -> int:
        """Return the index in `costs` of the best compromise, given a weight for each column."""
        self.require_front()
        given = np.ones(len(self.counted)) if weights is None else np.array(weights, dtype=float)
        heeded = self.costs[:, given > 0]
        best = np.flatnonzero(self.on_front)
        if not given.all():
            best = best[undominated(heeded[best])]
        ordinary = (self.ordinary if given.all() else ordinary_rows(heeded))[best]
        if ordinary.any():
            best, costs = best[ordinary], heeded[best[ordinary]]
        else:  # every row of the front has a penalty, so only their order is of use
            orders = [np.unique(column, return_inverse=True)[1] for column in heeded[best].T]
            costs = np.column_stack(orders).astype(float)
        return int(best[compromise(costs, given[given > 0])])

    @cached_property
    def hypervolumes(self) -> tuple[NDArray[np.intp], Array]:
        """The curve of the hypervolume, on the scale of the final front."""
        front = self.costs[self.on_front & self.ordinary]
        points = on_the_scale_of(front, self.costs[self.ordinary]) if len(front) else front
        return self._curve(points, self.ordinary & bool(len(front)), 1.0)

    def hypervolumes_below(self, reference: Sequence[float]) -> tuple[NDArray[np.intp], Array]:
        """Return the curve of the hypervolume in the objectives' own units."""
        corner = np.array(reference) * self.signs
        inside = ((self.costs < corner) & np.isfinite(self.costs)).all(axis=1)
        best = self.costs[inside].min(axis=0, initial=math.inf)
        units = (corner - best) / hypervolume.REFERENCE if inside.any() else np.ones(len(corner))
        return self._curve((self.costs[inside] - best) / units, inside, float(units.prod()))

    def _curve(self, points: Array, rows: Mask, unit: float) -> tuple[NDArray[np.intp], Array]:
        """Past results count from the start. If there are no others, the one count is 0."""
        length = min(self.evaluated, _MOST_COUNTS) or min(len(self.ledger), 1)
        counts = -(-self.evaluated * np.arange(1, length + 1) // max(length, 1))
        if not len(points):
            return counts + self.run.unrecorded, np.zeros(length)
        numbers = self.numbers[self.places[rows]]
        order = np.argsort(numbers, kind="stable")
        ends, size = np.searchsorted(numbers[order], counts), int(self.on_front[rows].sum())
        return counts + self.run.unrecorded, hypervolume.growth(points[order], ends, size) * unit

    @cached_property
    def why_no_front(self) -> tuple[str, Row | None]:
        """An explanation, and the row that is nearest to feasible if none is."""
        records = {place: each for place, each in enumerate(self.ledger) if each.violation}
        for first, pool in self._pools.items():
            for place in pool.places:
                records.pop(place, None)
            if self.problem and pool.violation:
                means = dict(zip(self.problem.goals.outputs, pool.outputs, strict=True))
                pooled = {"values": pool.outputs[: len(self.names)], "extras": means}
                records[first] = self.ledger[first]._replace(violation=pool.violation, **pooled)  # type: ignore[arg-type]
        if len(self.places):
            return "No feasible member is in the population's first front.", None
        if not records:
            none = f"None of the {self.evaluated:,} evaluations gave a result."
            return none if self.evaluated else "No results yet.", None
        details, nearest = infeasible.explain(list(records.values()), self.problem)
        return f"No design is feasible. {details}", self.row(list(records)[nearest])

    def require_front(self) -> None:
        if not self.on_front.any():
            raise ValueError(f"the front is empty. {self.why_no_front[0]}")


def _number(value: Any) -> Any:
    if isinstance(value, list) and len(value) == 1:  # an array of one number
        return _number(value[0])
    if isinstance(value, str):  # a very long integer is stored in hexadecimal
        try:
            return int(value, 16) if "0x" in value else float(value)
        except ValueError:
            return math.inf
    return value
