"""`Run`: an optimizer with its listeners, as both `eaSteadyState` and `SteadyState` set it up."""

from __future__ import annotations

import logging
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from deap_enlu.genomes.assignment import Assigner, is_constrained
from deap_enlu.genomes.individuals import Genomes
from deap_enlu.genomes.submissions import fresh_attributes, submitted_individual
from deap_enlu.records.record import COMPLETE, Record
from deap_enlu.results import RunResult
from deap_enlu.run.checkpoint.checkpoint import Checkpoint
from deap_enlu.run.checkpoint.resume import Resumption
from deap_enlu.run.checkpoint.signature import Signature
from deap_enlu.run.checkpoint.verification import verify
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.listeners.failures import RecentFailures
from deap_enlu.run.listeners.hall import HallUpdater
from deap_enlu.run.listeners.logbook import Log, Stop
from deap_enlu.run.listeners.recorder import MemoryRecorder, Recorder
from deap_enlu.run.optimizer import Optimizer, Trial
from deap_enlu.run.rng_streams import RandomStreams
from deap_enlu.run.variations.screening import Screen
from deap_enlu.run.variations.unique import MOST_DRAWS, Unique
from deap_enlu.space.definition import Definition

_log = logging.getLogger("deap_enlu")


class Run:
    """`listeners` hear of each result before the hall and the logbook do."""

    problem: Definition | None = None
    recorder: Recorder | None = None  # once it is open, unless nobody can ask for its records
    checkpoint: Checkpoint | None = None

    def __init__(
        self,
        first: Sequence[Any],
        variation: Any,
        worst: Any,
        stats: Any = None,
        halloffame: Any = None,
        stop: Stop | None = None,
        unique: bool = False,
        *,
        model: bool = False,
        listeners: Sequence[Listener] = (),
        assigner: Assigner | None = None,
        genomes: Genomes | None = None,
        streams: RandomStreams | None = None,
    ) -> None:
        self.first, self.streams = first, streams or RandomStreams()
        self.genomes, constrained = genomes or Genomes(first), is_constrained(first[0])
        assigner, seed = assigner or Assigner(first[0]), self.streams.seed()
        self.optimizer = optimizer = Optimizer(
            len(first), variation, assigner, self.genomes, worst, seed
        )
        self.fresh_attributes = fresh_attributes(first, self.genomes)
        self.log = Log(optimizer, stats, stop, constrained)
        self.failures = RecentFailures(optimizer, self.log)
        self.hall = None if halloffame is None else HallUpdater(optimizer, halloffame, constrained)
        screen = Screen(optimizer, first) if model else None
        optimizer.variation = screen or variation
        self.unique = Unique(optimizer, self.problem is None) if unique else None
        # The statistics and `stop` may look at the hall, so it is updated before the logbook.
        for listener in *listeners, screen, self.hall, self.failures, self.log:
            if listener is not None:
                optimizer.listen(listener)

    def open(
        self,
        path: str | os.PathLike[str] | None,
        evaluate: Any,
        resume: str,
        evaluate_once: Callable[[Any], Any] | None = None,
        told_by_caller: bool = False,
    ) -> None:
        """Resume from the file if there is one, or else begin with the first population.

        If a stored design must be evaluated again, `evaluate_once` stands in for `evaluate`.
        Results that are `told_by_caller` need not be its own, so only a changed digest casts doubt.
        """
        if resume == "verify" and evaluate is None:
            raise ValueError('resume="verify" needs a toolbox with evaluate')
        optimizer, tried, resumed = self.optimizer, Counter[Any](), False
        if path is not None:
            signature = self.signature(evaluate)
            signature.trusts_older_formats = told_by_caller
            self.recorder = self.checkpoint = Checkpoint(path, self, signature)
            resumption = Resumption(self, self.checkpoint, resume)
            resumed, tried = resumption.resume(evaluate_once or evaluate), resumption.tried
            self.checkpoint.add_header()
        elif told_by_caller or self.problem:
            self.recorder = MemoryRecorder(self)
            optimizer.listen(self.recorder, first=True)
        if not resumed:
            self.failures.undone.update(tried)  # a file may hold failures, and nothing else
            optimizer.start([] if self.problem else self.first)
        if self.unique is not None:
            self.unique.tried.update(tried - self.failures.undone)
        self.opened(resumed)
        # These two join only now, as they are not to hear of results that a resume repeats.
        if self.unique is not None:
            self.unique.begin()
        if self.checkpoint:
            optimizer.listen(self.checkpoint)

    def opened(self, resumed: bool) -> None:
        """Prepare to go on. The file is as it was until the next announcement of `changed`."""
        for number, member in self.optimizer.members().items():
            if self.recorder and number < -self.recorder.given:
                self.recorder.record_given(Trial(number, 0, None, member))
        if resumed:
            self.log.reconsider_stop()

    def plan(self, nevals: int | None) -> int | None:
        """Return how many offspring the caller's `nevals` stands for, and save the open run."""
        if self.recorder:
            self.recorder.view.nevals = nevals
        self.optimizer.announce("changed")
        return nevals

    def signature(self, evaluate: Any) -> Signature:
        return Signature(self.first, evaluate, self.hall is not None, bool(self.problem))

    def check_problem(self, saved: dict[str, Any] | None) -> None:
        """Raise a `CheckpointError` if a file with this description cannot be resumed."""

    def verify(self, evaluate: Any, results: list[Any], doubt: bool, saved: Any) -> bool:
        """If there is `doubt`, evaluate one of the results again. Return whether that was done."""
        if doubt and results and self.checkpoint:
            verify(results, evaluate, self.optimizer, self.checkpoint.path)
        return doubt and bool(results)

    def gives_up_without_members(self) -> bool:
        """Tell whether to stop, after a failure in a run that has had no success."""
        return not self.optimizer.waiting

    def finished(self, live: Mapping[int, Any]) -> dict[int, tuple[Record, Any]]:
        """Return the record of each trial, and its individual or None.

        That is the one in `live`, unless the caller has changed it since its result was told.
        """
        assert self.recorder is not None
        found = {}
        for record, individual in self.recorder.individuals():
            if (own := live.get(record.trial)) is not None:
                void = individual is None or record.state != COMPLETE
                if individual is None or self.genomes.is_as_recorded(own, individual, void):
                    individual = own
            found[record.trial] = record, individual
        return found

    def results(self, live: Mapping[int, Any] | None = None) -> dict[int, Any]:
        """Return the individuals that have a valid result, by trial."""
        return valid(self.finished(live or {}))

    def rebuild(self, results: dict[int, Any], amended: Trial | None = None) -> None:
        """Choose the members anew from all results. If that fails, they stay as they were."""
        self.optimizer.rebuild(results)
        if amended is not None:
            self.optimizer.announce("amended", amended)
        self.optimizer.announce("rebuilt", results, [amended.individual] if amended else [])

    def individual_of(self, design: Any) -> Any:
        """Return an unevaluated individual for a design that the caller has submitted."""
        return submitted_individual(design, self.first, self.fresh_attributes, self.optimizer)

    def undo_failures(self, span: int) -> None:
        """Undo the failures among the last `span` trials, as if they had not been tried."""
        fingerprints = self.failures.undo(span)
        if self.unique is not None:
            self.unique.tried.difference_update(fingerprints)
            self.unique.drop_repeats()
        self.optimizer.announce("failures_undone")
        self.optimizer.announce("changed")

    def say_exhausted(self, preface: str = "") -> None:
        tried = ""
        if self.unique is not None:
            tried = f"; {len(self.unique.tried):,} different ones have been tried"
        _log.warning(
            "%sno new individual was found in %s draws%s", preface, f"{MOST_DRAWS:,}", tried
        )

    def result(self, ended: str) -> RunResult:
        assert self.recorder is not None
        return RunResult(self.recorder.summary(ended))

    def finish(self, reason: str) -> None:
        """Give the logbook its last row, and leave the file as small as it can be."""
        self.streams.to_breeding()
        if self.checkpoint:
            self.checkpoint.finish(reason)
        else:
            self.log.add_row()

    def close(self) -> None:
        if self.checkpoint:
            self.checkpoint.close()


def valid(finished: dict[int, tuple[Record, Any]]) -> dict[int, Any]:
    pairs = finished.values()
    return {r.trial: each for r, each in pairs if r.state == COMPLETE and each is not None}
