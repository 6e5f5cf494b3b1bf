"""Ending workers together with the programs that they have started.

This file imports nothing of the package, since the watchdog runs it without NumPy and DEAP.
"""

from __future__ import annotations

import contextlib
import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterable

import psutil

GRACE = 2.0  # seconds between the request to end and the kill
POLL = 0.002
_GONE = (psutil.Error, OSError)  # a process may end at any moment, and any call then raises these


class Termination:
    """Asks some workers and their descendants to end, and kills those left after `GRACE`."""

    def __init__(self, workers: Iterable[int]) -> None:
        self._sessions = set(workers)  # each worker leads one
        # List them before any ends: a child whose parent has ended is no longer a descendant.
        self._members = _find(self._sessions, self._sessions)
        self._deadline = time.monotonic() + GRACE
        _signal(self._members, psutil.Process.terminate)

    def is_done(self) -> bool:
        """Tell whether all have ended. Call it until they have, since it also does the killing."""
        self._members = list(filter(_is_running, self._members))
        if self._members and time.monotonic() < self._deadline:
            return False
        # Look again, for programs that were started in the meantime, as by a `finally` block.
        self._members = _find({member.pid for member in self._members}, self._sessions)
        _signal(self._members, psutil.Process.kill)
        # One that is another user's, or stuck in a driver, must not hold up the run.
        return not self._members or time.monotonic() > self._deadline + GRACE

    def wait(self) -> None:
        """Wait until all have ended. A second Ctrl-C kills them at once."""
        try:
            while not self.is_done():
                time.sleep(POLL)
        except BaseException:
            self._deadline = 0.0
            self.is_done()
            raise


def _find(roots: set[int], sessions: set[int]) -> list[psutil.Process]:
    """Return the roots, the members of the sessions, and the descendants of both; roots first.

    The session holds orphans, and programs such as coreutils' `timeout` that leave their
    process group. Following parents finds those that have begun a session of their own.
    """
    found: list[psutil.Process] = []
    children = defaultdict(list)
    created = {}
    for pid in psutil.pids():
        with contextlib.suppress(*_GONE):
            session = os.getsid(pid) if hasattr(os, "getsid") else None
            if session == 0 and pid not in roots:  # one of the kernel's many threads
                continue
            process = psutil.Process(pid)
            created[pid] = process.create_time()
            if pid in roots:
                found.insert(0, process)
            elif session in sessions:
                found.append(process)
            else:
                children[process.ppid()].append(process)
    for parent in found:  # which grows. On Windows, a parent's id may since have been used again.
        born = children.pop(parent.pid, ())
        found += [child for child in born if created[child.pid] >= created[parent.pid]]
    return list(filter(_is_running, found))


def _is_running(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except _GONE:
        return False


def _signal(processes: list[psutil.Process], send: Callable[[psutil.Process], None]) -> None:
    for process in processes:
        with contextlib.suppress(*_GONE):
            send(process)
