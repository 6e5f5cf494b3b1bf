"""`eaSteadyState`: a whole run in one call."""

from __future__ import annotations

import contextlib
import logging
import math
import os
import random
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from time import perf_counter
from typing import Any, Literal

from deap import tools

from deap_enlu.rules.worst import Worst
from deap_enlu.run import arguments
from deap_enlu.run.evaluation_loop import EvaluationLoop
from deap_enlu.run.listeners.progress import Progress
from deap_enlu.run.run import Run
from deap_enlu.run.sigterm import SigtermHandler
from deap_enlu.run.variations.base import ToolboxVariation
from deap_enlu.run.workers import Job, make_workers


def eaSteadyState(
    population: Iterable[Any],
    toolbox: Any,
    cxpb: float,
    mutpb: float,
    nevals: int | None,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = False,
    *,
    worst: Worst = "crowding",
    workers: int | None = None,
    executor: Any = None,
    timeout: float | None = None,
    on_error: Literal["raise", "skip"] = "raise",
    checkpoint: str | os.PathLike[str] | None = None,
    unique: bool = False,
    resume: Literal["check", "verify", "force"] = "check",
    time_limit: float | None = None,
    stop: Callable[[list[Any], tools.Logbook], Any] | None = None,
    model: bool = False,
) -> tuple[list[Any], tools.Logbook]:
    """Run steady-state NSGA-II, and return the final population and a logbook.

    The individuals that lack a fitness are evaluated, then ``nevals`` offspring. Each result joins
    the population as it arrives, and the worst member leaves. Parents come from crowded
    tournaments, unless the rule `worst` chooses them otherwise. A crossover's first child is kept.

    The population is returned in order of arrival. Each row of the logbook has `gen`, and the
    `nevals` and `failures` since the row before.

    :param population: The first population. A list is updated in place, as in DEAP, unless the run
        ends before all of it has been evaluated.
    :param toolbox: Has ``evaluate``, ``mate``, ``mutate`` and ``clone``. Its ``select`` and ``map``
        are not used. The bounds of DEAP's bounded operators may be arrays, and equal ones fix a
        gene. If both operators keep the same bounds, offspring stay inside them even where a member
        does not.
    :param cxpb: The probability of crossover.
    :param mutpb: The probability of mutation. Every offspring is crossed, mutated or both. If
        neither is drawn, the draw is repeated.
    :param nevals: The number of offspring, failed ones included. With ``time_limit`` or ``stop``
        it may be None.
    :param stats: Compiled over the feasible members: for the first population, then once per
        ``len(population)`` offspring.
    :param halloffame: Updated with every evaluated individual.
    :param verbose: Whether to print the logbook as it grows.
    :param worst: Who leaves, as for `IncrementalFronts`.
    :param workers: The number of local processes, or of evaluations in flight on ``executor``.
    :param executor: A ``concurrent.futures.Executor`` or a Dask ``Client``. It is left running.
    :param timeout: Seconds after which an evaluation has failed. It needs workers.
    :param on_error: Whether a failed evaluation ends the run, or is logged and counted.
    :param checkpoint: A file to save to, and to resume from if it exists. Resuming loads a pickle,
        so resume only from one that you trust.
    :param unique: Whether to evaluate no genome twice. The run ends if no new one can be found.
        Containers are compared by their contents, and other individuals by the attributes that the
        first population has. It takes under 200 bytes for each genome.
    :param resume: How to tell that the checkpoint is this problem's. ``"check"`` compares a digest
        of ``evaluate``: its code, what it carries and the globals that it names. If that has
        changed, one stored design is evaluated again, which is neither recorded nor counted.
        Other values than before mean a refusal, or a warning if further tries show that noise
        explains them.
        A change that leaves this one design's values as they were goes unnoticed.
        ``"verify"`` always evaluates again; use it if ``evaluate`` reads files or calls a program.
        ``"force"`` goes on unchecked, also with another population size.
    :param time_limit: Seconds of this call, after which no evaluation starts.
    :param stop: ``stop(population, logbook)`` is asked after each row of the logbook. Once it is
        true, no evaluation starts. `Converged` is one.
    :param model: Whether to breed 30 offspring at a time, and evaluate the one that a model of the
        results so far rates best. That pays if an evaluation takes over a few milliseconds. The
        genomes must be lists or arrays of numbers, all of one length, and the first population
        should be spread over their ranges. If the model's choices do no better than chance, it gets
        fewer. A seeded run with it repeats only on one machine and within one release.
    :raises EvaluationError: If an evaluation fails, or with ``"skip"`` if nearly all do.
    :raises CheckpointError: If the file cannot be read or written, or is another problem's.
    :raises SystemExit: On SIGTERM, unless the program handles that signal itself.
    """
    arguments.check_ending(nevals, time_limit, stop)
    deadline = math.inf if time_limit is None else perf_counter() + float(time_limit)
    arguments.check_evaluation(toolbox, workers, executor, timeout, on_error)
    arguments.check_variation(toolbox, cxpb, mutpb, breeds=nevals != 0)
    arguments.check_observers(stats, halloffame)
    arguments.check_memory(unique, resume)
    arguments.check_switch("model", model)
    first = arguments.first_population(population, toolbox, worst)
    variation = ToolboxVariation(toolbox, cxpb, mutpb)
    run = Run(first, variation, worst, stats, halloffame, stop, unique, model=model)
    try:
        drive(
            run,
            toolbox,
            None if nevals is None else int(nevals),
            deadline,
            verbose,
            workers=workers,
            executor=executor,
            timeout=timeout,
            on_error=on_error,
            checkpoint=checkpoint,
            resume=resume,
        )
    except BaseException:
        if isinstance(population, list) and len(run.optimizer.archive) == run.optimizer.size:
            population[:] = run.optimizer.archive  # what was achieved survives even without a file
        raise
    # A list that still has individuals to evaluate is not cut down to the others.
    result = population if isinstance(population, list) and not run.optimizer.waiting else []
    result[:] = run.optimizer.archive
    return result, run.log.book


