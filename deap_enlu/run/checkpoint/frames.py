"""The layout of a checkpoint, as bytes.

Format 3 is the magic line, the version, and frames; numbers are little-endian. A frame has a head
(its kind, the lengths of its two parts and their CRC-32), the CRC-32 of that head, a *plain* part
that anyone can read, and a *pickled* part that only a resuming run loads.

The frames are the history, one `SNAPSHOT`, and the tail of all that has happened since. Up to the
snapshot the file was written at once, so it must be whole. The tail is appended to, so it may end
anywhere.
"""

from __future__ import annotations

import os
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from deap_enlu.run.errors import CheckpointError

VERSION = 3
MAGIC = b"deap_enlu checkpoint\n"
PREAMBLE = MAGIC + VERSION.to_bytes(4, "little")

EVALUATION = b"E"  # its record; in the tail also the individual, if the run took the result in
GIVEN = b"G"  # the record of a member that came with its fitness
AMENDMENT = b"M"  # the record that replaces a trial's result
INDIVIDUAL = b"I"  # a trial's number and individual, if that cannot be restored from its record
SNAPSHOT = b"S"  # the view that `load_run` gives, and the whole state
ASKED = b"A"  # an individual that was handed out; the plain part is "again" for new labels
CHANGE = b"C"  # what has changed in the view

_HEAD = struct.Struct("<cQQI")
_CHECKED_HEAD = _HEAD.size + 4
_BLOCK = 1 << 20


class Frame(NamedTuple):
    kind: bytes
    plain: bytes
    pickled: bytes
    start: int


class Event(NamedTuple):
    """The pickled part of a frame in the tail, loaded."""

    is_result: bool  # or else the trial became pending
    trial: tuple[Any, ...]  # as `Trial.as_tuple` gives it; a failure has no individual
    next_trial: int
    asked_count: int
    streams: Any


class DamagedTail(CheckpointError):
    """The frames so far are a whole checkpoint, but not all that was written."""


def pack(kind: bytes, plain: bytes, pickled: bytes = b"") -> bytes:
    head = _HEAD.pack(kind, len(plain), len(pickled), zlib.crc32(pickled, zlib.crc32(plain)))
    return b"".join((head, zlib.crc32(head).to_bytes(4, "little"), plain, pickled))


def read_version(file: BinaryIO, path: Path) -> int:
    """Read the start of a file, and return its format if that is one that we know."""
    start = file.read(len(PREAMBLE))
    if not MAGIC.startswith(start[: len(MAGIC)]):
        raise CheckpointError(f"{path} is not a checkpoint of deap_enlu")
    if len(start) < len(PREAMBLE):
        raise CheckpointError(f"the checkpoint {path} is truncated")
    version = int.from_bytes(start[len(MAGIC) :], "little")
    if not 1 <= version <= VERSION:
        raise CheckpointError(
            f"the checkpoint {path} has format {version}, and this version of deap_enlu "
            f"reads formats up to {VERSION}"
        )
    return version


def read_frames(file: BinaryIO, path: Path) -> Iterator[Frame]:
    """Yield the frames that follow the version. A last one that is cut short is left out."""
    size, start, in_tail = os.fstat(file.fileno()).st_size, file.tell(), False
    while (end := start + _CHECKED_HEAD) <= size:
        head = file.read(_CHECKED_HEAD)
        if len(head) < _CHECKED_HEAD:
            break
        kind, plain_size, pickled_size, checksum = _HEAD.unpack_from(head)
        intact = zlib.crc32(head[:-4]) == int.from_bytes(head[-4:], "little")
        if intact:
            end += plain_size + pickled_size
            if end > size:
                break
            frame = Frame(kind, file.read(plain_size), file.read(pickled_size), start)
            intact = zlib.crc32(frame.pickled, zlib.crc32(frame.plain)) == checksum
        if not intact:
            if not in_tail:
                raise CheckpointError(f"the checkpoint {path} is damaged")
            if _is_blank_from(file, end - 1):  # as a power cut leaves what was not yet written
                break
            raise DamagedTail(
                f'the checkpoint {path} is damaged among its latest results: resume="force" '
                "goes on from the last good one"
            )
        yield frame
        start, in_tail = end, in_tail or kind == SNAPSHOT
    if not in_tail:
        raise CheckpointError(f"the checkpoint {path} is truncated")


def _is_blank_from(file: BinaryIO, offset: int) -> bool:
    file.seek(offset)
    return not any(block.strip(b"\0") for block in iter(lambda: file.read(_BLOCK), b""))
