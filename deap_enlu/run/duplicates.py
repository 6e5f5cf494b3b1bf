"""`unique=True`: no genome is evaluated twice."""

from __future__ import annotations

from typing import Any

from deap_enlu.run.genomes import fingerprint, genome_of
from deap_enlu.run.listener import Listener
from deap_enlu.run.optimizer import Optimizer, Trial
from deap_enlu.run.variation import Select, Variation

MOST_DRAWS = 10_000
_FRESH_DRAWS = 100  # after so many repeats, they are mutated further to get away from the parents
_MOST_MUTATIONS = 20  # of one repeat, before a new offspring is drawn


class Unique(Variation, Listener):
    """Wraps an optimizer's variation, and draws again whenever an offspring has been tried."""

    def __init__(self, optimizer: Optimizer) -> None:
        self._optimizer, self._inner = optimizer, optimizer.variation
        self.tried: set[str] = set()
        self._queued: set[str] = set()  # the fingerprints of `Optimizer.unasked`
        self._latest: tuple[Any, str] = None, ""  # an offspring, and its fingerprint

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
        """Count the members and the pending as tried. Call it once the run has begun or resumed."""
        pending = [trial.individual for trial in self._optimizer.pending.values()]
        self.tried.update(map(self._fingerprint, [*self._optimizer.archive, *pending]))
        self.drop_repeats()

    def asked(self, trial: Trial) -> None:
        (child, found), self._latest = self._latest, (None, "")
        if child is not trial.individual:
            found = self._fingerprint(trial.individual)
        trial.fingerprint = found
        self.tried.add(found)
        self._queued.discard(found)

    def told(self, trial: Trial, left: int | None) -> None:
        repaired = self._fingerprint(trial.individual)  # `evaluate` may have changed the genes
        self.tried.add(repaired)
        if repaired in self._queued:
            self.drop_repeats()
            self._optimizer.announce("changed")

    def drop_repeats(self) -> None:
        """Do without the repeats among those of the first population that are not asked for yet."""
        optimizer = self._optimizer
        self._queued = set()
        for position in list(optimizer.unasked):
            found = self._fingerprint(optimizer.waiting[position])
            if found in self.tried or found in self._queued:
                optimizer.unasked.remove(position)
                del optimizer.waiting[position]
            else:
                self._queued.add(found)

    def _fingerprint(self, individual: Any) -> str:
        return fingerprint(genome_of(individual, self._optimizer.gene_names))
