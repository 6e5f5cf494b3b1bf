"""Ending a run in good order on SIGTERM."""

from __future__ import annotations

import os
import signal
import sys
import threading
from typing import Any


class SigtermHandler:
    """Within ``with``, SIGTERM raises `SystemExit`, unless the program has its own use for it."""

    received = False

    def __enter__(self) -> SigtermHandler:
        in_main = threading.current_thread() is threading.main_thread()
        if in_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            signal.signal(signal.SIGTERM, self)
        return self

    def __exit__(self, *error: object) -> None:
        if signal.getsignal(signal.SIGTERM) is self:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if error[0] is None:
            self.check()

    def __call__(self, number: int, frame: Any) -> None:
        if not self.received:  # it often comes twice, and must not cut the tidying short
            self.received = True
            self.check()

    def check(self) -> None:
        """Raise again, for an `evaluate` that caught everything."""
        if self.received:
            raise SystemExit(128 + signal.SIGTERM)


def _restore_in_child() -> None:
    if isinstance(signal.getsignal(signal.SIGTERM), SigtermHandler):
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_restore_in_child)
