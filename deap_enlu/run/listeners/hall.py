"""The listener that updates a run's hall of fame."""

from __future__ import annotations

import logging
from typing import Any

from deap import tools

from deap_enlu.genomes.assignment import is_feasible
from deap_enlu.halloffame import ParetoFront
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.optimizer import Optimizer, Trial

_log = logging.getLogger("deap_enlu")
_SETTINGS = ("similar", "maxsize")  # the caller's to choose anew at a resume


class HallUpdater(Listener):
    def __init__(self, optimizer: Optimizer, hall: Any, constrained: bool) -> None:
        self._optimizer, self._hall = optimizer, hall
        # DEAP's halls take any individual with values for feasible.
        is_deaps = isinstance(hall, tools.HallOfFame) and not isinstance(hall, ParetoFront)
        self._feasible_only = is_deaps and constrained
        self._can_rebuild = isinstance(hall, tools.HallOfFame)
        self._earlier: list[Any] = []  # what the hall held before the run

    def started(self) -> None:
        self._earlier = list(getattr(self._hall, "items", ())) if self._can_rebuild else []
        self._offer(list(self._optimizer.archive))

    def rebuilt(self, results: dict[int, Any], outdated: list[Any]) -> None:
        if not self._can_rebuild:
            _log.warning("the hall of fame is no HallOfFame, so a wrong result may stay in it")
            self._offer(list(self._optimizer.archive))
            return
        fingerprint = self._optimizer.genomes.fingerprint_or_none
        stale = {fingerprint(each) for each in outdated if each is not None}
        # The hall's own copies are used where it has them, since the records cut long attributes.
        # It may also hold individuals from before the records begin.
        copies = {(each.fitness.wvalues, fingerprint(each)): each for each in self._hall}
        kept = {key: each for key, each in copies.items() if key[1] not in stale}
        values = {wvalues for wvalues, _ in kept}
        offered = [
            kept.pop((each.fitness.wvalues, fingerprint(each)), each)
            if each.fitness.wvalues in values
            else each
            for each in results.values()
        ]
        self._earlier = [each for each in self._earlier if fingerprint(each) not in stale]
        self._hall.clear()
        self._offer([*self._earlier, *kept.values(), *offered])

    def told(self, trial: Trial, left: int | None) -> None:
        self._offer([trial.individual])

    def get_state(self) -> dict[str, Any]:
        contents = getattr(self._hall, "__dict__", {})
        contents = {name: value for name, value in contents.items() if name not in _SETTINGS}
        return {"halloffame": contents, "earlier hall": self._earlier}

    def set_state(self, saved: dict[str, Any]) -> None:
        self._earlier = saved.get("earlier hall", [])
        for name, value in saved.get("halloffame", {}).items():
            setattr(self._hall, name, value)

    def _offer(self, individuals: list[Any]) -> None:
        if self._feasible_only:
            individuals = list(filter(is_feasible, individuals))
        if individuals:
            self._hall.update(individuals)
