"""The record of each evaluation, which stays in the file for good."""

from __future__ import annotations

import logging
from typing import Any

from deap_enlu.fitness.constraints import violation_of
from deap_enlu.run import plain_values
from deap_enlu.run.assignment import values_of
from deap_enlu.run.checkpoint import records
from deap_enlu.run.errors import cause_of
from deap_enlu.run.genomes import fingerprint_or_none
from deap_enlu.run.optimizer import Optimizer, Trial

_log = logging.getLogger("deap_enlu")


class History:
    """Makes records, and remembers of the earlier ones what it takes to go on."""

    def __init__(self, optimizer: Optimizer) -> None:
        self._optimizer = optimizer
        self._tracebacks = records.Tracebacks()
        self.evaluations = self.given = self.next_trial = 0
        self.unrecorded = 0  # evaluations under format 1, which kept none
        self.amended: set[int] = set()  # trials
        # Attributes that an evaluation has added, and those that all complete ones have left.
        self._created: set[str] = set()
        self._always: set[str] | None = None
        self._warned: set[str] = set()

    def add(self, fields: dict[str, Any]) -> None:
        """Count an evaluation whose record is in the file."""
        self.next_trial = max(self.next_trial, fields.get("trial", self.evaluations) + 1)
        self.evaluations += 1
        if "error" in fields:
            self._tracebacks.read(fields["error"])

    def record_of(self, trial: Trial, *, counts: bool) -> tuple[dict[str, Any], bytes]:
        """Describe a finished trial. Unless it `counts`, its genome may be tried again."""
        individual, names, error = trial.individual, self._optimizer.gene_names, trial.error
        tried = [trial.fingerprint] if counts else []
        if error is None:
            fields = _fitness(individual, trial.values)
            if (repaired := fingerprint_or_none(individual, names)) not in tried:
                tried.append(repaired)
        else:
            fields = {"cause": cause_of(error), "error": self._tracebacks.shorten(error)}
        extras = self._extras(trial, fields.get("values") is not None)
        fields.update(trial=trial.number, seconds=trial.seconds, extras=extras, tried=tried)
        return fields, records.encode_with_genes(fields, individual, names)

    def record_of_given(self, individual: Any) -> bytes:
        """Describe and count a member that came with its fitness."""
        names = self._optimizer.gene_names
        fields = {**_fitness(individual, ()), "extras": plain_values.extras(individual, names)}
        fields["tried"] = [fingerprint_or_none(individual, names)]
        self.given += 1
        return records.encode_with_genes(fields, individual, names)

    def record_of_amendment(self, trial: Trial) -> bytes:
        self.amended.add(trial.number)
        fields: dict[str, Any] = {"trial": trial.number, "error": trial.error}
        fields |= {"values": None, "violation": None}
        if trial.error is None:
            fields |= _fitness(trial.individual, trial.values)
            fields["extras"] = plain_values.extras(trial.individual, self._optimizer.gene_names)
        return records.encode(fields)

    def _extras(self, trial: Trial, complete: bool) -> dict[str, Any]:
        """An evaluation that ended early has not replaced all that its individual inherited."""
        found = plain_values.extras(trial.individual, self._optimizer.gene_names)
        if not found and not self._always:  # the usual case
            self._always = set() if complete else self._always
            return found
        before = trial.inherited or {}
        unchanged = {name for name, value in before.items() if found.get(name, self) == value}
        if not complete:
            return {name: value for name, value in found.items() if name not in unchanged}
        self._created.update(found.keys() - before.keys())
        self._always = set(found) if self._always is None else self._always.intersection(found)
        for name in sorted((unchanged & self._created) - self._always - self._warned):
            # To remove it from offspring would break an evaluate that starts from its parent's.
            self._warned.add(name)
            _log.warning(
                "evaluate sets the attribute %r only at times, so offspring and their records "
                "carry an ancestor's value: set it on every path, to None where it does not apply",
                name,
            )
        return found


def _fitness(individual: Any, values: Any) -> dict[str, Any]:
    """`values` are as `evaluate` gave them. The fitness has them only times their weights."""
    values = values or values_of(individual)
    return {
        "values": plain_values.plain(values) if len(values) else None,
        "violation": violation_of(individual.fitness) or 0.0,
    }
