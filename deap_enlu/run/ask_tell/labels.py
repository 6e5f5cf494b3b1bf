"""Attributes that the caller gives an individual after `ask`, such as a sample's name.

An offspring is a clone, so it has its parent's labels until it gets its own. If the process dies
before those are saved, the pending individual must not come back under its parent's name.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Any

from deap_enlu.run.errors import CheckpointError
from deap_enlu.run.listener import Listener
from deap_enlu.run.optimizer import Optimizer, Trial
from deap_enlu.run.plain_values import extras

_MOST_WATCHED = 100  # of the latest pending; a snapshot saves the labels of all


class Labels(Listener):
    """Learns which attributes are labels, and finds the pending whose labels are not yet saved."""

    def __init__(self, optimizer: Optimizer, first: Sequence[Any]) -> None:
        self._optimizer = optimizer
        self._names: set[str] = set()
        self._saved: dict[int, dict[str, Any]] = {}  # by trial
        self._fresh = [extras(each, optimizer.gene_names) for each in first]

    def held(self, trial: Trial) -> None:
        self._saved[trial.number] = self._learn(trial)

    def finishing(self, trial: Trial) -> None:
        if trial.individual is not None:
            self._learn(trial)
        self._saved.pop(trial.number, None)

    def unsaved(self) -> list[Trial]:
        """Return the pending trials whose attributes have changed since they were held."""
        pending, names = self._optimizer.pending, self._optimizer.gene_names
        latest = zip(range(_MOST_WATCHED), reversed(pending.values()), strict=False)
        return [t for _, t in latest if extras(t.individual, names) != self._saved.get(t.number)]

    def try_to_save(self, trial: Trial) -> None:
        """A label that cannot be pickled must not hold up the other trials."""
        with contextlib.suppress(CheckpointError):
            self._optimizer.hold(trial)

    def remove_inherited(self) -> None:
        """Take from each resumed offspring the labels that it still has from its parent."""
        offspring = [each for each in self._optimizer.pending.values() if each.position is None]
        for trial in self._optimizer.pending.values():
            self.held(trial)
        for trial in offspring:
            inherited, now = trial.inherited or {}, self._saved[trial.number]
            for name in self._names & inherited.keys() & now.keys():
                if _same(now[name], inherited[name]):
                    self._reset(trial.individual, name)
            self.held(trial)

    def get_state(self) -> dict[str, Any]:
        return {"labels": sorted(self._names)}

    def set_state(self, saved: dict[str, Any]) -> None:
        self._names = set(saved.get("labels", ()))

    def _learn(self, trial: Trial) -> dict[str, Any]:
        now, before = extras(trial.individual, self._optimizer.gene_names), trial.inherited
        if before is not None:
            self._names.update(n for n in now if n not in before or not _same(now[n], before[n]))
        return now

    def _reset(self, individual: Any, name: str) -> None:
        """Make the attribute as the first population has it: absent, one value, or else None."""
        values = [each.get(name, self) for each in self._fresh]
        if self in values:
            delattr(individual, name)
        else:
            common = all(value == values[0] for value in values)
            setattr(individual, name, values[0] if common else None)


def _same(a: Any, b: Any) -> bool:
    return bool(a == b or repr(a) == repr(b))  # NaN is not equal to itself
