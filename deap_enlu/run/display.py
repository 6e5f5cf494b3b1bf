"""What a run shows while it goes: a progress bar, and the logbook if it is verbose."""

from __future__ import annotations

import sys
from typing import Any


class Display:
    def __init__(self, logbook: Any, verbose: bool, done: int, total: int) -> None:
        self._logbook = logbook if verbose else None
        self._bar = None
        self._failures = 0
        if done < total and _someone_watches():
            from tqdm.auto import tqdm

            self._bar = tqdm(initial=done, total=total, unit="eval", miniters=1)
        self.active = verbose or self._bar is not None
        self.print_new_rows()

    def advance(self, failures: int) -> None:
        """Count one more evaluation."""
        if self._bar is not None:
            if failures != self._failures:
                self._failures = failures
                self._bar.set_postfix(failures=failures, refresh=False)
            self._bar.update()
        self.print_new_rows()

    def print_new_rows(self) -> None:
        if self._logbook is not None and self._logbook.buffindex < len(self._logbook):
            write = print if self._bar is None else self._bar.write
            write(self._logbook.stream)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _someone_watches() -> bool:
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return True
    return hasattr(sys.stderr, "isatty") and sys.stderr.isatty()
