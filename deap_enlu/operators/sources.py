"""Whether the installed DEAP has the code that the twins follow.

People edit their copy of DEAP, and a later release may change an operator. A twin would undo that.
"""

import sys
import zlib
from contextlib import suppress
from pathlib import Path

# The CRC-32 of each file in DEAP 1.4.4, without carriage returns. Before you add those of a later
# release, run the tests in tests/operators on it.
_CHECKSUMS = {
    "deap.algorithms": 0x45BF84DA,
    "deap.base": 0xE628BA3D,
    "deap.creator": 0x098780D7,
    "deap.gp": 0xBD89778A,
    "deap.tools.crossover": 0x97D9D0E1,
    "deap.tools.emo": 0x069E24B9,
    "deap.tools.mutation": 0xF0BAB8CC,
    "deap.tools.selection": 0xF0F57E76,
    "deap.tools.support": 0x0ED266FE,
}


def changed_modules() -> set[str]:
    """The names of DEAP's modules whose source is not the known one."""
    changed = set()
    for name, checksum in _CHECKSUMS.items():
        path = Path(sys.modules[name].__file__ or "")
        with suppress(OSError):  # a frozen program has no sources
            if (
                path.suffix == ".py"
                and zlib.crc32(path.read_bytes().replace(b"\r", b"")) != checksum
            ):
                changed.add(name)
    return changed
