"""What a run has found."""

from __future__ import annotations

import dataclasses
import os
import types
from typing import Any

from deap import tools

from deap_enlu.run.checkpoint.reader import read_run


@dataclasses.dataclass(repr=False)
class SavedRun:
    """What a checkpoint holds, in plain values."""

    population: list[dict[str, Any]]
    evaluations: list[dict[str, Any]]
    logbook: tools.Logbook

    def __repr__(self) -> str:
        return f"<run of {len(self.population)} members and {len(self.evaluations)} evaluations>"

    def __reduce__(self) -> tuple[Any, ...]:
        return types.SimpleNamespace, (), vars(self)  # so that no pickle names this module


def load_run(path: str | os.PathLike[str]) -> SavedRun:
    """Read the checkpoint of a live, dead or finished run. It runs no code and writes nothing.

    The result has a ``logbook``, the ``evaluations`` in the order in which they ended, and the
    ``population`` in order of arrival. Those two are lists of dicts of plain values, with the keys
    ``number``, ``genes``, ``values``, ``violation``, ``error``, ``seconds`` and ``extras``, and
    for a member ``rank``.

    :raises CheckpointError: If the file is missing, foreign, damaged or of another format.
    """
    records = read_run(path)
    return SavedRun(records.population, records.evaluations, records.logbook)
