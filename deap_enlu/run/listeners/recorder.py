"""The listeners that make a `Record` of each finished trial, and keep it in memory."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Set, Sized
from typing import TYPE_CHECKING, Any

from deap_enlu.errors import cause_of, traceback_of
from deap_enlu.genomes.assignment import values_of, weights_of
from deap_enlu.genomes.plain_values import plain
from deap_enlu.records.ledger import Ledger
from deap_enlu.records.record import COMPLETE, FAILED, WITHDRAWN, Record
from deap_enlu.records.summary import Summary
from deap_enlu.run.listeners.base import Listener
from deap_enlu.run.listeners.view import View

if TYPE_CHECKING:
    from deap_enlu.run.optimizer import Trial
    from deap_enlu.run.run import Run

MOST_KEPT, _MOST_GENES = 100_000, 3_000_000  # of a toolbox's results, in memory
_NONE = frozenset[str]()
_log = logging.getLogger("deap_enlu")


class Recorder(Listener):
    """Makes the records. A subclass keeps them, in memory or in a file."""

    in_sync = True  # false if an error came between writing a change to a file and making it

    def __init__(self, run: Run) -> None:
        self.optimizer, self.genomes, self.problem = (
            run.optimizer,
            run.optimizer.genomes,
            run.problem,
        )
        self.view = View(run.optimizer, run.log)
        self.header = {
            "weights": list(map(float, weights_of(run.first[0]))),
            "problem": run.problem and run.problem.description,
        }
        self.given = 0  # records of individuals that came with their result
        # Attributes that an evaluation has added, and those that all complete ones have left.
        self._created: set[str] = set()
        self._always: Set[str] | None = None
        self._warned: set[str] = set()

    def keep(self, record: Record, remainder: Any, amends: bool = False) -> None:
        """Keep a record that no trial of the optimizer ends with."""
        raise NotImplementedError

    def ledger(self) -> Ledger:
        raise NotImplementedError

    def summary(self, ended: str) -> Summary:
        raise NotImplementedError

    def individuals(self) -> Iterator[tuple[Record, Any]]:
        """Yield each record with a new individual for it, or None if none can be made."""
        ledger = self.ledger()
        for record in ledger:
            remainder = self.loaded(ledger.remainders.get(record.trial))
            yield record, self.genomes.restore(record, remainder)

    def loaded(self, remainder: Any) -> Any:
        return remainder

    def record_uncounted(self, trial: Trial) -> None:
        """Keep a failure that ends the run. A resumed run tries its genome again."""
        self.keep(self.record_of(trial)._replace(tried=()), None)

    def record_given(self, trial: Trial) -> None:
        """Keep the result that an individual came with."""
        self.keep_given(*self._outside_the_loop(trial))

    def keep_given(self, record: Record, remainder: Any = None) -> None:
        """Keep a result from before the run, under the next negative number."""
        self.given += 1
        self.keep(record._replace(trial=-self.given), remainder)

    def asked(self, trial: Trial) -> None:
        if self.genomes.inherits:
            trial.inherited = self.genomes.extras(trial.individual)

    def amended(self, trial: Trial) -> None:
        if trial.error is None:
            self.keep(*self._outside_the_loop(trial), amends=True)
        else:
            self.keep(
                Record(trial.number, WITHDRAWN, None, error=WITHDRAWN, cause=WITHDRAWN), None, True
            )

    def record_of(self, trial: Trial) -> Record:
        genomes, individual, error = self.genomes, trial.individual, trial.error
        genes, extras = genomes.genes(individual), genomes.extras(individual)
        tried: list[Any] = [] if trial.fingerprint is None else [trial.fingerprint]
        if tried and (made := genomes.fingerprint_or_none(individual)) not in tried:
            tried.append(made)
        # The fitness has the values only times their weights.
        values = None if error is not None else _plain(trial.values or values_of(individual))
        if trial.inherited is not None and (extras or self._always != _NONE):
            extras = self._own_extras(trial.inherited, extras, values is not None)
        state, violation, text, cause = COMPLETE, None, None, None
        if error is None:
            violation = genomes.violation(individual)
        else:
            error = f"failed: {error}" if error == WITHDRAWN else error
            state, text, cause = FAILED, traceback_of(error), cause_of(error)
        fields = trial.number, state, genes, values, violation, extras, trial.seconds, text, cause
        return tuple.__new__(Record, (*fields, tried, ()))  # faster than the class's own call

    def remainder_of(self, trial: Trial, record: Record) -> Any:
        """Return what the record lacks. That of a failure also lacks what was inherited."""
        return self.genomes.remainder(
            trial.individual, record.genes if trial.error is None else None
        )

    def _outside_the_loop(self, trial: Trial) -> tuple[Record, Any]:
        trial.fingerprint = self.genomes.fingerprint_or_none(trial.individual)
        record = self.record_of(trial)
        return record, self.remainder_of(trial, record)

    def _own_extras(self, before: dict[str, Any], found: dict[str, Any], complete: bool) -> Any:
        """Leave out what an evaluation that ended early has not replaced."""
        unchanged = {name for name, value in before.items() if found.get(name, self) == value}
        if not complete:
            return {name: value for name, value in found.items() if name not in unchanged}
        self._created.update(found.keys() - before.keys())
        self._always = set(found) if self._always is None else self._always & found.keys()
        for name in sorted((unchanged & self._created) - self._always - self._warned):
            # To remove it from offspring would break an evaluate that starts from its parent's.
            self._warned.add(name)
            _log.warning(
                "evaluate sets the attribute %r only at times, so offspring and their records "
                "carry an ancestor's value: set it on every path, to None where it does not apply",
                name,
            )
        return found


class MemoryRecorder(Recorder):
    """Keeps the ledger of a run without a checkpoint. It must listen before all others."""

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self._ledger = Ledger()
        self._finishing: Any = None
        genes = len(run.first[0]) if isinstance(run.first[0], Sized) else 1
        self._most = min(MOST_KEPT, _MOST_GENES // max(genes, 1))
        self._limit = math.inf if run.problem else 9 * self._most // 8 + 2 * self.optimizer.size

    def keep(self, record: Record, remainder: Any, amends: bool = False) -> None:
        (self._ledger.amend if amends else self._ledger.add)(record, remainder)

    def ledger(self) -> Ledger:
        return self._ledger

    def summary(self, ended: str) -> Summary:
        summary = Summary(self._ledger.copy())
        summary.update(self.header | self.view.whole(ended))
        return summary

    def finishing(self, trial: Trial) -> None:
        # The usual result needs none of the care of `record_of`, which would take a third longer.
        usual = trial.error is None and trial.fingerprint is None and trial.values
        genes = self.genomes.genes_if_all(trial.individual) if usual and not self._always else None
        if genes is None:
            record = self.record_of(trial)
            self._finishing = record, self.remainder_of(trial, record)
        else:
            result: Any = COMPLETE, genes, _plain(trial.values), 0.0, {}, trial.seconds
            self._finishing, self._always = (
                ((trial.number, *result, None, None, (), ()), None),
                _NONE,
            )

    def told(self, trial: Trial, left: int | None) -> None:
        self._ledger.add(*self._finishing)
        self._finishing = None
        if len(self._ledger) > self._limit:
            surplus = len(self._ledger) - self._most
            self.view.unrecorded += self._ledger.forget(surplus, set(self.optimizer.members()))

    def failed(self, trial: Trial) -> None:
        self.told(trial, None)

    def interrupted(self, trial: Trial) -> None:
        if self._finishing and not (len(self._ledger) and self._ledger[-1].trial == trial.number):
            self.told(trial, None)


def _plain(values: Any) -> list[Any] | None:
    for value in values:
        if type(value) is not float:
            return plain(values)
    return list(values) or None