def drive(
    run: Run,
    toolbox: Any,
    nevals: int | None,
    deadline: float,
    verbose: bool,
    *,
    workers: int | None,
    executor: Any,
    timeout: float | None,
    on_error: str,
    checkpoint: str | os.PathLike[str] | None,
    resume: str,
) -> str:
    """Open a run, have `toolbox.evaluate` evaluate its trials, close it, and say why it ended."""
    with SigtermHandler() as sigterm, contextlib.ExitStack() as stack:
        stack.callback(run.close)
        stack.callback(run.streams.to_breeding)
        pool = make_workers(toolbox.evaluate, run.first, workers, executor, timeout)
        if pool is not None:
            stack.callback(pool.close)
        once = partial(_evaluate_on_a_worker, toolbox.evaluate, run.first, executor, timeout)
        run.open(checkpoint, toolbox.evaluate, resume, None if pool is None else once)
        loop = EvaluationLoop(run, run.plan(nevals), deadline, on_error, sigterm)
        done = run.optimizer.offspring_count
        progress = Progress(run.log.book, verbose, done, done + loop.planned)
        stack.callback(progress.close)
        if progress.active:
            run.optimizer.listen(progress)
        try:
            if pool is None:
                loop.run_serially(toolbox)
            else:
                loop.run_on(pool, shares_generators=executor is not None)
        except KeyboardInterrupt:
            _say_where_the_work_is(run)
            raise
        run.finish(reason := loop.conclude())
        progress.print_new_rows()
    return reason


def _say_where_the_work_is(run: Run) -> None:
    if run.checkpoint:
        count = run.checkpoint.codec.evaluations + run.checkpoint.view.unrecorded
        where = f"{count:,} evaluations are saved in {run.checkpoint.path}; the same call goes on"
    elif run.problem:
        where = "there is no checkpoint, but the KeyboardInterrupt has the evaluations as `result`"
    else:
        where = "there is no checkpoint, so only the population's list has the latest members"
    logging.getLogger("deap_enlu").warning("interrupted: %s", where)


def _evaluate_on_a_worker(
    evaluate: Any, first: Sequence[Any], executor: Any, timeout: float | None, individual: Any
) -> Any:
    """Evaluate where the run's evaluations take place, since only there may it work."""
    pool = make_workers(evaluate, first, 1, executor, timeout)
    assert pool is not None
    with contextlib.closing(pool):
        pool.start(1)
        while not pool.has_room:
            pool.collect()
        pool.submit(Job(None, individual, random.getrandbits(64)))
        while (outcome := pool.collect()) is None:
            pass
    if outcome.error is not None:
        raise outcome.error
    return outcome.values
