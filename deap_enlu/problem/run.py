"""The `Run` of a `Problem`: its first sample, its search, and what it keeps in a checkpoint."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from typing import Any

from deap_enlu.problem.goals import Goals
from deap_enlu.problem.operators import Codes
from deap_enlu.problem.outputs import OutputAssigner
from deap_enlu.problem.search import DesignLearner, Search
from deap_enlu.problem.space import Space
from deap_enlu.run.core import Run
from deap_enlu.run.listener import Listener
from deap_enlu.run.logbook import Stop
from deap_enlu.run.optimizer import Trial

_log = logging.getLogger("deap_enlu")


class ProblemRun(Run, Listener):
    """`given` are the designs to begin with. A spread sample fills them up to `size`."""

    def __init__(
        self,
        space: Space,
        goals: Goals,
        given: Sequence[Codes],
        size: int,
        model: bool,
        stop: Stop | None = None,
        listeners: Sequence[Listener] = (),
    ) -> None:
        self.space, self.goals = space, goals
        self.description = {"variables": space.description, **goals.description}
        self.search = Search(space, goals.weights)
        sample = space.sample(size - len(given)) if size > len(given) else []
        first = [self.search.design(codes) for codes in dict.fromkeys([*given, *sample])]
        self._assigner = OutputAssigner(first[0], goals)
        self._first_count = len(first)
        super().__init__(
            first,
            self.search,
            "crowding",
            stop=stop,
            unique=True,
            listeners=[self, *listeners],
            assigner=self._assigner,
        )
        assert self.unique is not None
        self.search.tried = self.unique.tried
        if model:
            self.search.learner = DesignLearner(self.optimizer, space)
            self.optimizer.listen(self.search.learner)

    def told(self, trial: Trial, left: int | None) -> None:
        self.search.leaders.add(trial.individual)
        self._assigner.scales.add(trial.individual.excesses)

    def offspring_for(self, nevals: int | None) -> int | None:
        """`nevals` counts the first sample too, and may end the run before that is complete."""
        if nevals is None:
            return None
        optimizer = self.optimizer
        for _ in range(min(self._first_count - nevals, len(optimizer.unasked))):
            optimizer.unasked.pop()  # it still waits, for a resume with a larger `nevals`
        return max(nevals - self._first_count, 0)

    def say_exhausted(self, preface: str = "") -> None:
        _log.warning("%severy design that the problem allows has been tried", preface)

    def get_state(self) -> dict[str, Any]:
        scales, leaders = self._assigner.scales.get_state(), self.search.leaders.get_state()
        own = {"problem": self.description, "scales": scales, "leaders": leaders}
        return {"search": own, "first count": self._first_count}

    def set_state(self, saved: dict[str, Any]) -> None:
        self._first_count = saved["first count"]
        self._assigner.scales.set_state(saved["search"]["scales"])
        self.search.leaders.set_state(saved["search"]["leaders"])
