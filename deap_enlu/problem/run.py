"""The `Run` of a `Problem`: its first sample, its search, and a resume with other settings."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from typing import Any

from deap_enlu.errors import CheckpointError
from deap_enlu.problem import checks
from deap_enlu.problem.designs import Designs
from deap_enlu.problem.generators import OwnStreams
from deap_enlu.problem.learner import DesignLearner
from deap_enlu.problem.outputs import OutputAssigner
from deap_enlu.problem.search import Leaders, Search
from deap_enlu.results import RunResult
from deap_enlu.run.checkpoint.signature import Signature
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.listeners.logbook import Stop
from deap_enlu.run.optimizer import Trial
from deap_enlu.run.run import Run
from deap_enlu.space.definition import Definition
from deap_enlu.space.space import Place

_log = logging.getLogger("deap_enlu")

_STATE_VERSION = 2  # a search that was saved in another form is set up anew from the evaluations
_PATIENCE = 30  # failures without a success, before a run that skips them gives up
_MOST_MISSPELT = 3  # the same, if an output's name seems to be misspelt


class ProblemRun(Run, Listener):
    """`given` are the designs to begin with. A spread sample fills them up to `size`."""

    problem: Definition

    def __init__(
        self,
        problem: Definition,
        given: Sequence[Place],
        size: int,
        model: bool,
        streams: OwnStreams,
        stop: Stop | None = None,
    ) -> None:
        self.problem, self._given, self._size = problem, given, size
        self._settings = _STATE_VERSION, repr(problem.description), size, model
        self._outdated = False  # whether a resumed file has other settings
        self.designs = designs = Designs(problem)
        self._search = search = Search(problem, designs, streams)
        self.assigner = OutputAssigner(designs.example, problem.goals)
        parts: Any = {"assigner": self.assigner, "genomes": designs, "streams": streams}
        first = [designs.example] * size
        super().__init__(first, search, "auto", stop=stop, unique=True, listeners=[self], **parts)
        assert self.unique is not None
        search.tried = self.unique.tried
        if model:
            search.learner = DesignLearner(self.optimizer, problem.space.genes, self._settings)
            self.optimizer.listen(search.learner)

    def result(self, ended: str) -> RunResult:
        assert self.recorder is not None
        return RunResult(self.recorder.summary(ended))

    # What a `Run` leaves to its subclass.

    def opened(self, resumed: bool) -> None:
        if not resumed:
            self.optimizer.enqueue(given := list(map(self.designs.at, self._given)))
            for design in given:
                design.supplied = True
            self._fill_sample(0, 0)
        elif self._outdated:
            self._follow_new_settings()
        super().opened(resumed)

    def plan(self, nevals: int | None) -> int | None:
        """`nevals` counts the first sample too, and may end the run before that is complete."""
        if nevals is None:
            return super().plan(None)
        done = sum(self.log.book.select("nevals")) + self.log.uncounted
        spare = nevals - done - len(self.optimizer.waiting)
        self.optimizer.postpone(-spare)
        return super().plan(self.optimizer.offspring_count + max(spare, 0))

    def signature(self, evaluate: Any) -> Signature:
        signature = super().signature(evaluate and evaluate.args[0])  # without `on_a_copy`
        signature.fields[checks.CHOICES] = evaluate and checks.digests(self.problem.space)
        return signature

    def check_problem(self, saved: dict[str, Any] | None) -> None:
        assert self.checkpoint is not None
        found = self.problem.differences(saved) if saved else ["it was not made by a Problem"]
        if found:
            raise CheckpointError(
                f"the checkpoint {self.checkpoint.path} belongs to a different problem: "
                f"{'; '.join(found)}. Only bounds, steps, choices and limits may change, so give "
                "this problem another file"
            )

    def verify(self, evaluate: Any, results: list[Any], doubt: bool, saved: Any) -> bool:
        assert self.checkpoint is not None
        return checks.verify_designs(self.checkpoint, evaluate, doubt, saved)

    def gives_up_without_members(self) -> bool:
        enough = self.optimizer.finished_count >= min(_PATIENCE, self.problem.space.size)
        return (enough and not self.optimizer.waiting) or self.assigner.misspelt >= _MOST_MISSPELT

    def rebuild(self, results: dict[int, Any], amended: Trial | None = None) -> None:
        self.assigner.measure_anew(results.values())
        super().rebuild(results, amended)

    def individual_of(self, design: Any) -> Any:
        return self.designs.at(self.problem.space.allowed(design))

    def say_exhausted(self, preface: str = "") -> None:
        _log.warning("%severy design that the problem allows has been tried", preface)

    # What it hears of as a `Listener`.

    def told(self, trial: Trial, left: int | None) -> None:
        if not self._outdated:
            self._search.leaders.add(trial.individual)
            self.assigner.scales.add(trial.individual.excesses)

    def rebuilt(self, results: dict[int, Any], outdated: list[Any]) -> None:
        self._search.leaders = leaders = Leaders(len(self._search.leaders.codes))
        for design in results.values():
            leaders.add(design)

    def failures_undone(self) -> None:
        self._search.start_over()

    def get_state(self) -> dict[str, Any]:
        state = self.assigner.scales.get_state(), self._search.leaders.get_state()
        return {"search": (self._settings, state)}

    def set_state(self, saved: dict[str, Any]) -> None:
        self._outdated = not saved["search"] or saved["search"][0] != self._settings
        if not self._outdated:
            state = saved["search"][1]
            self.assigner.scales.set_state(state[0])
            self._search.leaders.set_state(state[1])

    def _follow_new_settings(self) -> None:
        """Choose the members anew from all evaluations, and sample what those do not cover."""
        assert self.checkpoint is not None
        optimizer, results = self.optimizer, self.results()
        before = Definition.described(self.checkpoint.saved_header["problem"])
        for design in (
            *optimizer.waiting.values(),
            *(t.individual for t in optimizer.pending.values()),
        ):
            self.designs.upgrade(design, before)
        for trial in optimizer.pending.values():
            trial.fingerprint = trial.individual.fingerprint
        self.failures.forget()
        redrawn = repr(before.space.description) != repr(self.problem.space.description)
        unasked = {position: optimizer.waiting[position] for position in optimizer.unasked}
        optimizer.drop(
            [k for k, each in unasked.items() if each.miss or (redrawn and not each.supplied)]
        )
        least = 0 if self.problem.is_within(before) else self._size // 3
        self._fill_sample(sum(not design.miss for design in results.values()), least)
        optimizer.resize(self._size)
        self._outdated = False
        self.rebuild(results)

    def _fill_sample(self, allowed_results: int, least: int) -> None:
        count = max(self._size - allowed_results - len(self.optimizer.waiting), least)
        self.optimizer.enqueue(self._search.sample(count))
