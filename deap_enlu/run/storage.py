"""The two files of a checkpoint, as bytes.

The snapshot is replaced atomically, about once a second. That alone would lose a quick evaluation
that is followed by a slow one, so each result is also appended to a journal at once.

Format 1, little-endian:

- snapshot: the magic line, the version (4 bytes), the SHA-256 of the body, the body;
- journal: entries of a length (8 bytes), a CRC-32 (4 bytes) and a body. The CRC starts from that
  of the snapshot's SHA-256, so entries that followed another snapshot do not check out.
"""

from __future__ import annotations

import contextlib
import errno
import hashlib
import os
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

from deap_enlu.run.errors import CheckpointError

VERSION = 1
_MAGIC = b"deap_enlu checkpoint\n"
_HEADER = struct.Struct("<I32s")
_ENTRY = struct.Struct("<QI")


class Storage:
    """A snapshot and its journal, held by one run at a time."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).resolve()  # evaluate may change the working directory
        self._journal_path = Path(f"{self.path}.journal")
        self._seed = 0
        self.snapshot_size = self.journal_size = 0
        with self._reporting("write"):
            self._journal = open(self._journal_path, "a+b", buffering=0)  # noqa: SIM115
        self._lock()

    def read(self) -> tuple[bytes, list[bytes]] | None:
        """Return the snapshot and the whole entries that follow it, or None if there is none."""
        with self._reporting("read"):
            if not self.path.exists():
                self._journal.truncate(0)
                return None
            with self.path.open("rb") as file:
                magic = file.read(len(_MAGIC))
                if not _MAGIC.startswith(magic):
                    raise CheckpointError(f"{self.path} is not a checkpoint of deap_enlu")
                header, body = file.read(_HEADER.size), file.read()
            self._journal.seek(0)
            journal = self._journal.readall()
        if len(header) < _HEADER.size:
            raise CheckpointError(f"the checkpoint {self.path} is truncated")
        version, digest = _HEADER.unpack(header)
        if version != VERSION:
            raise CheckpointError(
                f"the checkpoint {self.path} has format {version}, and this version of deap_enlu "
                f"reads format {VERSION}"
            )
        if hashlib.sha256(body).digest() != digest:
            raise CheckpointError(f"the checkpoint {self.path} is truncated or damaged")
        return body, list(_entries(journal, zlib.crc32(digest)))

    def replace(self, body: bytes) -> None:
        """Write a new snapshot and empty the journal. If that fails, the old ones stay."""
        digest = hashlib.sha256(body).digest()
        draft = Path(f"{self.path}.tmp")
        with self._reporting("write"):
            try:
                with draft.open("wb") as file:
                    file.write(_MAGIC + _HEADER.pack(VERSION, digest))
                    file.write(body)
                    file.flush()
                    os.fsync(file.fileno())
                os.replace(draft, self.path)
            finally:
                draft.unlink(missing_ok=True)
            _sync_directory(self.path.parent)
            self._journal.truncate(0)
        self._seed = zlib.crc32(digest)
        self.snapshot_size, self.journal_size = len(body), 0

    def append(self, body: bytes) -> None:
        """Add an entry to the journal. Once this returns, killing the process cannot lose it."""
        entry = _ENTRY.pack(len(body), zlib.crc32(body, self._seed)) + body
        self.journal_size += len(entry)
        with self._reporting("write"):
            while entry:
                entry = entry[self._journal.write(entry) :]

    def close(self) -> None:
        with contextlib.suppress(OSError):
            with self._journal:
                empty = os.fstat(self._journal.fileno()).st_size == 0
                if not empty:
                    os.fsync(self._journal.fileno())
            if empty:
                self._journal_path.unlink()

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                # Unlike flock, this lock does not pass to forked workers.
                fcntl.lockf(self._journal, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                if error.errno in (errno.EACCES, errno.EAGAIN):  # otherwise there are no locks here
                    self._journal.close()
                    raise CheckpointError(f"another run is using {self.path}") from None

    @contextlib.contextmanager
    def _reporting(self, verb: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise CheckpointError(
                f"cannot {verb} the checkpoint {self.path}: {error.strerror or error}"
            ) from error


def _entries(journal: bytes, seed: int) -> Iterator[bytes]:
    """Yield the entries up to the first that is torn or stale."""
    start = _ENTRY.size
    while start <= len(journal):
        length, checksum = _ENTRY.unpack_from(journal, start - _ENTRY.size)
        body = journal[start : start + length]
        if not body or len(body) < length or zlib.crc32(body, seed) != checksum:
            return
        yield body
        start += length + _ENTRY.size


def _sync_directory(directory: Path) -> None:
    """Make a rename survive a power cut, where the system offers that."""
    with contextlib.suppress(OSError):
        descriptor = os.open(directory, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
