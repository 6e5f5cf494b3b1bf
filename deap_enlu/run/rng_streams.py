"""Keeping an `evaluate` that seeds `random`, or NumPy's global generator, away from breeding.

An evaluation that only draws shares one stream with breeding, as in any DEAP script. One that
seeds would send breeding through the same numbers again and again. So a generator's state after
an evaluation must lie ahead of its state before. The first time that it does not, breeding gets
the earlier state back, and from then on each of the two has a stream of its own.
"""

from __future__ import annotations

import hashlib
import random
from array import array
from typing import Any

import numpy as np

PYTHON, NUMPY = 0, 1
_WORDS = 624  # in a Mersenne Twister's key, which it replaces whole ("twists") once they are drawn
_FARTHEST = 1 << 17  # twists; a state that is further ahead counts as a new seed
_RANDOM: Any = random.getstate.__self__  # type: ignore[attr-defined]

Saved = list[tuple[Any, Any] | None]
"""For breeding and then for evaluation, each generator's key and the rest of its state."""


class RandomStreams:
    """Switches the two global generators between breeding and evaluation."""

    def __init__(self) -> None:
        self._watch = make_watch()
        self._mark, self._moved = self._watch.mark, self._watch.moved
        self._shared = [PYTHON, NUMPY] if _numpy_is_twister() else [PYTHON]
        self._inactive: dict[int, Any] = {}  # of a generator with two streams, the one not in use
        self._evaluating = False
        self._numpy: Any = None  # as it was last saved

    def to_evaluation(self) -> None:
        """Call it before code that may seed the generators."""
        if self._inactive:
            self._swap()
        self._mark()
        self._evaluating = True

    def to_breeding(self) -> None:
        """Call it after such code. It does nothing if breeding has the generators already."""
        if not self._evaluating:
            return
        self._evaluating = False
        if self._inactive:
            self._swap()
        if self._moved():
            for which in self._shared:
                if not self._watch.follows(which, _FARTHEST):
                    self._separate(which)

    def seed(self) -> int:
        """Return a seed that depends on the state of `random`, without drawing from it."""
        return int.from_bytes(
            hashlib.sha256(repr(random.getstate()).encode()).digest()[:8], "little"
        )

    def save(self) -> Saved:
        """Return all streams, in a form that shows cheaply whether a key has changed."""
        evaluating = self._evaluating
        self.to_breeding()
        self._watch.mark()
        key, position = self._watch.marked(PYTHON)
        python = key, (_RANDOM.VERSION, position, self._watch.gauss)
        inactive = [self._inactive.get(which) for which in (PYTHON, NUMPY)]
        saved = [python, self._save_numpy(), *(state and split_state(state) for state in inactive)]
        if evaluating:
            self.to_evaluation()
        return saved

    def restore(self, saved: Saved) -> None:
        states = [parts and join_state(*parts) for parts in saved]
        _set(PYTHON, states[PYTHON])
        _set(NUMPY, states[NUMPY])
        self._inactive = {which: state for which, state in enumerate(states[2:]) if state}
        self._shared = [which for which in self._shared if which not in self._inactive]

    def _save_numpy(self) -> tuple[Any, Any]:
        """NumPy is slow to tell its state, so it is asked only if that can have changed."""
        key, position = self._watch.marked(NUMPY)
        last = self._numpy
        if (
            not (key and last and (last[0], last[1]["state"]) == (key, position))
            or last[1]["has_gauss"]
        ):
            last = self._numpy = split_state(_get(NUMPY))
        return last

    def _swap(self) -> None:
        for which, state in self._inactive.items():
            self._inactive[which] = _get(which)
            _set(which, state)

    def _separate(self, which: int) -> None:
        self._inactive[which] = _get(which)
        self._shared = [other for other in self._shared if other != which]
        key, position = self._watch.marked(which)
        if which == PYTHON:
            random.setstate((_RANDOM.VERSION, (*_words(key).tolist(), position), self._watch.gauss))
        else:
            np.random.set_state(("MT19937", _words(key), position, 0, 0.0))


