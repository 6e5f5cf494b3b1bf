"""`Ledger`: all records of a run, with its corrections and withdrawals applied."""

from __future__ import annotations

import marshal
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from typing import Any

from deap_enlu.records.record import COMPLETE, Record

_as_record = partial(tuple.__new__, Record)


class Ledger:
    """The records in the order in which they were made. An index into that order is a *place*.

    Each is held as bytes, which takes a third of the memory, and gives every reader its own copy.
    """

    def __init__(self, records: Iterable[Record] = ()) -> None:
        self._entries = list(map(_as_bytes, records))
        self.remainders: dict[int, Any] = {}  # by trial: what of an individual its record lacks

    def add(self, record: Record, remainder: Any = None) -> None:
        if remainder is not None:
            self.remainders[record.trial] = remainder
        self._entries.append(_as_bytes(record))

    def amend(self, new: Record, remainder: Any = None) -> None:
        """Replace a trial's result. The former one is listed in `replaced`."""
        place = self.places([new.trial])[new.trial]
        old = self[place]
        if new.state == COMPLETE:
            self.remainders[new.trial] = remainder
        genes = old.genes if new.genes is None else new.genes
        new = new._replace(genes=genes, extras=old.extras if new.extras is None else new.extras)
        history: Any = {
            "tried": [*old.tried, *new.tried],
            "replaced": [*old.replaced, old.outcome()],
        }
        self._entries[place] = _as_bytes(new._replace(seconds=old.seconds, **history))

    def places(self, trials: Collection[int]) -> dict[int, int]:
        """Find those of the trials that are on record. If one was tried twice, the later counts."""
        found: dict[int, int] = {}
        for place in reversed(range(len(self))):
            if len(found) == len(trials):
                break
            if (trial := self[place].trial) in trials:
                found.setdefault(trial, place)
        return found

    def revise(self, function: Callable[[Record], Record]) -> None:
        for place, record in enumerate(self):
            self._entries[place] = _as_bytes(function(record))

    def forget(self, count: int, kept: Collection[int]) -> int:
        """Drop the oldest `count` records, but not the `kept` trials. Return how many went."""
        trials = [self[place].trial for place in range(count)]
        staying = [self._entries[place] for place in range(count) if trials[place] in kept]
        self._entries[:count] = staying
        for trial in set(trials).difference(kept):
            self.remainders.pop(trial, None)
        return count - len(staying)

    def copy(self) -> Ledger:
        """Return a ledger of the records so far, without their remainders."""
        twin = Ledger()
        twin._entries = self._entries.copy()
        return twin

    def __len__(self) -> int:
        return len(self._entries)

    def __getitem__(self, place: int) -> Record:
        return _as_record(marshal.loads(self._entries[place]))

    def __iter__(self) -> Iterator[Record]:
        return map(_as_record, map(marshal.loads, self._entries))


def _as_bytes(record: Any) -> bytes:
    # Version 2 is faster, but would not share the keys of a dict of genes between the rows.
    return marshal.dumps(record[:], 4 if type(record[2]) is dict else 2)
