"""A Dask cluster, which may start empty, change its size, restart and be shared with others.

Every call to the scheduler runs on the client's event loop, so the run never waits for it.
"""

from __future__ import annotations

import asyncio
import contextlib
import logging
import math
import queue
import sys
import time
from collections.abc import Callable, Coroutine
from concurrent.futures import BrokenExecutor, CancelledError, Future
from typing import Any

from deap_enlu.errors import EvaluationError
from deap_enlu.run.workers.executor import ExecutorWorkers
from deap_enlu.run.workers.task import Evaluator

_WARN_AFTER = 10  # seconds without a worker, after which the run says what it waits for
_OPEN = ("running", "connecting", "newly-created")
_log = logging.getLogger("deap_enlu")


class TaskLost(CancelledError):
    """A task was lost to a restart or a broken connection.

    It is a subclass because asyncio would turn a plain `CancelledError` into its own.
    """


def client_of(executor: Any) -> Any:
    """Return the Dask client that `executor` is or was made by, or None."""
    distributed = sys.modules.get("distributed")
    if distributed is not None:
        for candidate in executor, getattr(executor, "_client", None):
            if isinstance(candidate, distributed.Client):
                return candidate
    return None


class DaskWorkers(ExecutorWorkers):
    """Keeps `count` evaluations in flight, or else as many as the cluster has threads."""

    def __init__(
        self, evaluator: Evaluator, count: int | None, timeout: float, executor: Any, members: int
    ) -> None:
        super().__init__(evaluator, count or 1, timeout)
        self._client = client_of(executor)
        # `Client.get_executor` may have been given resources, or a choice of workers.
        given = {} if executor is self._client else getattr(executor, "_kwargs", {})
        self._options = {**given, "pure": False}
        self._count = count
        self._population_size = members
        self._thread_query: Future[tuple[float, dict[str, int]]] | None = None
        self._last_had_workers = time.monotonic()
        self._starts: queue.SimpleQueue[tuple[int, str, float]] = queue.SimpleQueue()
        self._addresses: dict[int, str] = {}  # where each task runs, by its serial
        self._subscribed = False
        if timeout < math.inf:
            self.report_start = _report_start

    def close(self) -> None:
        super().close()
        if self._subscribed and self._client.status in _OPEN:
            self._client.unsubscribe_topic(_topic(self.evaluator.token))

    def start_task(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        self._require_client()
        return self._on_loop(self._call(function, arguments))

    def update(self, now: float) -> None:
        self._require_client()
        slots = {slot.serial: slot for slot in self.tasks.values()}
        while not self._starts.empty():
            serial, self._addresses[serial], moment = self._starts.get()
            if serial in slots:
                slots[serial].began = moment
        self._addresses = {k: v for k, v in self._addresses.items() if k in slots}
        query = self._thread_query
        if query is None or query.done():
            if query and not query.cancelled() and not query.exception():
                self._adapt(*query.result())
            self._thread_query = self._on_loop(self._count_threads())

    def _adapt(self, moment: float, threads: dict[str, int]) -> None:
        """Adapt to the workers that the cluster had at a moment, given with their threads."""
        for task, slot in self.tasks.items():
            if slot.began < moment and self._addresses.get(slot.serial) not in threads:
                slot.began = math.inf  # Dask will begin it again elsewhere
                if slot.overdue:
                    task.cancel()
        if self._count is None:
            size = sum(threads.values())
            if self._may_grow(len(threads)):  # it grows only if tasks are waiting
                size = max(size, min(2 * size, self._population_size))
            self.size = max(size, 1)
        if threads:
            self._last_had_workers = moment
        elif moment > self._last_had_workers + _WARN_AFTER:
            _log.warning("the Dask cluster has no workers; the run waits for one")
            self._last_had_workers = math.inf

    def _may_grow(self, workers: int) -> bool:
        adaptive = getattr(self._client.cluster, "_adaptive", None)
        return workers < getattr(adaptive, "maximum", 0)

    def _require_client(self) -> None:
        if self._client.status not in _OPEN:
            cause = BrokenExecutor(f"the Dask client is {self._client.status}")
            raise EvaluationError(f"the executor broke for good: {cause}", None, cause)

    def _on_loop(self, coroutine: Coroutine[Any, Any, Any]) -> Future[Any]:
        return asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)

    async def _count_threads(self) -> tuple[float, dict[str, int]]:
        moment = time.monotonic()
        return moment, await self._client.nthreads()

    async def _call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        # Dask's own executor never ends a task that is cancelled while its result is fetched.
        _mark_error_as_seen(asyncio.current_task())
        if self.report_start and not self._subscribed:
            self._subscribed = True
            self._client.subscribe_topic(_topic(self.evaluator.token), self._on_start)
        future = self._client.submit(function, *arguments, **self._options)
        fetch = asyncio.ensure_future(future.result())
        _mark_error_as_seen(fetch)
        try:
            await asyncio.wait([fetch])  # which never cancels it: other tasks may share its request
            return fetch.result()
        except asyncio.CancelledError:
            with contextlib.suppress(Exception):
                await future.cancel()
            raise
        except Exception as error:
            if future.status == "error":
                raise
            self._subscribed = False  # the scheduler may be a new one
            raise TaskLost(str(error)) from error

    def _on_start(self, event: tuple[float, tuple[int, str]]) -> None:
        _, (serial, address) = event
        self._starts.put((serial, address, time.monotonic()))


def _mark_error_as_seen(task: Any) -> None:
    """Keep asyncio from logging the error of a task that fails after the run has given it up."""
    task.add_done_callback(lambda done: done.cancelled() or done.exception())


def _topic(token: str) -> str:
    return f"deap_enlu-{token}"


def _report_start(token: str, serial: int) -> None:
    """Tell the run that an evaluation begins. Wait until that is sent, as it may hold the GIL."""
    from distributed import get_worker
    from distributed.utils import sync

    worker = get_worker()
    sync(worker.loop, worker.scheduler.log_event, topic=_topic(token), msg=(serial, worker.address))