def from_shared_states(python: Any, numpy: Any) -> Saved:
    """Convert what `random.getstate` and `numpy.random.get_state` gave."""
    if isinstance(numpy, tuple):
        name, key, position, has_gauss, gauss = numpy
        numpy = {"bit_generator": name, "state": {"key": key, "pos": position}}
        numpy |= {"has_gauss": has_gauss, "gauss": gauss}
    return [split_state(python), split_state(numpy), None, None]


def without_known_keys(saved: Saved, known: Saved) -> Saved:
    """Leave out each key that is as before. It is all but 1% of a state, and seldom changes."""
    return [
        (None, now[1]) if now and before and now[0] == before[0] else now
        for now, before in zip(saved, known, strict=True)
    ]


def with_known_keys(saved: Saved, known: Saved) -> Saved:
    return [
        (before[0], now[1]) if now and before and now[0] is None else now
        for now, before in zip(saved, known, strict=True)
    ]


class PlainWatch:
    """Tells where the generators have gone since a mark. The compiled `Watch` is faster."""

    def mark(self) -> None:
        self._marks = [_twister(PYTHON), _twister(NUMPY)]
        self.gauss = _RANDOM.gauss_next

    def marked(self, which: int) -> tuple[bytes, int]:
        return self._marks[which]

    def lend(self, generator: random.Random, function: Any, argument: Any) -> Any:
        """Call a function that draws from `random`, and have it draw from `generator` instead."""
        aside = random.getstate()
        try:
            random.setstate(generator.getstate())
            return function(argument)
        finally:
            used = random.getstate()
            random.setstate(aside)
            generator.setstate(used)

    def moved(self) -> bool:
        """Whether either may have done more than draw from the key that it had."""
        return True

    def follows(self, which: int, farthest: int) -> bool:
        """Whether drawing leads from the mark to the present state, within so many twists."""
        (old_key, old_position), (key, position) = self._marks[which], _twister(which)
        if key == old_key:
            return position >= old_position
        wanted, ahead = _outputs(key, 0).random_raw(3)[1:], _outputs(old_key, _WORDS)
        done = 0
        while count := min(done + 1, 256, farthest - done):
            blocks = ahead.random_raw((count, _WORDS))
            if (blocks[:, 1:3] == wanted).all(axis=1).any():
                return True
            done += count
        return False


def make_watch() -> Any:
    try:
        from deap_enlu._cpython.generator_watch import Watch

        return Watch()
    except (ImportError, LookupError):  # not compiled, or the generators are not laid out as known
        return PlainWatch()


def _get(which: int) -> Any:
    return random.getstate() if which == PYTHON else np.random.get_state(legacy=False)


def _set(which: int, state: Any) -> None:
    if which == PYTHON:
        random.setstate(state)
    else:
        np.random.set_state(state)


def _numpy_is_twister() -> bool:
    return bool(_get(NUMPY)["bit_generator"] == "MT19937")


def _twister(which: int) -> tuple[bytes, int]:
    key, rest = split_state(_get(which))
    return key, rest[1] if which == PYTHON else rest["state"] if key else 0


def _words(key: bytes) -> Any:
    return np.frombuffer(key, np.uint32)


def _outputs(key: bytes, position: int) -> np.random.MT19937:
    twister = np.random.MT19937(0)
    twister.state = {"bit_generator": "MT19937", "state": {"key": _words(key), "pos": position}}
    return twister


def split_state(state: Any) -> tuple[bytes, Any]:
    if isinstance(state, tuple):
        version, words, gauss = state
        return array("I", words[:-1]).tobytes(), (version, words[-1], gauss)
    if state["bit_generator"] != "MT19937":
        return b"", state
    return state["state"]["key"].tobytes(), {**state, "state": state["state"]["pos"]}


def join_state(key: bytes, rest: Any) -> Any:
    if isinstance(rest, tuple):
        version, position, gauss = rest
        return version, (*_words(key).tolist(), position), gauss
    return {**rest, "state": {"key": _words(key), "pos": rest["state"]}} if key else rest
