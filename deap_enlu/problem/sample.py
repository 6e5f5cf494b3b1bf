"""`Sample`: the spread designs that a `Problem` begins with, for as long as they are queued."""

from __future__ import annotations

from deap_enlu.problem.untried import Untried
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.optimizer import Optimizer, Trial


class Sample(Listener):
    """Fills the first population up to `size`. Each result of the caller's own replaces one."""

    def __init__(self, optimizer: Optimizer, untried: Untried, size: int) -> None:
        self._optimizer, self._untried, self.size = optimizer, untried, size

    def positions(self) -> list[int]:
        """Return the positions of its designs that have not been handed out."""
        return [k for k in self._optimizer.unasked if not self._optimizer.waiting[k].supplied]

    def fill(self, allowed_results: int, least: int) -> None:
        """Make it as large as those results leave room for, but add at least `least` designs."""
        count = self.size - allowed_results - len(self._optimizer.waiting)
        self._drop(-count, None)
        self._optimizer.enqueue(self._untried.sample(max(count, least)))

    def drop_unrepaired(self) -> bool:
        """Drop what `repair` would not give now, as it may have been edited. Tell if any was."""
        repair, stale = self._untried.repair, []
        for position in self.positions() if repair else ():
            design = self._optimizer.waiting[position]
            place = repair and repair(design.drawn or design.codes)
            if not place or place.fingerprint != design.fingerprint:
                stale.append(position)
        self._optimizer.drop(stale)
        return bool(stale)

    def held(self, trial: Trial) -> None:
        if self._optimizer.waiting and trial.position is None and trial.individual.supplied:
            self._drop(0, trial.individual.fingerprint)

    def told(self, trial: Trial, left: int | None) -> None:
        if self._optimizer.waiting and trial.position is None and trial.individual.supplied:
            self._drop(not trial.individual.miss, trial.individual.fingerprint)

    def _drop(self, count: int, repeat: str | None) -> None:
        """Do without the last `count` designs, and without one that has this fingerprint."""
        waiting, positions = self._optimizer.waiting, self.positions()
        others = [position for position in positions if waiting[position].fingerprint != repeat]
        self._optimizer.drop(set(positions).difference(others[: max(len(others) - count, 0)]))
