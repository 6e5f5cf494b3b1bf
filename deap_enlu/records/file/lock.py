"""One run at a time on a checkpoint.

The lock belongs to an open file, not to the process. So it holds against other threads, and when
the process opens and closes the file for another reason. The system frees it when the run dies.
"""

from __future__ import annotations

import contextlib
import errno
import os
import sys
import time
import weakref
from io import FileIO
from pathlib import Path

from deap_enlu.errors import CheckpointError

_PATIENCE = 0.3  # seconds; `is_held` takes the lock for an instant
_open: weakref.WeakSet[FileIO] = weakref.WeakSet()


class Lock:
    def __init__(self, checkpoint: Path) -> None:
        self._path = _path_for(checkpoint)
        deadline = time.monotonic() + _PATIENCE
        while True:
            self._file = FileIO(self._path, "a+")
            _open.add(self._file)
            if _take(self._file, shared=False) and self._is_in_place():
                return
            self._file.close()
            if time.monotonic() > deadline:
                raise in_use(checkpoint)
            time.sleep(0.01)

    def release(self) -> None:
        if self._file.closed:
            return
        with self._file, contextlib.suppress(OSError):
            if sys.platform == "win32":  # which removes no file that is open
                self._file.close()
            self._path.unlink()

    def _is_in_place(self) -> bool:
        """The run before may have removed the file between our opening and our locking it."""
        try:
            return os.path.samestat(os.fstat(self._file.fileno()), self._path.stat())
        except FileNotFoundError:
            return False


def is_held(checkpoint: Path) -> bool:
    """Tell whether a run is using a checkpoint. This writes nothing."""
    try:
        with FileIO(_path_for(checkpoint)) as file:
            return not _take(file, shared=True)
    except OSError:
        return False


def in_use(checkpoint: Path) -> CheckpointError:
    return CheckpointError(f"another run is using {checkpoint}: let it end, or close() it")


def _path_for(checkpoint: Path) -> Path:
    return Path(f"{checkpoint}.lock")


def _take(file: FileIO, *, shared: bool) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(1 << 30)  # beyond the end, since nobody else may read a locked byte
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EACCES, errno.EAGAIN)  # or else there are no locks here
    return True


def _leave_to_the_parent() -> None:
    """A forked worker shares the lock, and would hold it beyond a killed run."""
    for file in list(_open):
        file.close()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_leave_to_the_parent)
