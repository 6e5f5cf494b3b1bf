"""Sharing the offspring among the variations, by the progress that they have lately made."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Sequence
from typing import Any

from deap_enlu.problem.variations.base import CodeVariation

_FEWEST = 300  # results, before their progress says more than chance does
_FADING = 0.9  # of the record, at each review
_PRIOR = 4  # trials' worth of belief that a variation does as well as all together


class Shares:
    """Each variation that is ready gets its least share. The rest goes by mean progress, squared.

    To count mere successes would favour tiny steps, half of which succeed.
    """

    def __init__(self, variations: Sequence[CodeVariation]) -> None:
        self._variations = variations
        self._progress, self._trials = [0.0] * len(variations), [0.0] * len(variations)
        self._bounds = [1.0]

    def draw(self, uniform: float) -> int:
        """Return the index of a variation, for a random number from 0 to 1."""
        return bisect.bisect(self._bounds, uniform * self._bounds[-1])

    def add(self, index: int | None, progress: float) -> None:
        if index is not None:
            self._progress[index] += progress
            self._trials[index] += 1

    def review(self, count: int) -> None:
        """Set the shares anew, after so many results."""
        usual = (sum(self._progress) + 1e-30) / (sum(self._trials) + 1)
        least, rates = [], []
        for each, progress, trials in zip(
            self._variations, self._progress, self._trials, strict=True
        ):
            ready = count >= each.start and each.is_ready()
            least.append(each.least_share * ready)
            rates.append(((progress / usual + _PRIOR) / (trials + _PRIOR)) ** 2 * ready)
        unit = (1 - sum(least)) / sum(rates) * (count >= _FEWEST)
        shares = (share + unit * rate for share, rate in zip(least, rates, strict=True))
        self._bounds = list(itertools.accumulate(shares))
        self._progress = [_FADING * each for each in self._progress]
        self._trials = [_FADING * each for each in self._trials]

    def get_state(self) -> Any:
        return self._progress, self._trials, self._bounds

    def set_state(self, saved: Any) -> None:
        self._progress, self._trials, self._bounds = saved
