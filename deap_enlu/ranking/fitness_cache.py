"""The fitnesses of a hall of fame's members, kept in step with a list that users may edit."""

import math
from array import array
from typing import Any

from .. import ranking
from ..fitness import FitnessSnapshot, Individual, Shape, beats, read
from .fallback import scans


class FitnessCache:
    """Finds what has changed by comparing the list with the last one seen. It assumes no order."""

    def __init__(self) -> None:
        self.snapshots: list[FitnessSnapshot] = []
        self._members: list[Individual] = []
        self._wvalues: list[Any] = []  # the objects that were read
        self._rows = array("d")
        self._without_row = 0  # how many members cannot be compared as rows of floats

    @property
    def shape(self) -> Shape | None:
        return self.snapshots[0].shape if self.snapshots else None

    def sync(self, members: list[Individual]) -> None:
        """Read the members that are new, or have moved."""
        head, tail = (ranking.compiled or scans).common_ends(self._members, members)
        if not head == len(members) == len(self._members):
            self._splice(head, len(self._members) - tail, members[head : len(members) - tail])

    def refresh(self) -> None:
        """Read again each member whose fitness has been given other values."""
        for position, member in enumerate(self._members):
            if member.fitness.wvalues is not self._wvalues[position]:
                self._splice(position, position + 1, [member])

    def compare(self, snapshot: FitnessSnapshot) -> tuple[list[int], list[int]] | None:
        """None if a member beats a newcomer; or else the positions that it beats, and its equals.

        If a member that decides the answer has been given other values, all are read again.
        """
        dominator, beaten, equal = self._relatives(snapshot)
        for position in beaten + equal if dominator is None else (dominator,):
            if self._members[position].fitness.wvalues is not self._wvalues[position]:
                self.refresh()
                dominator, beaten, equal = self._relatives(snapshot)
                break
        return (beaten, equal) if dominator is None else None

    def _relatives(self, snapshot: FitnessSnapshot) -> tuple[int | None, list[int], list[int]]:
        if not self._without_row and snapshot.fits_engine:
            return (ranking.compiled or scans).relatives(self._rows, _row(snapshot))
        beaten: list[int] = []
        equal: list[int] = []
        custom = snapshot.custom_dominance
        kind: Any = None if custom is None else type(custom)
        for position, rival in enumerate(self.snapshots):
            if type(rival.custom_dominance) is kind:  # as `beats` would, with fewer calls
                old, new, relation = rival.custom_dominance, custom, kind.dominates
            else:
                old, new, relation = rival, snapshot, beats
            if not beaten and relation(old, new):
                return position, [], []
            if relation(new, old):
                beaten.append(position)
            elif rival.costs == snapshot.costs:
                equal.append(position)
        return None, beaten, equal

    def _splice(self, start: int, end: int, members: list[Individual]) -> None:
        shape = self.shape if end - start < len(self.snapshots) else None
        snapshots, rows = [], array("d")
        for position, member in enumerate(members, start):
            snapshots.append(snapshot := read(member, position, shape))
            shape = snapshot.shape
            rows.extend(_row(snapshot) if snapshot.fits_engine else [0.0] * (1 + sum(shape)))
        width = len(self._rows) // len(self.snapshots) if self.snapshots else 0
        self._without_row += sum([not snapshot.fits_engine for snapshot in snapshots])
        if self._without_row:
            self._without_row -= sum(
                [not snapshot.fits_engine for snapshot in self.snapshots[start:end]]
            )
        self._rows[start * width : end * width] = rows
        self._members[start:end], self.snapshots[start:end] = members, snapshots
        self._wvalues[start:end] = [snapshot.fitness.wvalues for snapshot in snapshots]


def _row(snapshot: FitnessSnapshot) -> tuple[Any, ...]:
    """Numbers that dominate another's exactly if this snapshot `beats` that one."""
    if snapshot.violation is None:
        return (0.0, *snapshot.costs)
    return (snapshot.violation, *[math.inf] * sum(snapshot.shape))
