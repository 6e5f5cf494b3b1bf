"""The listener that updates a run's hall of fame."""

from __future__ import annotations

from typing import Any

from deap import tools

from deap_enlu.halloffame import ParetoFront
from deap_enlu.run.assignment import is_feasible
from deap_enlu.run.listener import Listener
from deap_enlu.run.optimizer import Optimizer, Trial

_SETTINGS = ("similar", "maxsize")  # the caller's to choose anew at a resume


class HallUpdater(Listener):
    def __init__(self, optimizer: Optimizer, hall: Any, constrained: bool) -> None:
        self._optimizer, self._hall = optimizer, hall
        # DEAP's halls take any individual with values for feasible.
        is_deaps = isinstance(hall, tools.HallOfFame) and not isinstance(hall, ParetoFront)
        self._feasible_only = is_deaps and constrained

    def started(self) -> None:
        self._offer(list(self._optimizer.archive))

    def told(self, trial: Trial, left: int | None) -> None:
        self._offer([trial.individual])

    def get_state(self) -> dict[str, Any]:
        contents = getattr(self._hall, "__dict__", {})
        return {"halloffame": {k: v for k, v in contents.items() if k not in _SETTINGS}}

    def set_state(self, saved: dict[str, Any]) -> None:
        for name, value in saved.get("halloffame", {}).items():
            setattr(self._hall, name, value)

    def _offer(self, individuals: list[Any]) -> None:
        if self._feasible_only:
            individuals = list(filter(is_feasible, individuals))
        if individuals:
            self._hall.update(individuals)
