"""The order within the fronts of DEAP's `sortNondominated`.

That sort releases a member when it passes its last dominator in the front before. Members released
together come in list order, but with equal ones gathered at the first of them. Finding that order
is no part of any sort, and is not counted.
"""

from collections.abc import Hashable

import numpy as np

from deap_enlu.fitness import FitnessSnapshot, dominates


def peeling_order(fronts: list[list[int]], snapshots: list[FitnessSnapshot]) -> list[list[int]]:
    """Reorder fronts of positions in `snapshots`, each of which is ascending."""
    ordered: list[list[int]] = []
    for front in fronts:
        members = [snapshots[position] for position in front]
        before = [snapshots[position] for position in ordered[-1]] if ordered else []
        first_equal: dict[Hashable, int] = {}
        keys = [
            (released, first_equal.setdefault(snapshot.costs, position), position)
            for position, snapshot, released in zip(
                front, members, _last_dominators(members, before), strict=True
            )
        ]
        ordered.append([position for *_, position in sorted(keys)])
    return ordered


def _last_dominators(members: list[FitnessSnapshot], before: list[FitnessSnapshot]) -> list[int]:
    """For each member, minus the number of those in `before` that follow its last dominator."""
    if not before or members[0].ranks_last:
        return [0] * len(members)
    before = before[::-1]
    if all(snapshot.plain for snapshot in members + before):
        costs = np.array([snapshot.costs for snapshot in before])
        return [-int((costs <= snapshot.costs).all(axis=1).argmax()) for snapshot in members]
    return [
        -next((i for i, other in enumerate(before) if dominates(other, snapshot)), 0)
        for snapshot in members
    ]
