"""The `Run` of a `Problem`: its first sample, its search, and a resume with other settings."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from deap_enlu.problem import revision
from deap_enlu.problem.design import Design
from deap_enlu.problem.goals import Goals
from deap_enlu.problem.learner import DesignLearner
from deap_enlu.problem.operators import Codes
from deap_enlu.problem.outputs import OutputAssigner
from deap_enlu.problem.search import Leaders, Search
from deap_enlu.problem.space import Space
from deap_enlu.results import Recorder, RunResult, load_run
from deap_enlu.run.core import Run
from deap_enlu.run.listener import Listener
from deap_enlu.run.logbook import Stop
from deap_enlu.run.optimizer import Trial

_log = logging.getLogger("deap_enlu")

_WORST = "auto"
_STATE_VERSION = 1  # a search that was saved in another form is set up anew from the evaluations
_PATIENCE = 30  # failures without a success, before a run that skips them gives up
_MOST_MISSPELT = 3  # the same, if an output's name seems to be misspelt


class ProblemRun(Run, Listener):
    """`given` are the designs to begin with. A spread sample fills them up to `size`."""

    def __init__(
        self,
        space: Space,
        goals: Goals,
        given: Sequence[Codes],
        size: int,
        model: bool,
        has_file: bool,
        stop: Stop | None = None,
    ) -> None:
        self._space, self._size = space, size
        self._description = {"variables": space.description, **goals.description}
        self._planned: int | None = None  # offspring
        self._recorder = Recorder()
        self._settings = _STATE_VERSION, repr(self._description), size, model
        self._outdated = False  # whether a resumed file has other settings
        self._search = search = Search(space, goals.weights)
        first = self._designs([*given, *space.sample(max(size - len(given), 0))])
        self.assigner = OutputAssigner(first[0], goals)
        super().__init__(
            first,
            search,
            _WORST,
            stop=stop,
            unique=True,
            listeners=[self] if has_file else [self, self._recorder],
            assigner=self.assigner,
            problem=self._description,
        )
        assert self.unique is not None
        search.tried = self.unique.tried
        self.optimizer.resize(size)
        if model:
            search.learner = DesignLearner(self.optimizer, space.genes, self._settings)
            self.optimizer.listen(search.learner)

    def locate(self, design: Design) -> None:
        """Bring a design's codes and fingerprint in line with its values and the problem."""
        design.codes, design.fingerprint, objection = self._space.locate(design)
        design.outside = objection is not None

    def result(self, ended: str) -> RunResult:
        """Return what the run has found so far. A file knows by itself how its run has `ended`."""
        if self.checkpoint is not None:
            return load_run(self.checkpoint.path)
        return self._recorder.result(self, self._description, ended=ended, nevals=self._planned)

    # What a `Run` leaves to its subclass.

    def offspring_for(self, nevals: int | None) -> int | None:
        """`nevals` counts the first sample too, and may end the run before that is complete."""
        if nevals is not None:
            optimizer = self.optimizer
            done = sum(self.log.book.select("nevals")) + self.log.uncounted
            spare = nevals - done - len(optimizer.waiting)
            for _ in range(min(-spare, len(optimizer.unasked))):
                optimizer.unasked.pop()  # it still waits, for a resume with a larger `nevals`
            self._planned = optimizer.offspring_count + max(spare, 0)
        if self.checkpoint is not None:
            self.checkpoint.nevals = self._planned
        return self._planned

    def gives_up_without_members(self) -> bool:
        enough = self.optimizer.finished_count >= min(_PATIENCE, self._space.size)
        return (enough and not self.optimizer.waiting) or self.assigner.misspelt >= _MOST_MISSPELT

    def individual_of(self, design: Any) -> Design:
        return self._search.design(self._space.codes(design))

    def say_exhausted(self, preface: str = "") -> None:
        _log.warning("%severy design that the problem allows has been tried", preface)

    def check_problem(self, saved: dict[str, Any] | None) -> None:
        assert self.checkpoint is not None
        revision.refuse_another_problem(saved, self._description, self.checkpoint.path)

    def verify(self, evaluate: Callable[[Any], Any], members: Sequence[Any]) -> None:
        """Evaluate only a design that is still allowed: the others may be beyond `evaluate`."""
        allowed = self._allowed_copies(members)
        if not allowed:  # the latest results are among `members`, and have no fitness here yet
            designs, void = super().finished()
            valid = [each for n, each in designs.items() if n not in void and each.fitness.valid]
            allowed = self._allowed_copies(valid)
        if allowed:
            super().verify(evaluate, allowed)
        else:
            _log.warning("no stored design is still allowed, so evaluate cannot be checked")

    def finished(self) -> tuple[dict[int, Any], set[int]]:
        designs, void = super().finished()
        for number, design in designs.items():
            self.locate(design)
            if number not in void:
                self.assigner.measure_again(design)
            elif not design.outside:  # a failure's record has its values only in plain form
                designs[number] = self.individual_of(design)
        return designs, void

    def resumed(self) -> None:
        if self._outdated:
            self._follow_new_settings()
        super().resumed()

    # What it hears of as a `Listener`.

    def told(self, trial: Trial, left: int | None) -> None:
        if not self._outdated:
            self._search.leaders.add(trial.individual)
            self.assigner.scales.add(trial.individual.excesses)

    def rebuilt(self, results: dict[int, Any], outdated: list[Any]) -> None:
        self._search.leaders = leaders = Leaders(len(self._search.leaders.codes))
        for design in results.values():
            leaders.add(design)

    def get_state(self) -> dict[str, Any]:
        state = self.assigner.scales.get_state(), self._search.leaders.get_state()
        return {"search": (self._settings, state)}

    def set_state(self, saved: dict[str, Any]) -> None:
        settings, state = saved["search"]
        self._outdated = settings != self._settings
        if not self._outdated:
            self.assigner.scales.set_state(state[0])
            self._search.leaders.set_state(state[1])

    def _follow_new_settings(self) -> None:
        """Choose the members anew from all evaluations, and sample what those do not cover."""
        optimizer, results = self.optimizer, self._results()
        for design in results.values():
            self.assigner.scales.add(design.excesses)
        for design in results.values():
            self.assigner.measure_again(design)
        for trial in optimizer.pending.values():
            self.locate(trial.individual)
        self.failures.forget()
        self._renew_sample(sum(not design.outside for design in results.values()))
        optimizer.resize(self._size)
        optimizer.rebuild(results, lambda: None)
        self._outdated = False
        optimizer.announce("rebuilt", results, [])

    def _renew_sample(self, allowed_results: int) -> None:
        assert self.checkpoint is not None and self.checkpoint.saved_problem is not None
        optimizer = self.optimizer
        for position in optimizer.unasked:
            self.locate(optimizer.waiting[position])
            if optimizer.waiting[position].outside:
                del optimizer.waiting[position]
        before = self.checkpoint.saved_problem["variables"]
        if before != self._space.description:
            least = self._size // 3 if revision.has_grown(before, self._space.description) else 0
            count = max(self._size - allowed_results - len(optimizer.waiting), least)
            start = max(optimizer.waiting, default=-1) + 1
            optimizer.waiting.update(enumerate(self._designs(self._space.sample(count)), start))
        optimizer.queue_waiting()

    def _results(self) -> dict[int, Design]:
        designs, void = self.finished()
        return {number: design for number, design in designs.items() if number not in void}

    def _designs(self, codes: Iterable[Codes]) -> list[Design]:
        return list(map(self._search.design, dict.fromkeys(codes)))

    def _allowed_copies(self, designs: Iterable[Design]) -> list[Design]:
        copies = []
        for design in designs:
            codes, _, objection = self._space.locate(design)
            if not objection:
                copies.append(copy := self._search.design(codes))
                copy.fitness, copy.extras = design.fitness, design.extras
        return copies
