"""`Generation`: the members of a search as arrays, renewed once for each population's worth."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_enlu.problem.design import Design

LARGEST = 1e100  # of a value, so that differences and their ratios stay finite


class Generation:
    """`gains` has the members' weighted values, of which larger ones are better."""

    def __init__(self, members: Sequence[tuple[Any, ...]]) -> None:
        """Each member is a tuple of its codes, its weighted values, its violation and its rank."""
        self.members = members
        self.codes = [member[0] for member in members]
        self.gains = np.array([member[1] for member in members], ndmin=2).clip(-LARGEST, LARGEST)
        self.violations = np.array([member[2] for member in members])
        if members:
            self.front = self.gains[[not member[3] for member in members]]
            self.spans = np.ptp(self.gains, axis=0) + 1 / LARGEST
            self._least_violation = float(self.violations.min())
            self._scaled_front = np.ascontiguousarray((self.front / self.spans).T)

    @classmethod
    def of(cls, designs: Sequence[Design]) -> Generation:
        return cls([(d.codes, d.fitness.wvalues, violation_of(d), d.fitness.rank) for d in designs])

    def progress(self, design: Design) -> float:
        """Return by how much a result improves on this generation, from 0 to 1.

        That is how far it lies ahead of the front, as a share of the members' range. While none of
        them is feasible, it is the share by which it has less violation than the best.
        """
        gains = design.fitness.wvalues
        if not self.members or max(gains) > LARGEST or min(gains) < -LARGEST:
            return 0.0
        if self._least_violation:
            lead = 1 - violation_of(design) / self._least_violation
        else:
            lead = float(((gains / self.spans)[:, None] - self._scaled_front).max(axis=0).min())
        return min(lead, 1.0) if lead > 0 else 0.0


def violation_of(design: Design) -> float:
    return design.fitness.constraint_violation[0] if design.fitness.constraint_violation else 0.0
