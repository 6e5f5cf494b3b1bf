"""Asynchronous evaluation, on local processes or on the caller's executor."""

from __future__ import annotations

import itertools
import math
import queue
import sys
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

from deap_enlu.run import process
from deap_enlu.run.errors import EvaluationError, describe
from deap_enlu.run.problem import evaluate_task, prepare_task, publish

_LONGEST_WAIT = 0.25  # seconds; on Windows a wait is deaf to Ctrl-C
_PATIENCE = 10  # timeouts to wait for an executor whose workers are all overdue


class Job(NamedTuple):
    """An individual, with its position in the first population, or None for an offspring."""

    position: int | None
    individual: Any


class Outcome(NamedTuple):
    job: Job
    values: Any
    error: BaseException | None


@dataclass
class _Slot:
    """Room for one evaluation. With a task but no job, it is starting up or was given up on."""

    executor: Any
    job: Job | None = None
    data: bytes = b""
    deadline: float = math.inf
    overdue: bool = False


class Workers(ABC):
    """Keeps one evaluation in flight per worker. All of it runs in the caller's thread."""

    def __init__(
        self,
        evaluate: Callable[[Any], Any],
        population: Sequence[Any],
        count: int,
        timeout: float | None,
        *,
        shared: bool,
    ) -> None:
        self._problem = publish(evaluate, population, shared=shared)
        self._count = count
        self._unopened = 0
        self._timeout = math.inf if timeout is None else timeout
        self._serials = itertools.count()
        self._tasks: dict[Future[Any], _Slot] = {}
        self._finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._next_deadline = math.inf  # no later than the earliest one
        self._idle: deque[_Slot] = deque()
        self.in_flight = 0

    @property
    def has_room(self) -> bool:
        return bool(self._idle)

    def start(self, needed: int) -> None:
        """Plan for no more workers than there are evaluations to do."""
        self._unopened = min(self._count, needed)

    def submit(self, job: Job) -> None:
        slot = self._idle.popleft()
        slot.job, slot.data = job, self._problem.dumps(job.individual)
        self.in_flight += 1
        self._send(slot, None)

    def collect(self) -> Outcome | None:
        """Wait a moment for an evaluation to end, and return its outcome if one does."""
        now = time.monotonic()
        if now >= self._next_deadline and (outcome := self._expire(now)):
            return outcome
        if self._unopened and self._finished.empty():
            # One at a time, so that the first workers have work while the others start.
            self._unopened -= 1
            self._open_slot()
            return None
        try:
            wait = min(max(self._next_deadline - now, 0), _LONGEST_WAIT)
            task = self._finished.get(timeout=wait)
        except queue.Empty:
            return None
        slot = self._tasks.pop(task, None)
        if slot is None:  # of a worker that has been replaced
            return None
        error = CancelledError() if task.cancelled() else task.exception()
        if slot.job is None:
            self._admit(slot, error)
            return None
        if error is not None:
            job = self._release(slot)
            return Outcome(job, None, self._recover(slot, job, error))
        if task.result() is None:
            self._send(slot, self._problem.packed)
            return None
        job = self._release(slot)
        self._idle.append(slot)
        return Outcome(job, *self._problem.read_reply(task.result(), job.individual))

    def close(self) -> None:
        self._problem.withdraw()

    def _open_slot(self) -> None:
        self._prepare(_Slot(self._executor_for_slot()))

    def _prepare(self, slot: _Slot) -> None:
        self._start_task(slot, prepare_task, self._problem.packed)

    def _admit(self, slot: _Slot, error: BaseException | None) -> None:
        if error is not None and not slot.overdue:
            raise RuntimeError(
                f"a worker could not start ({describe(error)}). Workers must be able to import "
                "deap_enlu and the modules that toolbox.evaluate uses, and a script must start "
                'them under `if __name__ == "__main__":`'
            ) from error
        slot.overdue = False
        self._idle.append(slot)

    def _send(self, slot: _Slot, packed: bytes | None) -> None:
        slot.deadline = time.monotonic() + self._timeout
        self._next_deadline = min(self._next_deadline, slot.deadline)
        self._start_task(slot, evaluate_task, packed, slot.data)

    def _start_task(
        self, slot: _Slot, function: Callable[..., Any], packed: bytes | None, *data: bytes
    ) -> None:
        arguments = self._problem.token, packed, next(self._serials), *data
        try:
            task = slot.executor.submit(function, *arguments)
        except BrokenExecutor as error:  # handled where a break in mid-task is
            task = Future()
            task.set_exception(error)
        self._tasks[task] = slot
        task.add_done_callback(self._finished.put)

    def _release(self, slot: _Slot) -> Job:
        job, slot.job, slot.data, slot.deadline = slot.job, None, b"", math.inf
        self.in_flight -= 1
        assert job is not None
        return job

    def _expire(self, now: float) -> Outcome | None:
        for task, slot in self._tasks.items():
            if slot.deadline <= now and not task.done():
                job = self._release(slot)
                self._give_up(task, slot, job)
                return Outcome(job, None, TimeoutError(f"no result in {self._timeout:g} seconds"))
        self._next_deadline = min((s.deadline for s in self._tasks.values()), default=math.inf)
        return None

    @abstractmethod
    def _executor_for_slot(self) -> Executor:
        """Return the executor that a new slot sends its tasks to."""

    @abstractmethod
    def _recover(self, slot: _Slot, job: Job, error: BaseException) -> BaseException:
        """Deal with a task that the executor itself failed, and return the cause to report."""

    @abstractmethod
    def _give_up(self, task: Future[Any], slot: _Slot, job: Job) -> None:
        """Deal with a task that has passed its deadline."""


