"""Writing a checkpoint, so that the file is whole at every moment.

Frames are appended as things happen. From time to time the file is replaced by one in which the
tail's records have joined the history, and a new snapshot stands for the rest of the tail.
"""

from __future__ import annotations

import contextlib
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from io import FileIO
from pathlib import Path
from typing import Any, BinaryIO

from deap_enlu.errors import CheckpointError
from deap_enlu.records.file import frames
from deap_enlu.records.file.lock import Lock

_SYNC_INTERVAL = 1.0  # seconds
_REPLACE_PATIENCE = 5.0  # seconds; Windows refuses while any program has the file open
_SHORT_TAIL = 4 << 20  # bytes
_BLOCK = 1 << 20


class CheckpointFile:
    """The file of one run."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).resolve()  # evaluate may change the working directory
        self._file: FileIO | None = None
        self._history_end = self._tail_start = self._end = 0
        self._records: list[frames.Frame] = []  # that the history has yet to get
        self._sync_due = 0.0
        with reporting("write", self.path):
            self._lock = Lock(self.path)

    @property
    def has_long_tail(self) -> bool:
        """Whether to write a snapshot. As the bound grows with the file, that costs O(1) a byte."""
        snapshot = self._tail_start - self._history_end
        return self._end - self._tail_start > max(_SHORT_TAIL, 2 * snapshot, self._history_end / 2)

    def read(self, file: BinaryIO, on_damage: Callable[[str], Any]) -> Iterator[frames.Frame]:
        """Yield the frames of our file, whose history the next snapshot is to keep."""
        for frame in frames.read_frames(file, self.path, on_damage):
            if frame.kind == frames.SNAPSHOT:
                self._history_end = frame.start
                self._file = FileIO(self.path)
            elif frame.kind == frames.EVALUATION and self._history_end:
                self.keep(frame.kind, frame.plain)
            yield frame

    def keep(self, kind: bytes, plain: bytes, pickled: bytes = b"") -> None:
        """Have the next snapshot add a frame to the history."""
        self._records.append(frames.Frame(kind, plain, pickled))

    def history(self) -> Iterator[frames.Frame]:
        """Yield each frame that the next snapshot would follow."""
        if self._file is not None:
            with reporting("read", self.path), self.path.open("rb") as file:
                frames.read_version(file, self.path)
                for frame in frames.read_frames(file, self.path, on_damage=str):
                    if frame.kind == frames.SNAPSHOT:
                        break
                    yield frame
        yield from self._records

    def append(self, kind: bytes, plain: bytes, pickled: bytes = b"") -> None:
        """Add a frame, or none. Once this returns, killing the process cannot lose it."""
        frame, file = frames.pack(kind, plain, pickled), self._file
        try:
            if file is None or file.closed:
                raise OSError("an interrupt has closed it")
            written = file.write(frame)
            while written < len(frame):
                written += file.write(frame[written:])
            if time.monotonic() >= self._sync_due:
                _sync(file.fileno())
                self._sync_due = time.monotonic() + _SYNC_INTERVAL
        except OSError:
            with reporting("write", self.path):
                if file is not None and not file.closed:
                    file.truncate(self._end)
                raise
        self._end += len(frame)
        if kind == frames.EVALUATION:
            self.keep(kind, plain)

    def replace(self, plain: bytes, pickled: bytes) -> None:
        """Write the file anew, with this snapshot and no tail. If that fails, the old one stays."""
        draft = Path(f"{self.path}.tmp")
        with reporting("write", self.path):
            try:
                with draft.open("wb") as file:
                    _copy_permissions(self.path, draft)
                    self._copy_history(file)
                    file.writelines(frames.pack(*record[:3]) for record in self._records)
                    history_end = file.tell()
                    file.write(frames.pack(frames.SNAPSHOT, plain, pickled))
                    end = file.tell()
                    file.flush()
                    _sync(file.fileno())
                self._put_in_place(draft)
            finally:
                draft.unlink(missing_ok=True)
        self._history_end, self._tail_start, self._end, self._records = history_end, end, end, []
        self._sync_due = time.monotonic() + _SYNC_INTERVAL
        _sync_directory(self.path.parent)

    def close(self) -> None:
        try:
            if self._file is not None and not self._file.closed:
                with contextlib.suppress(OSError), self._file:
                    if self._end > self._tail_start:
                        _sync(self._file.fileno())
        finally:
            self._lock.release()

    def _copy_history(self, draft: BinaryIO) -> None:
        draft.write(frames.PREAMBLE)
        if self._file is None:
            return
        self._file.seek(draft.tell())
        while missing := self._history_end - draft.tell():
            if not draft.write(self._file.read(min(missing, _BLOCK))):
                raise CheckpointError(f"another program has cut the checkpoint {self.path} short")

    def _put_in_place(self, draft: Path) -> None:
        if self._file is not None:
            self._file.close()
        deadline, pause = time.monotonic() + _REPLACE_PATIENCE, 0.001
        while True:
            try:
                os.replace(draft, self.path)
                break
            except OSError as error:
                if not isinstance(error, PermissionError) or time.monotonic() >= deadline:
                    if self._file is not None:
                        self._file = FileIO(self.path, "a+")
                    raise
            time.sleep(pause)
            pause = min(2 * pause, 0.1)
        self._file = FileIO(self.path, "a+")


@contextlib.contextmanager
def reporting(verb: str, path: Path) -> Iterator[None]:
    """Turn the system's errors into ours."""
    try:
        yield
    except OSError as error:
        reason = error.strerror or error
        raise CheckpointError(f"cannot {verb} the checkpoint {path}: {reason}") from error


def _copy_permissions(path: Path, draft: Path) -> None:
    with contextlib.suppress(OSError):  # there is no file yet, or the file system has none
        shutil.copymode(path, draft)
        if sys.platform != "win32":
            old = path.stat()
            os.chown(draft, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)


def _sync(descriptor: int) -> None:
    """Wait until the data is on the disk. On macOS, `fsync` stops at the disk's own cache."""
    if sys.platform == "darwin":
        import fcntl

        with contextlib.suppress(OSError):  # not every file system offers it
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def _sync_directory(directory: Path) -> None:
    """Make a rename survive a power cut, where the system offers that."""
    with contextlib.suppress(OSError):
        descriptor = os.open(directory, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)
