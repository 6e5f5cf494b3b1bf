"""The `Run` of a `Problem`: its parts, its past results, and a resume with other settings."""

from __future__ import annotations

import logging
import math
from typing import Any

from deap_enlu.errors import CheckpointError
from deap_enlu.problem import checks
from deap_enlu.problem.campaign import Campaign, Entry
from deap_enlu.problem.designs import Designs
from deap_enlu.problem.generators import OwnStreams
from deap_enlu.problem.learner import DesignLearner
from deap_enlu.problem.outputs import OutputAssigner
from deap_enlu.problem.sample import Sample
from deap_enlu.problem.search import Search, size_after
from deap_enlu.run.checkpoint.signature import Signature
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.listeners.logbook import Stop
from deap_enlu.run.optimizer import Trial
from deap_enlu.run.run import Run
from deap_enlu.space.definition import Definition
from deap_enlu.space.goals import Goals
from deap_enlu.space.space import Place

_log = logging.getLogger("deap_enlu")

_STATE_VERSION = 2  # a search that was saved in another form is set up anew from the evaluations
_MOST_WITH_MODEL = 5000  # evaluations, unless the caller asks for a model
_PATIENCE = 30  # failures without a success, before a run that skips them gives up
_MOST_MISSPELT = 3  # the same, if an output's name seems to be misspelt


