"""The caller's executor, whose workers we can neither stop nor replace."""

from __future__ import annotations

import itertools
import math
import queue
import time
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import BrokenExecutor, CancelledError, Future
from dataclasses import dataclass
from typing import Any

from deap_enlu.errors import EvaluationError, describe
from deap_enlu.run.workers.base import LONGEST_WAIT, Job, Outcome, could_not_start, timed_out
from deap_enlu.run.workers.task import Evaluator, Reply, find

_TIMEOUTS_TO_WAIT = 10  # for an executor whose workers are all overdue
_MOST_RETRIES = 20  # of a cancelled job, since it may cause its own cancellation


@dataclass(eq=False)
class Slot:
    """Room for one evaluation. With a task but no job, it is starting up or has timed out."""

    job: Job | None = None
    data: bytes = b""
    serial: int = -1  # of its task. It keeps Dask from merging equal calls into one.
    sent: float = 0.0
    began: float = math.inf  # when the evaluation began, as far as we know
    retries: int = 0
    overdue: bool = False


def prepare_task(token: str, packed: bytes | None, serial: int) -> None:
    """Load the evaluator, so that no evaluation's timeout pays for the start of a worker."""
    find(token, packed)


def evaluate_task(
    token: str,
    packed: bytes | None,
    serial: int,
    data: bytes,
    seed: int | None,
    report_start: Callable[[str, int], None] | None,
) -> Reply | None:
    """Evaluate one individual. Return None to ask for the evaluator, if it is unknown here."""
    evaluator = find(token, packed)
    if evaluator is None:
        return None
    if report_start:
        report_start(token, serial)
    return evaluator.evaluate(data, seed)


