"""The code that runs inside the process of a local worker."""

from __future__ import annotations

import contextlib
import gc
import os
import signal
import sys
import time
from typing import Any

from deap_enlu.run.workers import pipes, process_tree, task

_QUICK = 0.01  # seconds for an evaluation

_is_stopping = False


def serve(run: pipes.PipeEnd, token: str, environment: dict[str, str] | None) -> None:
    """Evaluate what the run sends, until it ends this process.

    The worker first sends None, to say that it listens. It is sent the packed evaluator, which is
    None under fork, and answers with None or a failure. From then on it answers each job.
    """
    try:
        _detach()
        if environment is not None:
            os.environ.clear()
            os.environ.update(environment)
        pipes.keep_from_children(*run)
        run.send(None)
        try:
            evaluator = task.find(token, run.receive())
        except Exception as error:
            run.send(task.Evaluator(id, []).pack_error(error))
            return
        assert evaluator is not None
        run.send(None)
        was_quick = False
        while True:
            reply = evaluator.evaluate(*run.receive())
            if _is_stopping:
                break
            run.send(reply)
            if was_quick != (reply[0] < _QUICK):
                was_quick = not was_quick
                _use_batch_scheduling(was_quick)
    except (EOFError, OSError):
        # The run has died. The watchdog needs this process alive to find its descendants.
        time.sleep(process_tree.GRACE)
    finally:
        if _is_stopping:
            task.flush_output()
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            signal.raise_signal(signal.SIGTERM)


def _use_batch_scheduling(on: bool) -> None:
    """Switch Linux's batch policy, under which a worker that wakes takes no core from the run.

    A run that loses its core to one worker cannot answer the others, which slows quick evaluations.
    A policy that the user chose stays.
    """
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            if os.sched_getscheduler(os.getppid()) == os.SCHED_OTHER:
                policy = os.SCHED_BATCH if on else os.SCHED_OTHER
                os.sched_setscheduler(0, policy, os.sched_param(0))


def _detach() -> None:
    """Leave Ctrl-C to the run, and start a session that will hold all descendants.

    A mere process group would be in the terminal's background, and be stopped when a solver
    touched the terminal.
    """
    gc.freeze()  # or a collection would copy every page that was inherited by fork
    signal.set_wakeup_fd(-1)  # it leads to the run's event loop
    signal.signal(signal.SIGINT, lambda number, frame: None)  # SIG_IGN would pass to children
    signal.signal(signal.SIGTERM, _stop)
    if sys.platform != "win32":
        os.setsid()


def _stop(number: int, frame: Any) -> None:
    """Unwind the evaluation, once: a second signal must not cut its `finally` short."""
    global _is_stopping
    if not _is_stopping:
        _is_stopping = True
        raise SystemExit(128 + number)


def _after_fork() -> None:
    if signal.getsignal(signal.SIGTERM) is _stop:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)  # as an evaluation's own pool expects


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
