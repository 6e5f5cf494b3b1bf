"""From a `Problem`'s results to one row for each design: replicates pooled, and noise removed."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from deap_enlu._arrays import Array, Mask
from deap_enlu.records.ledger import Ledger
from deap_enlu.results.penalties import ordinary_rows
from deap_enlu.space.coordinates import Coordinates
from deap_enlu.space.definition import Definition

_FEWEST = 5  # results; fewer say nothing of the noise


class Pool(NamedTuple):
    """The results of one design."""

    places: list[int]  # in the ledger
    outputs: list[float]  # their means
    violation: float  # of those


def pools(ledger: Ledger, places: Any, hashes: Any, problem: Definition) -> list[Pool]:
    """Find the designs with several results, given a hash of the fingerprint at each place."""
    ordered = np.sort(hashes)
    groups = defaultdict(list)
    for place in places[np.isin(hashes, ordered[1:][ordered[1:] == ordered[:-1]])].tolist():
        groups[ledger[place].tried[-1]].append(place)
    found, goals = [], problem.goals
    for group in groups.values():
        records = [ledger[place] for place in group]
        outputs = np.array([goals.outputs_of(each.values or (), each.extras) for each in records])
        with np.errstate(all="ignore"):  # an output that only some have counts by those
            counts = (outputs == outputs).sum(axis=0)
            means = np.where(outputs == outputs, outputs / counts, 0).sum(axis=0) * (
                counts / counts
            )
        means = np.where((outputs == outputs[0]).all(axis=0), outputs[0], means).tolist()
        miss = problem.space.locate(records[0].genes).miss + any(x != x for x in means)
        found.append(Pool(group, means, problem.violation(miss, goals.excesses(means))))
    return found


def estimates(ledger: Ledger, places: Any, problem: Definition) -> tuple[Mask, Array, Any]:
    """Mark the results that can be estimated. Return their objectives, and which meet the limits.

    One with a penalty or an infinite value cannot, and teaches nothing.
    """
    from deap_enlu.model.estimates import estimated  # it imports threadpoolctl

    goals, coordinates = problem.goals, Coordinates(problem.space)
    records = [ledger[place] for place in places.tolist()]
    inputs = coordinates.table([coordinates.exact_codes(each.genes) for each in records])
    outputs = [goals.outputs_of(each.values or (), each.extras) for each in records]
    signs, count = -np.array(goals.weights), len(goals.weights)
    costs = np.array(outputs)[:, :count] * signs
    excesses = np.array(list(map(goals.excesses, outputs))).reshape(len(records), -1)
    usable = ordinary_rows(costs) & (np.abs(inputs) < 1e3).all(axis=1)
    usable &= usable.sum() >= _FEWEST
    if usable.any():
        best = costs[usable].min(axis=0)
        costs[usable] = best + estimated(inputs[usable], costs[usable] - best)
    for column in excesses.T:
        rows = usable & np.isfinite(column)
        if (column[rows] > 0).any():  # or else it is far from mattering
            column[rows] = estimated(inputs[rows], column[rows, None])[:, 0]
    return usable, (costs * signs)[usable], (excesses[usable] <= 0).all(axis=1)
