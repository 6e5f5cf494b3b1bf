"""Asynchronous evaluation, on local processes or on the caller's executor."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

from deap_enlu.run.workers.base import Job, Outcome, Workers
from deap_enlu.run.workers.dask import DaskWorkers, client_of
from deap_enlu.run.workers.executor import PoolWorkers
from deap_enlu.run.workers.local import LocalWorkers, start_method
from deap_enlu.run.workers.task import publish

__all__ = ["Job", "Outcome", "Workers", "make_workers"]


def make_workers(
    evaluate: Callable[[Any], Any],
    population: Sequence[Any],
    count: int | None,
    executor: Any,
    timeout: float | None,
) -> Workers | None:
    """Return the workers that a run's arguments ask for, or None for a serial run."""
    count = None if count is None else int(count)
    timeout = math.inf if timeout is None else float(timeout)
    if executor is None:
        if count is None:
            return None
        evaluator = publish(evaluate, population, shared_memory=start_method() == "fork")
        return LocalWorkers(evaluator, count, timeout)
    if client_of(executor) is not None:
        evaluator = publish(evaluate, population, shared_memory=False)
        return DaskWorkers(evaluator, count, timeout, executor, len(population))
    if isinstance(executor, Executor):
        evaluator = publish(evaluate, population, type(executor) is ThreadPoolExecutor)
        return PoolWorkers(evaluator, count, timeout, executor)
    raise TypeError(
        "executor must be a concurrent.futures.Executor or a Dask Client, "
        f"not {type(executor).__name__}"
    )
