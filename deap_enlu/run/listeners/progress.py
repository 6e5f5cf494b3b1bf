"""The listener that shows a progress bar, and prints the logbook of a verbose run."""

from __future__ import annotations

import contextlib
import logging
import math
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any

from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.optimizer import Trial


class Progress(Listener):
    def __init__(self, logbook: Any, verbose: bool, done: int, total: float) -> None:
        self._logbook = logbook if verbose else None
        self._bar: Any = None
        self._failures = 0
        self._undo = contextlib.ExitStack()
        if done < total and _is_interactive():
            with warnings.catch_warnings():  # without ipywidgets, a bar of text will do
                warnings.filterwarnings("ignore", "IProgress not found")
                from tqdm.auto import tqdm

            end = None if total == math.inf else total
            self._bar = tqdm(initial=done, total=end, unit="eval", miniters=1)
            self._undo.callback(self._bar.close)
            self._write_warnings_above_the_bar()
        self.active = verbose or self._bar is not None
        self.print_new_rows()

    def told(self, trial: Trial, left: int | None) -> None:
        if self._bar is not None:
            self._bar.update()
        self.print_new_rows()

    def failed(self, trial: Trial) -> None:
        self._failures += 1
        if self._bar is not None:
            self._bar.set_postfix(failures=self._failures, refresh=False)
        self.told(trial, None)

    def print_new_rows(self) -> None:
        if self._logbook is not None and self._logbook.buffindex < len(self._logbook):
            write = print if self._bar is None else self._bar.write
            write(self._logbook.stream)

    def close(self) -> None:
        self._undo.close()

    def _write_warnings_above_the_bar(self) -> None:
        """Have `warnings`, and each log handler that writes to the screen, write above the bar."""
        self._wrap(warnings, "showwarning")
        loggers = [logging.root, *list(logging.root.manager.loggerDict.values())]
        handlers = {h for logger in loggers for h in getattr(logger, "handlers", ())}
        for handler in handlers | {logging.lastResort}:
            if getattr(handler, "stream", None) in (sys.stderr, sys.stdout):
                self._wrap(handler, "emit")

    def _wrap(self, owner: Any, name: str) -> None:
        write: Callable[..., Any] = getattr(owner, name)
        was_own, bar, process = name in vars(owner), self._bar, os.getpid()

        def above_the_bar(*args: Any, **kwargs: Any) -> None:
            # No lock is taken, as a forked worker could be killed with it.
            bar.clear(nolock=True)
            write(*args, **kwargs)
            if os.getpid() == process:  # a worker's copy of the bar is out of date
                bar.refresh(nolock=True)

        def unwrap() -> None:
            if vars(owner).get(name) is above_the_bar:
                setattr(owner, name, write) if was_own else delattr(owner, name)

        setattr(owner, name, above_the_bar)
        self._undo.callback(unwrap)


def _is_interactive() -> bool:
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return True
    return hasattr(sys.stderr, "isatty") and sys.stderr.isatty()