class LocalWorkers(Workers):
    """Processes of our own: one that hangs or dies is replaced."""

    def __init__(
        self,
        evaluate: Callable[[Any], Any],
        population: Sequence[Any],
        count: int,
        timeout: float | None,
    ) -> None:
        process.make_room_for(count)
        self._processes: set[process.WorkerProcess] = set()
        shared = process.start_method() == "fork"
        super().__init__(evaluate, population, count, timeout, shared=shared)

    def close(self) -> None:
        for worker in self._processes:
            worker.kill()
        for worker in self._processes:
            worker.wait()
            worker.shutdown()
        super().close()

    def _executor_for_slot(self) -> Executor:
        worker = process.WorkerProcess()
        self._processes.add(worker)
        return worker

    def _recover(self, slot: _Slot, job: Job, error: BaseException) -> BaseException:
        code = self._replace(slot)
        if not isinstance(error, BrokenExecutor):
            return error
        how = f"was killed by signal {-code}" if code and code < 0 else f"exited with code {code}"
        return ChildProcessError(f"the worker process {how}")

    def _give_up(self, task: Future[Any], slot: _Slot, job: Job) -> None:
        del self._tasks[task]
        self._replace(slot)

    def _replace(self, slot: _Slot) -> int | None:
        slot.executor.kill()
        code = slot.executor.wait()
        self._processes.remove(slot.executor)
        self._open_slot()
        return code


class ExecutorWorkers(Workers):
    """The caller's executor, whose workers we can neither stop nor replace."""

    def __init__(
        self,
        evaluate: Callable[[Any], Any],
        population: Sequence[Any],
        count: int | None,
        timeout: float | None,
        executor: Any,
    ) -> None:
        self._executor, size = _executor_and_size(executor)
        count = count or size
        if not count:
            raise ValueError(
                "the executor does not tell its size, or has no workers yet: "
                "pass workers=, the number of evaluations to keep in flight"
            )
        if timeout is not None and size and count > size:
            raise ValueError(
                f"timeout cannot be kept with workers={count} on an executor of size {size}: "
                "time in its queue would count as evaluation"
            )
        self._last_overdue: tuple[float, Job] | None = None
        shared = type(executor) is ThreadPoolExecutor
        super().__init__(evaluate, population, count, timeout, shared=shared)

    def collect(self) -> Outcome | None:
        stalled = not (self.in_flight or self._idle or self._unopened) and self._finished.empty()
        if stalled and self._last_overdue:
            since, job = self._last_overdue
            waited = time.monotonic() - since
            if waited > _PATIENCE * self._timeout and all(s.overdue for s in self._tasks.values()):
                raise EvaluationError(
                    "every worker of the executor hangs in an evaluation that timed out; "
                    "without executor=, hung workers are replaced",
                    job.individual,
                    TimeoutError(f"no result in {self._timeout + waited:.3g} seconds"),
                )
        return super().collect()

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        super().close()

    def _executor_for_slot(self) -> Executor:
        return self._executor

    def _recover(self, slot: _Slot, job: Job, error: BaseException) -> BaseException:
        if isinstance(error, BrokenExecutor):
            raise EvaluationError(
                "the executor broke for good while this individual, among others, was in flight "
                f"({describe(error)}); without executor=, dead workers are replaced",
                job.individual,
                error,
            )
        self._idle.append(slot)
        return error

    def _give_up(self, task: Future[Any], slot: _Slot, job: Job) -> None:
        # The slot stays taken until the task ends. Another task would only queue behind this one,
        # and time out through no fault of its own.
        slot.overdue = True
        self._last_overdue = time.monotonic(), job


def _executor_and_size(executor: Any) -> tuple[Executor, int | None]:
    distributed = sys.modules.get("distributed")
    if distributed is not None and isinstance(executor, distributed.Client):
        return executor.get_executor(pure=False), sum(executor.nthreads().values())
    if isinstance(executor, Executor):
        return executor, getattr(executor, "_max_workers", None)
    raise TypeError(
        "executor must be a concurrent.futures.Executor or a Dask Client, "
        f"not {type(executor).__name__}"
    )
