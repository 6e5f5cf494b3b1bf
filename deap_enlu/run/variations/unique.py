"""`unique=True`: no genome is evaluated twice."""

from __future__ import annotations

import array
import logging
from collections import Counter
from typing import Any

import numpy as np

from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.optimizer import Optimizer, Trial
from deap_enlu.run.variations.base import Select, Variation

MOST_DRAWS = 10_000
_FRESH_DRAWS = 100  # after so many repeats, they are mutated further to get away from the parents
_MOST_MUTATIONS = 20  # of one repeat, before a new offspring is drawn
_MOST_WATCHED = 3000  # results, for signs that `evaluate` rounds the genes
_LEAST_REPEATS = 10
_log = logging.getLogger("deap_enlu")


class Unique(Variation, Listener):
    """Wraps an optimizer's variation, and draws again whenever an offspring has been tried."""

    def __init__(self, optimizer: Optimizer, draws_again: bool) -> None:
        self._optimizer, self._inner = optimizer, optimizer.variation
        self._draws_again = draws_again  # the search of a `Problem` avoids repeats itself
        self._fingerprint = optimizer.genomes.fingerprint
        self.tried: set[str] = set()
        self._queued: set[str] = set()  # the fingerprints of `Optimizer.unasked`
        self._latest: tuple[Any, str] = None, ""  # an offspring, and its fingerprint
        self._values: Counter[str] = Counter()
        self._results = self._repaired_repeats = self._same_values = self._repeated_values = 0

    def offspring(self, select: Select) -> Any:
        child = None
        for draw in range(MOST_DRAWS):
            further = draw >= _FRESH_DRAWS and draw % _MOST_MUTATIONS
            child = self._inner.mutate(child) if further else None
            if child is None and (child := self._inner.offspring(select)) is None:
                return None
            if (found := self._fingerprint(child)) not in self.tried:
                self._latest = child, found
                return child
        return None

    def begin(self) -> None:
        """Join a run that has begun or resumed, and count its members and the pending as tried."""
        pending = [trial.individual for trial in self._optimizer.pending.values()]
        self.tried.update(map(self._fingerprint, [*self._optimizer.archive, *pending]))
        self.drop_repeats()
        self._optimizer.variation = self if self._draws_again else self._inner
        self._optimizer.listen(self)

    def asked(self, trial: Trial) -> None:
        (child, found), self._latest = self._latest, (None, "")
        if child is not trial.individual:
            found = self._fingerprint(trial.individual)
        trial.fingerprint = found
        self.tried.add(found)
        if trial.position is not None:
            self._queued.discard(found)
        elif found in self._queued:  # it was submitted
            self.drop_repeats()

    def told(self, trial: Trial, left: int | None) -> None:
        repaired = self._fingerprint(trial.individual)  # `evaluate` may have changed the genes
        if self._draws_again and self._results < _MOST_WATCHED:
            self._watch_for_rounding(trial, repaired)
        self.tried.add(repaired)
        if repaired in self._queued:
            self.drop_repeats()
            self._optimizer.announce("changed")

    def amended(self, trial: Trial) -> None:
        if trial.error is None:
            self.tried.add(self._fingerprint(trial.individual))
            self.drop_repeats()

    def drop_repeats(self) -> None:
        """Do without the repeats among those of the first population that are not asked for yet."""
        optimizer, self._queued, repeats = self._optimizer, set(), []
        for position in optimizer.unasked:
            found = self._fingerprint(individual := optimizer.waiting[position])
            is_repeat = found in self.tried or found in self._queued
            if is_repeat and not optimizer.genomes.is_supplied(individual):
                repeats.append(position)
            else:
                self._queued.add(found)
        optimizer.drop(repeats)

    def _watch_for_rounding(self, trial: Trial, repaired: str) -> None:
        """Warn once if different genomes often turn out to be one design."""
        self._results += 1
        self._repaired_repeats += repaired != trial.fingerprint and repaired in self.tried
        if trial.values and _has_fractions(trial.individual):
            values = repr(trial.values)
            self._same_values += values in self._values
            self._values[values] += 1
            self._repeated_values += self._values[values] == 2  # a penalty counts only once
        if self._repaired_repeats >= _LEAST_REPEATS:
            sign = f"evaluate changed {self._repaired_repeats} genomes into ones already tried"
        elif self._repeated_values >= 2 * _LEAST_REPEATS and 4 * self._same_values > self._results:
            sign = f"{self._same_values} of {self._results} genomes gave another's exact values"
        else:
            return
        self._results = _MOST_WATCHED
        _log.warning(
            "%s. unique=True compares the genes before evaluation. If evaluate rounds or repairs "
            "them, do that in toolbox.mate and toolbox.mutate instead (see toolbox.decorate), or "
            "describe the variables with a Problem",
            sign,
        )


def _has_fractions(individual: Any) -> bool:
    """Whether there is anything to round."""
    genes = individual if isinstance(individual, list | array.array | np.ndarray) else ()
    return any(isinstance(gene, float | np.floating) and gene % 1 for gene in genes)
