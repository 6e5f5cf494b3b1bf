"""A local worker: a process pool of one, which can be killed.

A dead worker breaks its pool, and can take a shared queue's lock with it. With a pool for each
worker, neither a crash nor a timeout touches another evaluation, and the culprit is known.
"""

from __future__ import annotations

import contextlib
import ctypes
import gc
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from typing import Any

_PR_SET_PDEATHSIG = 1
_FILES_PER_WORKER = 10
_FILES_TO_SPARE = 256


def start_method() -> str:
    """Return the start method in force, without fixing it for the rest of the program."""
    chosen = multiprocessing.get_start_method(allow_none=True)
    return chosen or multiprocessing.get_all_start_methods()[0]


def make_room_for(workers: int) -> None:
    """Raise the soft limit on open files, if the pipes of so many workers would pass it."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = workers * _FILES_PER_WORKER + _FILES_TO_SPARE
        if 0 <= soft < wanted:
            with contextlib.suppress(OSError, ValueError):
                allowed = wanted if hard < 0 else min(wanted, hard)
                resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))


class WorkerProcess(ProcessPoolExecutor):
    """An executor with one process, which starts at the first ``submit``."""

    def __init__(self) -> None:
        context: Any = _WatchedContext(multiprocessing.get_context(start_method()))
        super().__init__(1, context, _detach)
        self._watcher = context

    def kill(self) -> None:
        """Kill the process and whatever it has started. The pool then winds itself up."""
        process = self._watcher.process
        if process is not None and process.pid is not None:
            process.kill()
            if sys.platform != "win32":
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.killpg(process.pid, signal.SIGKILL)

    def wait(self) -> int | None:
        """Wait for a killed process to be gone, and return its exit code."""
        process = self._watcher.process
        if process is None or process.pid is None:
            return None
        while process.exitcode is None:  # the pool's thread may have reaped it a moment ago
            process.join(0.01)
        return process.exitcode


class _WatchedContext:
    """A multiprocessing context that keeps hold of the process it makes."""

    def __init__(self, context: Any) -> None:
        self.context = context
        self.process: Any = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.context, name)

    def Process(self, *args: Any, **kwargs: Any) -> Any:
        self.process = self.context.Process(*args, **kwargs)
        return self.process


def _detach() -> None:
    """Leave Ctrl-C to the run, gather our children in a group, and end when the run does."""
    gc.freeze()  # or a collection would copy every page that was inherited by fork
    signal.signal(signal.SIGINT, lambda number, frame: None)  # SIG_IGN would pass to children
    if sys.platform != "win32":
        os.setpgid(0, 0)
    if sys.platform == "linux":
        _set_alarm_when_parent_ends()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _set_alarm_when_parent_ends() -> None:
    """Have the kernel end us even if an evaluation never lets the watching thread run.

    The parent's end sends SIGHUP, which is number 1. Its handler is C's alarm(), which takes that
    number as seconds. So the thread has a second to kill the whole group before SIGALRM kills us.
    """
    libc = ctypes.CDLL(None)
    libc.signal(int(signal.SIGHUP), libc.alarm)
    libc.prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGHUP))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    # Under fork, younger workers hold the parent's end of our sentinel open, so look twice.
    first_parent = os.getppid()
    while parent.is_alive() and os.getppid() == first_parent:
        parent.join(0.5)
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)
