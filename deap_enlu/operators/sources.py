"""Whether the installed DEAP has the code that the twins follow.

People edit their copy of DEAP, and a later release may change an operator. A twin would undo that.
"""

import importlib
import zlib
from contextlib import suppress
from pathlib import Path

KNOWN_RELEASES = "1.4.1, 1.4.3 and 1.4.4"

# The CRC-32 of each file in those releases, without carriage returns. Before you add those of a
# later one, run the tests in tests/operators on it.
_CHECKSUMS = {
    "deap.algorithms": {0x45BF84DA},
    "deap.base": {0x448C4C63, 0xE628BA3D},
    "deap.creator": {0xE2C6F53A, 0x098780D7},
    "deap.gp": {0x835C9555, 0xBD89778A},
    "deap.tools.crossover": {0x97D9D0E1},
    # Not that of 1.4.2, whose selSPEA2 overwrites its own `k`, and so selects otherwise.
    "deap.tools.emo": {0xC626DBF5, 0x069E24B9},
    "deap.tools.mutation": {0xFD5C8269, 0xF0BAB8CC},
    "deap.tools.selection": {0xF0F57E76},
    "deap.tools.support": {0xBAF43B01, 0x0ED266FE},
}


def changed_modules() -> set[str]:
    """The names of DEAP's modules whose source is not a known one."""
    changed = set()
    for name, checksums in _CHECKSUMS.items():
        path = Path(importlib.import_module(name).__file__ or "")
        with suppress(OSError):  # a frozen program has no sources
            if (
                path.suffix == ".py"
                and zlib.crc32(path.read_bytes().replace(b"\r", b"")) not in checksums
            ):
                changed.add(name)
    return changed
