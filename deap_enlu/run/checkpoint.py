"""Saving a run and bringing it back.

In format 1 a snapshot is a pickle of (signature, bytes), and those bytes are a pickle of (the
state of :class:`Run`, the generators). A journal entry is a pickle of (position, individual, the
generators), where the individual is None if its evaluation failed.
"""

from __future__ import annotations

import os
import pickle
import random
import sys
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from deap import creator, gp

from deap_enlu.run import pickling
from deap_enlu.run.errors import CheckpointError, describe
from deap_enlu.run.signature import differences, signature
from deap_enlu.run.state import Run
from deap_enlu.run.storage import Storage

_INTERVAL = 1.0  # seconds between snapshots, unless they would take more than...
_SHARE = 0.05  # ...this share of the time
_JOURNAL_LIMIT = 16 << 20  # bytes; a larger snapshot allows a journal of its own size

_Key = tuple[str, str]


class Checkpoint:
    """Keeps a file up to date with a run."""

    def __init__(
        self, path: str | os.PathLike[str], run: Run, population: Sequence[Any], evaluate: Any
    ) -> None:
        self._run = run
        self._signature = signature(population, evaluate, run.halloffame)
        try:
            definitions = pickling.definitions_in(population)
        except Exception as error:
            raise CheckpointError(f"individuals cannot be saved: {describe(error)}") from error
        # Saved individuals come back in the caller's classes. Of two namesakes the later one wins.
        known = [*pickling.ephemeral_classes(), *pickling.creator_classes().values(), *definitions]
        self._known = {key: definition for definition in known if (key := _key(definition))}
        self._due = 0.0
        self._storage = Storage(path)

    def resume(self) -> bool:
        """Bring the run and the generators to where the file has them, if there is a file."""
        found = self._storage.read()
        if found is None:
            return False
        saved_signature, body = self._loads(found[0])
        try:
            state, generators = self._loads(body)
        except CheckpointError:
            self._refuse_another_problem(saved_signature, [])  # the better explanation, if true
            raise
        self._refuse_another_problem(saved_signature, state["members"])
        entries = [self._loads(entry) for entry in found[1]]

        hopeful = len(state["waiting"]) > len(entries) or any(e[1] is not None for e in entries)
        if not state["members"] and not hopeful:
            return False  # its whole first population failed: there is nothing to go on with
        self._signature = saved_signature
        self._run.restore(state)
        _set_generators(generators)
        for position, individual, generators in entries:
            _set_generators(generators)  # `worst` and the statistics may draw from them
            self._run.accept(position, individual)
        return True

    def accept(self, position: int | None, individual: Any) -> None:
        """Do :meth:`Run.accept`, with the result on disk first.

        The files are thus right at every moment, and no kind of stop needs a last save.
        """
        self._storage.append(self._dumps((position, individual, _generators())))
        self._run.accept(position, individual)
        limit = max(_JOURNAL_LIMIT, self._storage.snapshot_size)
        if time.monotonic() >= self._due or self._storage.journal_size > limit:
            self.save()

    def save(self) -> None:
        start = time.monotonic()
        body = self._dumps((self._run.state(), _generators()))
        self._storage.replace(pickle.dumps((self._signature, body), protocol=5))
        end = time.monotonic()
        self._due = end + max(_INTERVAL, (end - start) / _SHARE)

    def close(self) -> None:
        self._storage.close()

    def _refuse_another_problem(self, saved: dict[str, Any], members: Sequence[Any]) -> None:
        if found := differences(saved, self._signature, members):
            raise CheckpointError(
                f"the checkpoint {self._storage.path} belongs to a different problem: "
                + "; ".join(found)
            )

    def _dumps(self, obj: Any) -> bytes:
        try:
            return pickling.dumps(obj, self._key_of)
        except Exception as error:
            raise CheckpointError(f"the run cannot be saved: {describe(error)}") from error

    def _loads(self, data: bytes) -> Any:
        try:
            return pickling.loads(data, self._look_up)
        except Exception as error:
            raise CheckpointError(
                f"cannot load the checkpoint {self._storage.path}: {describe(error)}"
            ) from error

    def _key_of(self, definition: Any) -> _Key | None:
        key = _key(definition)
        if key is None or key in self._known or _in_script(key) is definition:
            return key
        return None

    def _look_up(self, key: _Key) -> Any:
        definition = self._known.get(key) or _in_script(key)
        if definition is None:
            raise LookupError(f"it needs {'.'.join(key)}, which this program does not define")
        return definition


def _key(definition: Any) -> _Key | None:
    """Name a class or function that would otherwise be saved by value, and come back a copy."""
    if isinstance(definition, creator.MetaCreator):
        return "creator", definition.__name__
    if isinstance(definition, gp.MetaEphemeral):
        return "ephemeral", definition.__name__
    module, name = definition.__module__, definition.__qualname__
    if module == "__main__" and "<" not in name:
        return module, name
    if isinstance(definition, type) and "<locals>" in name:
        return module, name
    return None


def _in_script(key: _Key) -> Any:
    found: Any = sys.modules["__main__"] if key[0] == "__main__" else None
    for part in key[1].split("."):
        found = getattr(found, part, None)
    return found


def _generators() -> tuple[Any, Any]:
    return random.getstate(), np.random.get_state(legacy=False)


def _set_generators(states: tuple[Any, Any]) -> None:
    random.setstate(states[0])
    np.random.set_state(states[1])
