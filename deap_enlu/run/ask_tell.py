"""`SteadyState`: a run whose caller does the evaluating."""

from __future__ import annotations

import contextlib
import math
import numbers
import os
import threading
from collections.abc import Callable, Iterable
from time import perf_counter
from typing import Any, Literal

from deap import tools

from deap_enlu.rules.worst import Worst
from deap_enlu.run import arguments
from deap_enlu.run.core import Run
from deap_enlu.run.errors import EvaluationError
from deap_enlu.run.genomes import attributes, fingerprint_or_none
from deap_enlu.run.optimizer import Trial
from deap_enlu.run.variation import ToolboxVariation


class SteadyState:
    """Steady-state NSGA-II by ``ask`` and ``tell``, for lab work and batch evaluators.

    The arguments are those of :func:`eaSteadyState`, but the toolbox needs no ``evaluate``, and
    the given list is left as it is. With a checkpoint, each call is on disk when it returns.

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
        resume: Literal["check", "force"] = "check",
    ) -> None:
        arguments.check_variation(toolbox, cxpb, mutpb, breeds=True)
        arguments.check_observers(stats, halloffame)
        arguments.check_memory(unique, resume)
        first = arguments.first_population(population, toolbox, worst)
        variation = ToolboxVariation(toolbox, cxpb, mutpb)
        run = Run(first, variation, worst, stats, halloffame, None, unique)
        self._open(run, checkpoint, getattr(toolbox, "evaluate", None), resume)

    def _open(self, run: Run, checkpoint: Any, evaluate: Any, resume: str) -> None:
        self._run, self._optimizer = run, run.optimizer
        self._lock = threading.RLock()
        self._closed = self._busy = False
        try:
            run.open(checkpoint, evaluate, resume)
        except BaseException:
            run.close()
            raise
        # By the id of a pending individual: its trial, and when this process handed it out.
        self._out: dict[int, tuple[Trial, float | None]] = {
            id(trial.individual): (trial, None) for trial in run.optimizer.pending.values()
        }

    @property
    def population(self) -> list[Any]:
        """The members, in order of arrival."""
        with self._lock:
            return list(self._optimizer.archive)

    @property
    def logbook(self) -> tools.Logbook:
        """A row for the first population, then one per population's worth of offspring."""
        return self._run.log.book

    @property
    def pending(self) -> list[Any]:
        """Those asked for and not yet told, oldest first. `ask` does not give them again."""
        with self._lock:
            return [trial.individual for trial in self._optimizer.pending.values()]

    def ask(self) -> Any:
        """Return an individual to evaluate: the first population's unevaluated, then offspring.

        With `unique`, return None if no new one can be found.

        :raises RuntimeError: If there are no parents because no result has been told yet.
        :raises EvaluationError: If the whole first population has failed. It is then asked again.
        """
        return self._exclusively(self._ask)

    def tell(self, individual: Any, values: Any, *, seconds: float | None = None) -> None:
        """Take in the result for a pending individual, or for a copy with the same genes.

        :param values: What `evaluate` would return.
        :param seconds: For the checkpoint's record. By default, the time since `ask`.
        :raises ValueError: If the values are unusable. The individual stays pending.
        """
        self._exclusively(self._answer, individual, values, None, seconds)

    def fail(
        self, individual: Any, error: BaseException | str, *, seconds: float | None = None
    ) -> None:
        """Count a pending individual as failed, for a reason that is an exception or a text."""
        if not isinstance(error, BaseException | str):
            raise TypeError(f"error must be an exception or a text, not {error!r}")
        self._exclusively(self._answer, individual, None, error, seconds)

    def close(self) -> None:
        """Give the logbook its last row, and free the checkpoint. `with` does this."""
        with self._lock:
            if self._busy:
                self._refuse_call()
            if not self._closed:
                with contextlib.closing(self._run):
                    try:
                        if self._run.in_sync:
                            self._exclusively(self._run.finish, "closed")
                    finally:
                        self._closed = True

    def __enter__(self) -> SteadyState:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def __repr__(self) -> str:
        members, pending = len(self._optimizer.archive), len(self._optimizer.pending)
        return f"<SteadyState of {members} members, with {pending} pending>"

    def __reduce__(self) -> Any:
        raise TypeError("a SteadyState cannot be pickled or copied: give it a checkpoint")

    def _exclusively(self, action: Callable[..., Any], *given: Any) -> Any:
        """Do one call at a time. Between calls, and after the last, the caller owns `random`."""
        with self._lock:
            if self._busy or self._closed or not self._run.in_sync:
                self._refuse_call()
            self._run.streams.to_breeding()
            try:
                self._busy = True
                return action(*given)
            finally:
                self._busy = False
                self._run.streams.to_evaluation()

    def _refuse_call(self) -> None:
        if self._busy:
            raise RuntimeError("a SteadyState cannot be changed from inside one of its own calls")
        if self._closed:
            raise RuntimeError("this SteadyState is closed")
        raise RuntimeError(
            "an error interrupted this SteadyState. Its checkpoint has every result: "
            "close it, and make a new one"
        )

    def _ask(self) -> Any:
        trial = self._optimizer.ask()
        if trial is None:
            return self._explain_no_trial()
        self._optimizer.hold(trial)
        self._out[id(trial.individual)] = trial, perf_counter()
        return trial.individual

    def _answer(self, given: Any, values: Any, error: Any, seconds: Any) -> None:
        optimizer = self._optimizer
        if seconds is not None:
            if not isinstance(seconds, numbers.Real) or not 0 <= float(seconds) < math.inf:
                raise ValueError(f"seconds must be a number that is not negative, not {seconds!r}")
            seconds = float(seconds)
        trial, since = self._out.get(id(given)) or self._original_of(given)
        individual = trial.individual
        trial.seconds = perf_counter() - since if seconds is None and since else seconds
        trial.error = error
        state = getattr(individual.fitness, "__dict__", {})
        before = state.copy()
        try:
            if error is None:
                trial.values = optimizer.assigner.assign(individual, values)
                optimizer.tell(trial)
            else:
                optimizer.assigner.forget(individual)
                optimizer.fail(trial)
        finally:
            if trial.number in optimizer.pending:  # refused, so leave the fitness as it was
                state.pop("wvalues", None)
                state.update(before)
            else:
                del self._out[id(individual)]

    def _original_of(self, copy: Any) -> tuple[Trial, float | None]:
        """Find the pending individual with these genes, and give it the copy's attributes."""
        names = self._optimizer.gene_names
        wanted = fingerprint_or_none(copy, names)
        for trial, since in self._out.values():
            original = trial.individual
            trial.fingerprint = trial.fingerprint or fingerprint_or_none(original, names)
            if wanted is not None and trial.fingerprint == wanted:
                if hasattr(copy, "fitness"):
                    vars(original.fitness).update(vars(copy.fitness))
                    for name, value in attributes(copy).items():
                        setattr(original, name, value)
                return trial, since
        raise ValueError(
            "the individual is not pending: it was never asked for, has been told already, "
            "or is a copy with other genes"
        )

    def _explain_no_trial(self) -> None:
        if len(self._optimizer.archive):
            self._run.say_exhausted()
        elif self._optimizer.pending:
            raise RuntimeError(
                "there are no parents yet: tell a result of the first population before asking "
                f"for offspring ({len(self._optimizer.pending)} are pending)"
            )
        else:
            self._run.undo_failures(0)
            raise EvaluationError("every evaluation of the first population failed")
