"""Explaining why none of a run's results is feasible."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from deap_enlu.records.record import Record
from deap_enlu.space.definition import Definition


def explain(records: Sequence[Record], problem: Definition | None) -> tuple[str, int]:
    """Say which limits are missed, and return the index of the record that comes nearest."""
    violations = [record.violation or 0.0 for record in records]
    nearest = int(np.argmin(violations))
    if problem is None:
        least = f"{violations[nearest]:.6g} (trial {records[nearest].trial})"
        return f"The least violation is {least}.", nearest
    goals = problem.goals
    allowed = [i for i, each in enumerate(records) if not problem.space.locate(each.genes).miss]
    if not allowed:
        return (
            "No design so far lies within the variables' present bounds, steps and choices.",
            nearest,
        )
    outputs = [goals.outputs_of(records[i].values or (), records[i].extras) for i in allowed]
    excesses = np.nan_to_num(
        np.array(list(map(goals.excesses, outputs))), nan=math.inf, posinf=math.inf
    )
    misses = {index: np.zeros(len(allowed)) for index, _, _ in goals.bounds}
    for (index, _, _), column in zip(goals.bounds, excesses.T, strict=True):
        misses[index] = np.maximum(misses[index], column)

    def spell(index: int, k: int) -> str:
        value, (low, up) = outputs[k][index], goals.limits[goals.outputs[index]]
        if math.isnan(value):
            return "it was not recorded"
        side = f"above {up:.6g}" if up is not None and value > up else f"below {low:.6g}"
        return f"it is {value:.6g}, which is {misses[index][k]:.3g} {side}"

    usual = [column[(column > 0) & (column < math.inf)] for column in misses.values()]
    scales = [np.median(each) if len(each) else 1.0 for each in usual]  # so units do not matter
    best = int((np.transpose(list(misses.values())) / scales).sum(axis=1).argmin())
    never = [
        f"The limit on {goals.outputs[index]!r} is never met: at best "
        f"{spell(index, k := int(column.argmin()))} (trial {records[allowed[k]].trial})."
        for index, column in misses.items()
        if column.min() > 0
    ]
    missed = [f"for {goals.outputs[i]!r} {spell(i, best)}" for i in misses if misses[i][best]]
    return " ".join(never) or (
        "Each limit is met by some design, but never all at once. "
        f"Trial {records[allowed[best]].trial} comes nearest: {', and '.join(missed)}."
    ), allowed[best]
