"""Find the fronts of an earlier list again in another."""

from collections import defaultdict

from deap_enlu.fitness import FitnessSnapshot, Number

Remembered = list[list[tuple[Number, ...]]]
"""Fronts, by their members' costs. They hold no individual and no fitness."""


def recognise(remembered: Remembered, snapshots: list[FitnessSnapshot]) -> list[list[int]]:
    """The remembered fronts, as positions in `snapshots`, down to the first that lost a member."""
    waiting = defaultdict(list)
    for position in reversed(range(len(snapshots))):
        waiting[snapshots[position].costs].append(position)
    fronts = []
    for front in remembered:
        fronts.append([waiting[costs].pop() for costs in front if waiting[costs]])
        if len(fronts[-1]) < len(front):
            break
    return fronts
