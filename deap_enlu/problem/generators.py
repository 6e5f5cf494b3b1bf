"""A `Problem`'s run draws from the global generators, as DEAP does, but in states of its own."""

from __future__ import annotations

import numbers
import random
from typing import Any

import numpy as np


class OwnGenerators:
    """Inside `with`, `random` and NumPy's global generator are in the run's states.

    Outside, they are as the caller left them.
    """

    def __init__(self, seed: int | None) -> None:
        if seed is not None and not isinstance(seed, numbers.Integral):
            raise TypeError(f"seed must be an integer or None, not {seed!r}")
        python = random.Random(None if seed is None else str(int(seed)))  # as a number, -1 is 1
        self._aside: tuple[Any, Any] = python.getstate(), None
        self._numpy_seed = random.Random(python.random()).getrandbits(32)
        self._depth = 0

    def __enter__(self) -> None:
        if not self._depth:
            self._swap()
        self._depth += 1

    def __exit__(self, *error: object) -> None:
        self._depth -= 1
        if not self._depth:
            self._swap()

    def _swap(self) -> None:
        python, numpy = self._aside
        self._aside = random.getstate(), np.random.get_state(legacy=False)
        random.setstate(python)
        if numpy is None:
            np.random.seed(self._numpy_seed)
        else:
            np.random.set_state(numpy)
