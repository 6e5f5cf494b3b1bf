"""Worker processes of our own, each at the end of a pipe of its own.

With no shared queue, neither a crash nor a timeout touches another evaluation, and its individual
is known. A worker that hangs or dies is ended with its descendants, and then replaced.
"""

from __future__ import annotations

import contextlib
import enum
import math
import multiprocessing
import os
import selectors
import signal
import sys
import time
from collections import deque
from multiprocessing.util import Finalize

from deap_enlu.run.workers import pipes, process_tree, worker_process
from deap_enlu.run.workers.base import LONGEST_WAIT, Job, Outcome, could_not_start, timed_out
from deap_enlu.run.workers.task import Evaluator
from deap_enlu.run.workers.watchdog import Watchdog

_FILES_PER_WORKER = 5
_FILES_TO_SPARE = 256
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)


class _Stage(enum.Enum):
    STARTING = enum.auto()
    LOADING = enum.auto()
    READY = enum.auto()


class _Worker:
    """The run's view of one process."""

    def __init__(self, token: str) -> None:
        context = multiprocessing.get_context(start_method())
        # A fork server hands down the variables that it had when it started, which may be old.
        environment = dict(os.environ) if start_method() == "forkserver" else None
        self.pipe, theirs = pipes.make_pipe()
        with contextlib.closing(theirs):
            pipes.keep_from_children(*self.pipe)
            self.process = context.Process(  # type: ignore[attr-defined]
                target=worker_process.serve, args=(theirs, token, environment)
            )
            self.process.start()
        self.stage = _Stage.STARTING
        self.job: Job | None = None
        self.sent_at = 0.0
        self.stopped_at = 0.0
        self.termination: process_tree.Termination | None = None


