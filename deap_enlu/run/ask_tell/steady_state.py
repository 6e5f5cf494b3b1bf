"""`SteadyState`: a run whose caller does the evaluating."""

from __future__ import annotations

import contextlib
import numbers
import os
from collections.abc import Iterable
from functools import partial
from typing import Any, Literal

from deap import tools

from deap_enlu.results import RunResult
from deap_enlu.rules.worst import Worst
from deap_enlu.run import arguments
from deap_enlu.run.ask_tell.amendments import Amendments
from deap_enlu.run.ask_tell.labels import Labels
from deap_enlu.run.ask_tell.pending import PendingTrials, trial_number
from deap_enlu.run.run import Run
from deap_enlu.run.variations.base import ToolboxVariation


class SteadyState:
    """Steady-state NSGA-II by ``ask`` and ``tell``, for lab work and batch evaluators.

    The arguments are those of `eaSteadyState`, but the toolbox needs no ``evaluate``, and
    the given list is left as it is. With a checkpoint, each call is on disk when it returns.

    Each individual that is handed out has a `trial` number, which outlives the process. Attributes
    that you give a pending individual, such as a label, are saved at your next call. If the process
    dies before that, an offspring comes back without the label that it inherited from its parent.
    The run knows which attributes are labels from those that you have set between `ask` and `tell`.

    >>> from deap import base, tools
    >>> class Costs(base.Fitness):
    ...     weights = (-1.0, -1.0)
    >>> class Design(list):
    ...     def __init__(self, genes):
    ...         super().__init__(genes)
    ...         self.fitness = Costs()
    >>> toolbox = base.Toolbox()
    >>> toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.1, indpb=1)
    >>> with SteadyState([Design([0.0]), Design([1.0])], toolbox, cxpb=0, mutpb=1) as run:
    ...     for _ in range(10):
    ...         design = run.ask()
    ...         run.tell(design, (design[0] ** 2, (design[0] - 1) ** 2))
    >>> len(run.population), sum(run.logbook.select("nevals"))
    (2, 10)
    """

    def __init__(
        self,
        population: Iterable[Any],
        toolbox: Any,
        cxpb: float,
        mutpb: float,
        stats: Any = None,
        halloffame: Any = None,
        *,
        worst: Worst = "crowding",
        unique: bool = False,
        checkpoint: str | os.PathLike[str] | None = None,
        resume: Literal["check", "verify", "force"] = "check",
        model: bool = False,
    ) -> None:
        arguments.check_variation(toolbox, cxpb, mutpb, breeds=True)
        arguments.check_observers(stats, halloffame)
        arguments.check_memory(unique, resume)
        arguments.check_switch("model", model)
        first = arguments.first_population(population, toolbox, worst)
        variation = ToolboxVariation(toolbox, cxpb, mutpb)
        run = Run(first, variation, worst, stats, halloffame, None, unique, model=model)
        self._open(run, checkpoint, getattr(toolbox, "evaluate", None), resume)

    def _open(self, run: Run, checkpoint: Any, evaluate: Any, resume: str) -> None:
        self._run, self._optimizer = run, run.optimizer
        self._labels = labels = (
            None if checkpoint is None else Labels(run.optimizer, run.fresh_attributes)
        )
        if labels is not None:
            run.optimizer.listen(labels)
        try:
            run.open(checkpoint, evaluate, resume, told_by_caller=True)
            run.plan(None)
            if labels is not None:
                labels.remove_inherited()
        except BaseException:
            run.close()
            raise
        self._amendments = Amendments(run)
        run.optimizer.listen(self._amendments)
        self._trials = PendingTrials(run, labels, self._amendments.repair)

    @property
    def _in_sync(self) -> bool:
        return self._run.recorder is None or self._run.recorder.in_sync

    @property
    def population(self) -> list[Any]:
        """The members, in order of arrival."""
        with self._trials.lock:
            return list(self._optimizer.archive)

    @property
    def logbook(self) -> tools.Logbook:
        """A row for the first population, then one per population's worth of offspring."""
        return self._run.log.book

    @property
    def pending(self) -> list[Any]:
        """Those asked for and not yet told, oldest first. `ask` does not give them again."""
        with self._trials.lock:
            return [trial.individual for trial in self._optimizer.pending.values()]

    def ask(self) -> Any:
        """Return an individual to evaluate: the first population's unevaluated, then offspring.

        With `unique`, return None if no new one can be found.

        :raises RuntimeError: If there are no parents because no result has been told yet.
        :raises EvaluationError: If the whole first population has failed. It is then asked again.
        """
        return self._trials.ask()

    def submit(self, individual: Any) -> int:
        """Make a design of your own pending, and return its trial number.

        It counts as an offspring, and is taken even if `unique` has seen its genes before.

        :param individual: An individual, or only its genes. One that has a fitness is copied.
            Genes alone do not do if each individual has attributes of its own.
        :raises ValueError: If it does not fit the population, or is pending already.
        """
        with self._trials.lock:
            number = self._trials.exclusively(self._trials.submit, individual)
            self._amendments.forget(self._optimizer.pending[number].individual)
        return number

    def trial(self, individual: Any) -> int:
        """Return the number that an individual got from `ask` or `submit`.

        That is also the `trial` of its row in `load_run`. Members that came with a fitness have the
        numbers -1, -2 and so on.

        :param individual: One that is pending or has been told, or a copy with the same genes.
        :raises ValueError: If no trial has it, or if it is a copy and several have.
        """
        with self._trials.lock:
            if not (self._trials.busy or self._trials.closed) and self._in_sync:
                self._trials.exclusively(self._trials.save_labels, None)
            if (trial := self._trials.find(individual)) is not None:
                return trial.number
            if (number := self._amendments.trial_of(individual)) is not None:
                return number
            if (trial := self._trials.find_copy(individual)) is not None:
                return trial.number
            return self._amendments.trial_of_copy(individual)

    def tell(
        self,
        individual: Any,
        values: Any,
        *,
        seconds: float | None = None,
        constraint_violation: Any = None,
    ) -> None:
        """Take in the result of a pending trial.

        :param individual: The individual, its trial number, or a copy with exactly the same genes.
        :param values: What `evaluate` would return, or one row of a table.
        :param seconds: For the checkpoint's record. By default, the time since `ask`.
        :param constraint_violation: For a `ConstrainedFitness`, if you have not set it there.
        :raises ValueError: If the values are unusable. The individual stays pending.
        """
        self._trials.answer(individual, values, constraint_violation, None, seconds)

    def fail(
        self, individual: Any, error: BaseException | str, *, seconds: float | None = None
    ) -> None:
        """Count a pending individual or trial number as failed, for an exception or a text."""
        if not isinstance(error, BaseException | str):
            raise TypeError(f"error must be an exception or a text, not {error!r}")
        self._trials.answer(individual, None, None, error, seconds)

    def correct(self, trial: Any, values: Any, *, constraint_violation: Any = None) -> None:
        """Replace the result of a trial, also of one that has failed or was withdrawn.

        The population and the hall of fame are then chosen anew from all results, as if this one
        had been right from the start. That takes time in proportion to their number. The logbook's
        rows stay, and the trial's row in `load_run` lists the former entry under `replaced`. Its
        extras stay, unless `values` has new ones.

        Without a checkpoint, a run remembers the latest 100,000 results, or fewer if the genomes
        are long. An individual that comes back may have None for an attribute that is too long for
        the records, unless the first population had that attribute.

        :param trial: The trial's number, or its individual.
        :param values: As for `tell`.
        :param constraint_violation: For a `ConstrainedFitness`. By default it stays as it was.
        :raises ValueError: If the trial has not ended, or the values are unusable.
        """
        assign = partial(self._trials.assign, values=values, violation=constraint_violation)
        self._trials.exclusively(self._amendments.correct, self._number(trial), assign)

    def withdraw(self, trial: Any) -> None:
        """Void the result of a trial, with the same effects as `correct`.

        Its row gets the error "withdrawn". It still counts as an evaluation, and `unique` still
        counts its genes as tried; `submit` them to try them again.
        """
        self._trials.exclusively(self._amendments.withdraw, self._number(trial))

    def result(self) -> RunResult:
        """Return what has been found so far, with or without a checkpoint, also after `close`.

        Without a checkpoint, the run of a toolbox has only the results that `correct` can reach.
        """
        with self._trials.lock:
            return self._run.result("closed" if self._trials.closed else "running")

    def close(self) -> None:
        """Give the logbook its last row, and free the checkpoint. `with` does this."""
        trials = self._trials
        with trials.lock:
            if trials.busy:
                raise RuntimeError("a SteadyState cannot be closed from inside its own calls")
            if not trials.closed:
                with contextlib.closing(self._run):
                    try:
                        if self._labels is not None:
                            self._labels.are_final = True
                        if self._in_sync:
                            trials.exclusively(self._run.finish, "closed")
                    finally:
                        trials.closed = True

    def __enter__(self) -> SteadyState:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        members, pending = len(self._optimizer.archive), len(self._optimizer.pending)
        return f"<SteadyState of {members} members, with {pending} pending>"

    def __reduce__(self) -> Any:
        raise TypeError("a SteadyState cannot be pickled or copied: give it a checkpoint")

    def _number(self, given: Any) -> int:
        is_number = isinstance(given, numbers.Number | str) and not hasattr(given, "fitness")
        return trial_number(given) if is_number else self.trial(given)
