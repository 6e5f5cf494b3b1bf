"""Reading format 1, which a resuming run replaces by the current one.

After the version, the file has the SHA-256 of its body, and the body: a pickle of (signature,
bytes), where those bytes are a pickle of (state, generators). Later results are in `path.journal`.
Each has a length (8 bytes), a CRC-32 (4 bytes) and a pickle of (position, individual or None,
generators). The CRC starts from that of the SHA-256, so a stale journal does not check out.
"""

from __future__ import annotations

import contextlib
import errno
import hashlib
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from deap_enlu.errors import CheckpointError
from deap_enlu.records.file.lock import in_use
from deap_enlu.run.optimizer import Event, Trial
from deap_enlu.run.rng_streams import from_shared_states

_ENTRY = struct.Struct("<QI")


def read(file: BinaryIO, path: Path) -> tuple[bytes, list[bytes]]:
    """Return the body that follows the version, and the journal's whole entries."""
    digest, body = file.read(32), file.read()
    if hashlib.sha256(body).digest() != digest:
        raise CheckpointError(f"the checkpoint {path} is truncated or damaged")
    try:
        with _journal(path).open("rb") as journal:
            _refuse_if_live(journal, path)
            return body, list(_entries(journal.read(), zlib.crc32(digest)))
    except FileNotFoundError:
        return body, []


def upgrade(
    loaded: tuple[Any, ...], journal: list[tuple[Any, ...]]
) -> tuple[dict[str, Any], Any, list[Event]]:
    """Return the state, the random streams and the events, as the present format has them."""
    saved, generators = loaded
    events = []
    for number, (position, individual, states) in enumerate(journal):
        trial = Trial(number, 0, position, individual)
        events.append(Event(True, trial, 0, 0, from_shared_states(*states)))
    logged = sum(saved["logbook"].select("nevals")) + sum(counts[0] for counts in saved["counts"])
    saved |= {"rule": None, "trials": [-1] * len(saved["members"]), "pending": [], "stopped": False}
    saved |= {"next trial": 0, "asked": 0, "results": 0, "unrecorded": logged + len(journal)}
    saved |= {"setbacks": [], "retried": [], "undone": {}}
    return saved, from_shared_states(*generators), events


def remove_journal(path: Path) -> None:
    with contextlib.suppress(OSError):
        _journal(path).unlink()


def _journal(path: Path) -> Path:
    return Path(f"{path}.journal")


def _refuse_if_live(journal: BinaryIO, path: Path) -> None:
    """A run that writes format 1 holds a lock on its journal."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(journal, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):
                raise in_use(path) from None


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