class LocalWorkers:
    """Serves `Workers` with `count` processes, by `multiprocessing`'s start method."""

    def __init__(self, evaluator: Evaluator, count: int, timeout: float) -> None:
        _raise_file_limit(count)
        self._evaluator = evaluator
        self._count = count
        self._timeout = timeout
        self._to_start = 0
        self._watchdog: Watchdog | None = None
        self._selector = _Selector()
        self._workers: list[_Worker] = []
        self._stopping: list[_Worker] = []
        self._idle: deque[_Worker] = deque()
        self._readable: deque[_Worker] = deque()
        self._unsent: deque[Job] = deque()  # their worker had died while it was idle
        self._next_check = 0.0
        self.in_flight = 0
        self._at_exit = Finalize(None, self._stop_at_exit, exitpriority=0)

    @property
    def has_room(self) -> bool:
        return bool(self._idle)

    def start(self, needed: float) -> None:
        self._to_start = int(min(self._count, needed))

    def submit(self, job: Job) -> None:
        self._send(job)
        self.in_flight += 1

    def collect(self) -> Outcome | None:
        now = time.monotonic()
        outcome = self._check_workers(now) if now >= self._next_check else None
        if outcome is None:
            if not self._readable:
                self._wait(0 if self._to_start else self._next_check - now)
            if self._readable:
                outcome = self._read(self._readable.popleft())
            elif self._to_start:
                # One at a time, so that the first workers have work while the others start.
                self._start_worker()
        while self._unsent and self._idle:
            self._send(self._unsent.popleft())
        if outcome is not None:
            self.in_flight -= 1
        return outcome

    def close(self) -> None:
        self._at_exit.cancel()
        self._selector.close()
        everyone = self._workers + self._stopping
        try:
            for worker in self._workers:
                if worker.stage is not _Stage.READY:  # it may not handle SIGTERM yet
                    worker.process.kill()
            terminations = [worker.termination for worker in self._stopping if worker.termination]
            if self._workers:
                terminations.append(
                    process_tree.Termination(worker.process.pid for worker in self._workers)
                )
            with contextlib.ExitStack() as stack:
                for termination in terminations:
                    stack.callback(termination.wait)
        finally:
            self._workers, self._stopping = [], []
            for worker in everyone:
                self._clean_up(worker)
            if self._watchdog:
                self._watchdog.close()

    def _stop_at_exit(self) -> None:
        """End the workers of a run that is still going, in a daemon thread, as Python exits."""
        self._count = self._to_start = 0
        process_tree.Termination([worker.process.pid for worker in self._workers]).wait()

    def _start_worker(self) -> None:
        self._watchdog = self._watchdog or Watchdog()
        worker = _Worker(self._evaluator.token)
        self._workers.append(worker)
        self._watchdog.toggle(worker.process.pid)
        self._selector.register(worker.pipe.reader, selectors.EVENT_READ, worker)
        self._to_start -= 1

    def _send(self, job: Job) -> None:
        message = self._evaluator.serializer.dumps(job.individual), job.seed
        worker = self._idle.popleft()
        try:
            worker.pipe.send(message)
        except OSError:
            self._unsent.append(job)
            self._stop(worker)
            return
        worker.job, worker.sent_at = job, time.monotonic()
        self._next_check = min(self._next_check, worker.sent_at + self._timeout)

    def _wait(self, seconds: float) -> None:
        seconds = max(min(seconds, LONGEST_WAIT), 0)
        if self._workers:
            for key, _ in self._selector.select(seconds):
                self._readable.append(key.data)
        else:  # Windows refuses to select from nothing
            time.sleep(seconds)

    def _read(self, worker: _Worker) -> Outcome | None:
        try:
            answer = worker.pipe.receive()
            if worker.stage is _Stage.STARTING:
                worker.pipe.send(self._evaluator.packed)
                worker.stage = _Stage.LOADING
                return None
        except (EOFError, OSError):
            self._stop(worker)
            return None
        if worker.stage is _Stage.LOADING and answer is not None:
            raise could_not_start(self._evaluator.unpack_error(answer))
        job, worker.job, worker.stage = worker.job, None, _Stage.READY
        self._idle.append(worker)
        return None if job is None else self._evaluator.outcome(job, answer)

    def _check_workers(self, now: float) -> Outcome | None:
        """Look for workers that are overdue, dead or gone. Return the first failure found."""
        for worker in self._stopping:
            if self._has_stopped(worker, now):
                return self._replace(worker)
        deadline = math.inf
        for worker in list(self._workers):
            due = worker.sent_at + self._timeout if worker.job else math.inf
            # A child of a dead worker may hold its pipe open.
            if (due <= now or not worker.process.is_alive()) and not worker.pipe.reader.poll():
                self._stop(worker)
                if worker.job and due <= now:
                    job, worker.job = worker.job, None
                    return timed_out(job, self._timeout)
            deadline = min(deadline, due)
        pause = 10 * process_tree.POLL if self._stopping else LONGEST_WAIT
        self._next_check = min(deadline, now + pause)
        return None

    def _stop(self, worker: _Worker) -> None:
        self._selector.unregister(worker.pipe.reader)
        for queue in self._idle, self._readable:
            if worker in queue:
                queue.remove(worker)
        worker.stopped_at = time.monotonic()
        worker.termination = process_tree.Termination([worker.process.pid])
        self._workers.remove(worker)
        self._stopping.append(worker)
        self._next_check = 0.0

    def _has_stopped(self, worker: _Worker, now: float) -> bool:
        if worker.termination and not worker.termination.is_done():
            return False
        worker.termination = None
        # A batch system ends a job by sending SIGTERM to all its processes. Before counting such
        # an end as a failure, wait whether the run gets the signal too.
        would_fail = worker.job is not None or worker.stage is not _Stage.READY
        worker.process.join(process_tree.POLL)
        by_sigterm = worker.process.exitcode in (None, -signal.SIGTERM)
        return not (would_fail and by_sigterm and now < worker.stopped_at + process_tree.GRACE)

    def _replace(self, worker: _Worker) -> Outcome | None:
        self._stopping.remove(worker)
        code = self._clean_up(worker)
        how = f"was killed by signal {-code}" if code and code < 0 else f"exited with code {code}"
        error = ChildProcessError(f"the worker process {how}")
        if worker.stage is not _Stage.READY:
            raise could_not_start(error)
        self._to_start = min(self._to_start + 1, self._count)
        return worker.job and Outcome(worker.job, None, error, worker.stopped_at - worker.sent_at)

    def _clean_up(self, worker: _Worker) -> int | None:
        worker.process.kill()
        worker.process.join(process_tree.GRACE)
        worker.pipe.close()
        if self._watchdog:
            self._watchdog.toggle(worker.process.pid)
        return worker.process.exitcode


def start_method() -> str:
    """Return the start method in force, without fixing it for the rest of the program."""
    chosen = multiprocessing.get_start_method(allow_none=True)
    return chosen or multiprocessing.get_all_start_methods()[0]


def _raise_file_limit(workers: int) -> None:
    """Raise the soft limit on open files, if the pipes of so many workers would pass it."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = workers * _FILES_PER_WORKER + _FILES_TO_SPARE
        if 0 <= soft < wanted:
            with contextlib.suppress(OSError, ValueError):
                allowed = wanted if hard < 0 else min(wanted, hard)
                resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
