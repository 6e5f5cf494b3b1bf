"""Attributes that the caller gives an individual after `ask`, such as a sample's name.

An offspring is a clone, so it has its parent's labels until it gets its own. If the process dies
before those are saved, the pending individual must not come back under its parent's name.
"""

from __future__ import annotations

import contextlib
import copy
import itertools
from typing import Any

from deap_enlu.errors import CheckpointError
from deap_enlu.genomes.submissions import VARIES
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.optimizer import Optimizer, Trial

_MOST_WATCHED = 100  # of the latest pending, at a call that does not look at all


class Labels(Listener):
    """Learns which attributes are labels, and finds the pending whose labels are not yet saved."""

    def __init__(self, optimizer: Optimizer, fresh_attributes: dict[str, Any]) -> None:
        self._optimizer, self._fresh = optimizer, fresh_attributes
        self._extras = optimizer.genomes.extras
        self._names: set[str] = set()
        self._saved: dict[int, dict[str, Any]] = {}  # by trial
        self._looked_at = 0  # the next trial number, when all the pending were last looked at
        self.are_final = False  # true in the snapshot of a closed run, which misses no label
        self._were_final = False

    def held(self, trial: Trial) -> None:
        self._saved[trial.number] = now = self._extras(trial.individual)
        self._names.update(_changed(trial.inherited, now))

    def finishing(self, trial: Trial) -> None:
        if trial.individual is not None:
            self.held(trial)
        self._saved.pop(trial.number, None)

    def unsaved(self, is_result: bool) -> list[Trial]:
        """Return the pending trials whose attributes have changed since they were held.

        Only the first result of a batch looks at all, or a large batch would take quadratic time.
        """
        optimizer, count = self._optimizer, _MOST_WATCHED
        if is_result and self._looked_at < optimizer.next_trial:
            self._looked_at, count = optimizer.next_trial, len(optimizer.pending)
        return [
            trial
            for trial in itertools.islice(reversed(optimizer.pending.values()), count)
            if self._extras(trial.individual) != self._saved.get(trial.number)
        ]

    def try_to_save(self, trial: Trial) -> None:
        """Save a trial's labels. One that cannot be pickled must not hold up the other trials."""
        with contextlib.suppress(CheckpointError):
            self._optimizer.hold(trial)

    def remove_inherited(self) -> None:
        """Take the parent's labels from each resumed offspring that has none of its own."""
        pending = self._optimizer.pending.values()
        for trial in pending:
            self.held(trial)
        for trial in () if self._were_final else pending:
            if trial.position is None and not _changed(trial.inherited, self._saved[trial.number]):
                for name in self._names.intersection(
                    trial.inherited or (), self._saved[trial.number]
                ):
                    self._reset(trial.individual, name)
                self._saved[trial.number] = self._extras(trial.individual)

    def get_state(self) -> dict[str, Any]:
        return {"labels": sorted(self._names), "labels are final": self.are_final}

    def set_state(self, saved: dict[str, Any]) -> None:
        self._names = set(saved.get("labels", ()))
        self._were_final = saved.get("labels are final", False)

    def _reset(self, individual: Any, name: str) -> None:
        """Make the attribute as the first population has it: absent, one value, or else None."""
        if name not in self._fresh:
            delattr(individual, name)
        else:
            value = self._fresh[name]
            setattr(individual, name, None if value is VARIES else copy.deepcopy(value))


def _changed(before: dict[str, Any] | None, now: dict[str, Any]) -> list[str]:
    if before is None:  # it was submitted, or is of an older format
        return []
    # NaN is not equal to itself, but its text is.
    return [name for name in now if name not in before or repr(now[name]) != repr(before[name])]