class ProblemRun(Run, Listener):
    """`first` has past results and designs to begin with. A sample fills them up to `size`."""

    problem: Definition

    def __init__(
        self,
        problem: Definition,
        first: list[Entry],
        size: int | None,
        least_size: int,
        model: bool | None,
        streams: OwnStreams,
        stop: Stop | None = None,
    ) -> None:
        self.problem, self._first, self._grows = problem, first, size is None
        self._warns = False  # of a result outside the space; a resume is not to repeat the warning
        self.answers: list[Entry] = []  # rows of `first` with the results of pending trials
        settings = _STATE_VERSION, repr(problem.description), size, model
        self.designs = designs = Designs(problem)
        self._search = search = Search(problem, designs, streams, settings, self._grows)
        self._untried = search.untried
        self.assigner = OutputAssigner(designs.example, problem.goals)
        parts: Any = {"assigner": self.assigner, "genomes": designs, "streams": streams}
        parts |= {"stop": stop, "unique": True, "listeners": [search, self]}
        examples = [designs.example] * (size or max(size_after(0), least_size))
        super().__init__(examples, search, "auto", _BestValues(problem.goals), **parts)
        assert self.unique is not None
        search.optimizer, self._untried.tried = self.optimizer, self.unique.tried
        self._sample = Sample(self.optimizer, self._untried, len(examples))
        self.optimizer.listen(self._sample, first=True)
        if model is not False:
            horizon = math.inf if model else _MOST_WITH_MODEL
            search.learner = DesignLearner(self.optimizer, problem.space, settings, horizon)
            self.optimizer.listen(search.learner)

    # What a `Run` leaves to its subclass.

    def opened(self, resumed: bool) -> None:
        assert self.recorder is not None
        least, self._warns = self._follow_new_settings() if self._search.is_outdated else 0, True
        added = bool(self._first) and self._add_first()
        if self._sample.drop_unrepaired() or self._search.is_outdated or added or not resumed:
            results = self.results()
            self.failures.forget()  # their positions in the first population may be used again
            self._sample.fill(sum(not design.miss for design in results.values()), least)
            grown = size_after(len(results)) if self._grows else 0
            self.optimizer.resize(max(grown, self._sample.size))
            self.rebuild(results)
        if not (
            self.optimizer.waiting
            or self.optimizer.pending
            or self.optimizer.next_trial
            or self.recorder.given
        ):
            raise ValueError(f"no design was found {self._draws()}")
        super().opened(resumed)

    def plan(self, nevals: int | None) -> int | None:
        """`nevals` counts the first sample too, and may end the run before that is complete."""
        assert self.recorder is not None
        self.recorder.view.target = nevals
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
        place = design if isinstance(design, Place) else self.problem.space.allowed(design)
        individual = self.designs.at(place)
        individual.supplied = True
        return individual

    def say_exhausted(self, preface: str = "") -> None:
        if self._untried.can_try_all:
            _log.warning("%severy design that the problem allows has been tried", preface)
        else:
            _log.warning("%sno new design was found %s", preface, self._draws())

    # What it hears of as a `Listener`.

    def told(self, trial: Trial, left: int | None) -> None:
        design = trial.individual
        if design.miss and self._warns:
            self._warn_of_outside(f"trial {trial.number}", design.plain_genes)
        if not self._search.is_outdated:
            self.assigner.scales.add(design.excesses)

    def get_state(self) -> dict[str, Any]:
        return {"limit scales": self.assigner.scales.get_state()}

    def set_state(self, saved: dict[str, Any]) -> None:
        if not self._search.is_outdated:
            self.assigner.scales.set_state(saved["limit scales"])

    def _follow_new_settings(self) -> int:
        """Bring the open designs in line with a changed problem. Return how many more to sample."""
        assert self.checkpoint is not None
        optimizer = self.optimizer
        before = Definition.described(self.checkpoint.saved_header["problem"])
        for design in optimizer.waiting.values():
            self.designs.upgrade(design, before)
        for trial in optimizer.pending.values():
            self.designs.upgrade(trial.individual, before)
            trial.fingerprint, trial.source = trial.individual.fingerprint, None
        optimizer.drop([k for k in optimizer.unasked if optimizer.waiting[k].miss])
        if repr(before.space.description) != repr(self.problem.space.description):
            optimizer.drop(self._sample.positions())
        return 0 if self.problem.is_within(before) else self._sample.size // 3

    def _add_first(self) -> bool:
        """Add the rows of `first` that the run lacks, and return whether there were any."""
        assert self.recorder is not None and self.unique is not None
        optimizer = self.optimizer
        queued = {
            (k,): optimizer.waiting[k] for k in optimizer.unasked if optimizer.waiting[k].supplied
        }
        pending = {number: trial.individual for number, trial in optimizer.pending.items()}
        campaign = Campaign(self.problem, self.recorder.ledger(), {**pending, **queued})
        new = campaign.new_in_first(self._first)
        optimizer.drop([key[0] for key in queued.keys() & {each.trial for each in new}])
        if self.assigner.relocate:  # or else `evaluate` is about to give their results
            self.answers = [each for each in new if each.trial in pending]
        entries = [each for each in new if not each.is_finished]
        told = {id(each) for each in self.answers}
        records = [campaign.past_result(e) for e in new if e.is_finished and id(e) not in told]
        for record in campaign.completed:
            self.recorder.keep(record, None, amends=True)
        for record in records:
            self.recorder.keep_given(record)
            self.unique.tried.update(filter(None, record.tried))
        outside = [each.genes for each in records if self.problem.space.locate(each.genes).miss]
        if outside:
            self._warn_of_outside(f"{len(outside):,} of the past results", outside[0])
        designs = [self.individual_of(entry.place) for entry in entries]
        for design, entry in zip(designs, entries, strict=True):
            design.extras = entry.line.extras
        optimizer.enqueue(designs, first=True)
        return bool(new or campaign.completed)

    def _draws(self) -> str:
        why = self._untried.repair.why_none() if self._untried.repair else ""
        return f"in {self._untried.most_draws:,} draws: {why}"

    def _warn_of_outside(self, what: str, genes: dict[str, Any]) -> None:
        self._warns = False
        _log.warning(
            "the problem does not allow %s (%s). Such results teach the model, but stay off the "
            "front unless you change the variables to allow them",
            what,
            self.problem.space.objection(genes),
        )


class _BestValues:
    """The statistics of a `Problem`'s logbook: the members' best value of each objective."""

    def __init__(self, goals: Goals) -> None:
        self._weights, self.fields = goals.weights, [f"best {name}" for name in goals.objectives]

    def compile(self, members: list[Any]) -> dict[str, float]:
        gains = map(max, zip(*[each.fitness.wvalues for each in members], strict=True))
        return {f: gain / w for f, gain, w in zip(self.fields, gains, self._weights, strict=True)}
