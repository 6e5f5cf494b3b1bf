"""Every cell of a grid has its own seed, so it can be recomputed alone."""

import hashlib


def seed_of(*cell: object) -> int:
    """64 bits that depend only on the text of the arguments.

    >>> seed_of("cloud", 100, 2, 0) == seed_of("cloud", 100, 2, 0) != seed_of("cloud", 100, 2, 1)
    True
    """
    text = " ".join(map(str, cell))
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:8], "big")
