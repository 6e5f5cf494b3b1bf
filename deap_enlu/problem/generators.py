"""The random numbers of a `Problem`. Its search has a generator of its own."""

from __future__ import annotations

import contextlib
import numbers
import random
import threading
from collections.abc import Iterator
from typing import Any

import numpy as np

from deap_enlu.run.rng_streams import RandomStreams, Saved, join_state, make_watch, split_state

_lock = threading.RLock()  # held while the global generators are changed
_callers_states: list[list[Any]] = []  # for each run that has seeded them, oldest first


class OwnStreams(RandomStreams):
    """Saves the search's `generator`, and the global ones only if they are `evaluate`'s."""

    def __init__(self, seed: int | None, has_evaluate: bool) -> None:
        if seed is not None and not isinstance(seed, numbers.Integral):
            raise TypeError(f"seed must be an integer or None, not {seed!r}")
        super().__init__()
        self.generator = random.Random(
            None if seed is None else str(int(seed))
        )  # as a number, -1 is 1
        self._seed, self._has_evaluate = self.generator.getrandbits(64), has_evaluate
        self._lend, self._others = make_watch().lend, [None] * 3

    def to_evaluation(self) -> None:
        pass

    def seed(self) -> int:
        return self._seed

    def drawing(self, function: Any, argument: Any) -> Any:
        """Call a function of the archive, which draws from `random`, on the search's generator."""
        with _lock:
            return self._lend(self.generator, function, argument)

    def save(self) -> Saved:
        if self._has_evaluate:
            python, numpy, *_ = super().save()
            self._others = [numpy, python, None]  # type: ignore[list-item]
        return [split_state(self.generator.getstate()), *self._others]

    def restore(self, saved: Saved) -> None:
        own, numpy, python, _ = saved
        self.generator.setstate(own and join_state(*own))  # type: ignore[arg-type]
        self._others = [numpy, python, None]  # type: ignore[list-item]
        if self._has_evaluate and numpy and python:
            with _lock:
                super().restore([python, numpy, None, None])

    @contextlib.contextmanager
    def seeding_globals(self) -> Iterator[None]:
        """Seed `random` and NumPy's generator for `evaluate`, and put them back afterwards."""
        with _lock:
            mine: list[Any] = [random.getstate(), np.random.get_state(legacy=False)]
            _callers_states.append(mine)
        try:
            with _lock:
                random.seed(self._seed ^ 1 << 64)  # workers get this seed plus a count
                np.random.seed((self._seed >> 32) % 2**32)
            yield
        finally:
            with _lock:
                place = [each is mine for each in _callers_states].index(True)
                del _callers_states[place]
                if place < len(_callers_states):  # a run in another thread will do it
                    _callers_states[place][:] = mine
                else:
                    random.setstate(mine[0])
                    np.random.set_state(mine[1])
