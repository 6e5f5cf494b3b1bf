"""The layout of a checkpoint, as bytes.

Format 4 is the magic line, the version, and frames; numbers are little-endian. A frame has a head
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
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from deap_enlu.errors import CheckpointError

VERSION = 4
MAGIC = b"deap_enlu checkpoint\n"
PREAMBLE = MAGIC + VERSION.to_bytes(4, "little")

HEADER = b"H"  # the weights, and the description of a `Problem`; the latest one holds
EVALUATION = b"E"  # its record; in the tail also the individual, if the run took the result in
GIVEN = b"G"  # the record of a member that came with its fitness
AMENDMENT = b"M"  # the record that replaces a trial's result
INDIVIDUAL = b"I"  # a trial's number, and what of its individual the record lacks
SNAPSHOT = b"S"  # the view that `load_run` gives, and the whole state
ASKED = b"A"  # an individual that was handed out; the plain part is "again" for new labels
CHANGE = b"C"  # what has changed in the view
RECORDS = EVALUATION, GIVEN, AMENDMENT

_HEAD = struct.Struct("<cQQI")
_CHECKED_HEAD = _HEAD.size + 4
_BLOCK = 1 << 20


class Frame(NamedTuple):
    kind: bytes
    plain: bytes
    pickled: bytes = b""
    start: int = 0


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


def read_frames(file: BinaryIO, path: Path, on_damage: Callable[[str], Any]) -> Iterator[Frame]:
    """Yield the frames that follow the version. A last one that is cut short is left out.

    Damage among the history raises an error. If it comes later, the records before it are whole,
    so `on_damage` gets a message. A damaged or missing snapshot then has no pickled part.
    """
    size, start, in_tail = os.fstat(file.fileno()).st_size, file.tell(), False
    while start < size or not in_tail:
        head, end = file.read(_CHECKED_HEAD), start + _CHECKED_HEAD
        frame, intact = Frame(b"", b"", b"", start), False
        if len(head) == _CHECKED_HEAD and zlib.crc32(head[:-4]).to_bytes(4, "little") == head[-4:]:
            kind, plain_size, pickled_size, checksum = _HEAD.unpack_from(head)
            plain, pickled = (file.read(min(part, size)) for part in (plain_size, pickled_size))
            frame, end = Frame(kind, plain, pickled, start), end + plain_size + pickled_size
            intact = end <= size and zlib.crc32(pickled, zlib.crc32(plain)) == checksum
        if not intact:
            cut = end > size or _is_blank_from(file, end - 1)  # a power cut leaves zeros
            if in_tail:
                if not cut:
                    on_damage(f"the checkpoint {path} is damaged among its latest results")
                return
            if not cut and frame.kind != SNAPSHOT:
                raise CheckpointError(f"the checkpoint {path} is damaged")
            on_damage(f"the checkpoint {path} is {'truncated' if cut else 'damaged'} at its end")
            frame = Frame(SNAPSHOT, frame.plain * (frame.kind == SNAPSHOT), b"", start)
            end = file.seek(size if cut else end)
        yield frame
        start, in_tail = end, in_tail or frame.kind == SNAPSHOT


def _is_blank_from(file: BinaryIO, offset: int) -> bool:
    file.seek(offset)
    return not any(block.strip(b"\0") for block in iter(lambda: file.read(_BLOCK), b""))
