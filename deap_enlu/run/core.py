"""`Run`: an optimizer with its listeners, as both `eaSteadyState` and `SteadyState` set it up."""

from __future__ import annotations

import logging
import os
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from deap_enlu.run.assignment import Assigner, is_constrained
from deap_enlu.run.checkpoint import Checkpoint, resume_from
from deap_enlu.run.checkpoint.signature import Signature
from deap_enlu.run.duplicates import MOST_DRAWS, Unique
from deap_enlu.run.failures import RecentFailures
from deap_enlu.run.hall import HallUpdater
from deap_enlu.run.listener import Listener
from deap_enlu.run.logbook import Log, Stop
from deap_enlu.run.optimizer import Optimizer
from deap_enlu.run.rng_streams import RandomStreams
from deap_enlu.run.screening import Screen
from deap_enlu.run.submissions import fresh_attributes, submitted_individual
from deap_enlu.run.variation import Variation
from deap_enlu.run.verification import verify

_log = logging.getLogger("deap_enlu")


class Run:
    """`listeners` hear of each result first. `assigner` may read other results than tuples.

    `problem` is a description that JSON can hold, which the checkpoint keeps for `load_run`.
    """

    def __init__(
        self,
        first: Sequence[Any],
        variation: Variation,
        worst: Any,
        stats: Any = None,
        halloffame: Any = None,
        stop: Stop | None = None,
        unique: bool = False,
        *,
        listeners: Sequence[Listener] = (),
        assigner: Assigner | None = None,
        problem: dict[str, Any] | None = None,
        model: bool = False,
    ) -> None:
        constrained = is_constrained(first[0])
        optimizer = Optimizer(first, variation, assigner or Assigner(first[0]), worst)
        self.first, self.optimizer, self.streams = first, optimizer, RandomStreams()
        self.fresh_attributes = fresh_attributes(first, optimizer.gene_names)
        self.log = Log(optimizer, stats, stop, constrained)
        self.failures = RecentFailures(optimizer, self.log)
        self.hall = None if halloffame is None else HallUpdater(optimizer, halloffame, constrained)
        screen = Screen(optimizer, first) if model else None
        optimizer.variation = screen or variation
        self.unique = Unique(optimizer, first[0]) if unique else None
        self.problem, self._has_listeners = problem, bool(listeners)
        self.checkpoint: Checkpoint | None = None
        # The statistics and `stop` may look at the hall, so it is updated before the logbook.
        for listener in *listeners, screen, self.hall, self.failures, self.log:
            if listener is not None:
                optimizer.listen(listener)

    @property
    def keeps_records(self) -> bool:
        """Whether anyone may want to know how long an evaluation took."""
        return self._has_listeners or self.checkpoint is not None

    @property
    def in_sync(self) -> bool:
        """False if an error came between writing a change to the file and making it."""
        return self.checkpoint is None or self.checkpoint.in_sync

    def open(
        self,
        path: str | os.PathLike[str] | None,
        evaluate: Any,
        resume: str,
        nevals: int | None = None,
        evaluate_once: Callable[[Any], Any] | None = None,
        told_by_caller: bool = False,
    ) -> None:
        """Resume from the file if there is one, or else begin with the first population.

        If a stored design must be evaluated again, `evaluate_once` stands in for `evaluate`.
        Results that are `told_by_caller` need not be its own, so only a changed digest casts doubt.
        """
        if resume == "verify" and evaluate is None:
            raise ValueError('resume="verify" needs a toolbox with evaluate')
        optimizer, tried = self.optimizer, None if self.unique is None else Counter[Any]()
        if path is not None:
            signature = Signature(self.first, evaluate, self.hall is not None, bool(self.problem))
            signature.trusts_older_formats = told_by_caller
            self.checkpoint = Checkpoint(
                path, self.first, optimizer, self.log, self.streams, signature, nevals, self.problem
            )
        check = partial(self._verify_results, evaluate_once or evaluate)
        if self.checkpoint and resume_from(
            self.checkpoint, resume, self.check_problem, check, self.hall, tried
        ):
            _log.warning(
                "resuming %s after %d evaluations%s%s",
                self.checkpoint.path,
                self.checkpoint.history.evaluations + self.checkpoint.history.unrecorded,
                f", with {len(optimizer.pending)} pending" if optimizer.pending else "",
                "" if self.problem else "; the given population is set aside",
            )
            self.resumed()
        else:
            self.failures.undone.update(tried)  # a file may hold failures, and nothing else
            optimizer.start(self.first)
        # These two join only now, as they are not to hear of results that a resume repeats.
        if self.unique is not None and tried is not None:
            self.unique.tried.update(tried - self.failures.undone)
            self.unique.begin()
        if self.checkpoint:
            optimizer.listen(self.checkpoint)
        optimizer.announce("changed")

    def offspring_for(self, nevals: int | None) -> int | None:
        """Return how many offspring the caller's `nevals` stands for, once the run is open."""
        return nevals

    def gives_up_without_members(self) -> bool:
        """Whether to stop, after a failure in a run that has had no success."""
        return not self.optimizer.waiting

    def check_problem(self, saved: dict[str, Any] | None) -> None:
        """Raise a `CheckpointError` if a file with this description cannot be resumed."""

    def finished(self) -> tuple[dict[int, Any], set[int]]:
        """Return each recorded trial's individual or None, and the trials without a result."""
        return self.checkpoint.individuals.load() if self.checkpoint else ({}, set())

    def _verify_results(self, evaluate: Any, results: list[tuple[int, Any]]) -> None:
        """If possible, check only results that came from this run's `evaluate`."""
        assert self.checkpoint is not None
        amended = self.checkpoint.history.amended
        own = [each for number, each in results if number >= 0 and number not in amended]
        if results:
            self.verify(evaluate, own or [each for _, each in results])

    def verify(self, evaluate: Callable[[Any], Any], members: Sequence[Any]) -> None:
        assert self.checkpoint is not None
        verify(members, evaluate, self.optimizer, self.checkpoint.path)

    def resumed(self) -> None:
        """Go on from what the checkpoint had. The file is as it was until this returns."""
        self.log.reconsider_stop()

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