class ExecutorWorkers(ABC):
    """Serves `Workers` with a task in flight for each of `size` slots."""

    report_start: Callable[[str, int], None] | None = None  # runs on a worker, before an evaluation

    def __init__(self, evaluator: Evaluator, size: int, timeout: float) -> None:
        self.evaluator = evaluator
        self.size = size
        self.timeout = timeout
        self.tasks: dict[Future[Any], Slot] = {}
        self._needed = 0.0
        self._serials = itertools.count()
        self._finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()
        self._idle: deque[Slot] = deque()
        self._next_check = 0.0
        self._last_overdue: Any = None  # an individual
        self._last_progress = 0.0
        self._has_worked = False
        self.in_flight = 0

    @property
    def has_room(self) -> bool:
        return bool(self._idle) and len(self.tasks) < self.size

    def start(self, needed: float) -> None:
        self._needed = needed

    def submit(self, job: Job) -> None:
        data = self.evaluator.serializer.dumps(job.individual)
        slot = self._idle.popleft()
        slot.job, slot.data, slot.retries = job, data, 0
        self.in_flight += 1
        self._send(slot, None)

    def collect(self) -> Outcome | None:
        now = time.monotonic()
        if now >= self._next_check and (outcome := self._check_timeouts(now)):
            return outcome
        slots = len(self.tasks) + len(self._idle)
        if slots < min(self.size, self._needed) and self._finished.empty():
            # One at a time, so that the first workers have work while the others start.
            self._send(Slot(), self.evaluator.packed)
            return None
        try:
            task = self._finished.get(timeout=max(self._next_check - now, 0))
        except queue.Empty:
            return None
        return self._finish(task)

    def close(self) -> None:
        for task in self.tasks:
            task.cancel()

    @abstractmethod
    def start_task(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        """Hand a call to the executor."""

    @abstractmethod
    def update(self, now: float) -> None:
        """Bring `size` and the slots' `began` up to date, without waiting."""

    def _send(self, slot: Slot, packed: bytes | None) -> None:
        slot.serial, slot.began = next(self._serials), math.inf
        slot.sent = self._last_progress = time.monotonic()
        header = self.evaluator.token, packed, slot.serial
        try:
            if slot.job is None:
                task = self.start_task(prepare_task, *header)
            else:
                job = slot.data, slot.job.seed, self.report_start
                task = self.start_task(evaluate_task, *header, *job)
        except BrokenExecutor as error:  # handled where a break in mid-task is
            task = Future()
            task.set_exception(error)
        self.tasks[task] = slot
        task.add_done_callback(self._finished.put)

    def _finish(self, task: Future[Any]) -> Outcome | None:
        error = CancelledError() if task.cancelled() else task.exception()
        if isinstance(error, BrokenExecutor) and self.in_flight:
            slots = self.tasks[task], *self.tasks.values()
            raise EvaluationError(
                "the executor broke for good while this individual, among others, was in flight "
                f"({describe(error)}); without executor=, dead workers are replaced",
                next(slot.job.individual for slot in slots if slot.job),
                error,
            )
        slot = self.tasks.pop(task)
        self._last_progress = time.monotonic()
        if slot.overdue:
            slot.overdue = False
        elif error is None:
            self._has_worked = True
            if slot.job and task.result() is None:  # that worker lacks the evaluator
                self._send(slot, self.evaluator.packed)
                return None
        elif self._should_retry(slot, error):
            slot.retries += 1
            self._send(slot, self.evaluator.packed)
            return None
        elif slot.job is None:
            raise could_not_start(error)
        self._idle.append(slot)
        if slot.job is None:
            return None
        job = self._release(slot)
        if error is not None:
            return Outcome(job, None, error, time.monotonic() - slot.sent)
        return self.evaluator.outcome(job, task.result())

    def _should_retry(self, slot: Slot, error: BaseException) -> bool:
        # `prepare_task` may have been queued on a worker that an evaluation then killed.
        harmless = isinstance(error, CancelledError) or (slot.job is None and self._has_worked)
        return harmless and slot.retries < _MOST_RETRIES

    def _release(self, slot: Slot) -> Job:
        job, slot.job, slot.data = slot.job, None, b""
        self.in_flight -= 1
        assert job is not None
        return job

    def _check_timeouts(self, now: float) -> Outcome | None:
        """Look for an evaluation that is overdue. Return the failure of the first one found."""
        self.update(now)
        for task, slot in self.tasks.items():
            if slot.job and slot.began + self.timeout <= now and not task.done():
                # The slot stays taken until the task ends, since its worker does.
                slot.overdue = True
                job = self._release(slot)
                self._last_progress, self._last_overdue = now, job.individual
                return timed_out(job, self.timeout)
        self._raise_if_all_hang(now)
        self._next_check = now + min(self.timeout / 10, LONGEST_WAIT)
        return None

    def _raise_if_all_hang(self, now: float) -> None:
        """Raise if hung evaluations have long kept all others from starting."""
        hung = any(slot.overdue for slot in self.tasks.values())
        if not hung or self.has_room or not self._finished.empty():
            self._last_progress = now
        elif now - self._last_progress > _TIMEOUTS_TO_WAIT * self.timeout:
            raise EvaluationError(
                "every worker of the executor hangs in an evaluation that timed out; "
                "without executor=, hung workers are replaced",
                self._last_overdue,
                TimeoutError(
                    f"no result in {self.timeout + now - self._last_progress:.3g} seconds"
                ),
            )


class PoolWorkers(ExecutorWorkers):
    """Any `concurrent.futures.Executor`."""

    def __init__(
        self, evaluator: Evaluator, count: int | None, timeout: float, executor: futures.Executor
    ) -> None:
        size = getattr(executor, "_max_workers", None)
        count = count or size
        if not count:
            raise ValueError(
                "the executor does not tell its size: "
                "pass workers=, the number of evaluations to keep in flight"
            )
        if timeout < math.inf and size and count > size:
            raise ValueError(
                f"timeout cannot be kept with workers={count} on an executor of size {size}: "
                "time in its queue would count as evaluation"
            )
        super().__init__(evaluator, count, timeout)
        self._executor = executor
        standard = futures.ThreadPoolExecutor, futures.ProcessPoolExecutor
        self._tells_start = type(executor) in standard  # others may never mark a future as running

    def start_task(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._executor.submit(function, *arguments)

    def update(self, now: float) -> None:
        for task, slot in self.tasks.items():
            if not self._tells_start:
                slot.began = slot.sent
            elif slot.began == math.inf and task.running():
                slot.began = now
