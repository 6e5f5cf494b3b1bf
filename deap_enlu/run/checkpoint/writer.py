"""The listener that saves a run as it goes.

A result is on disk before it takes effect, and a resuming run takes it in again. The file is thus
right at every moment, and no kind of stop needs a last save.

The pickled part of a snapshot is (signature, bytes). Those bytes are a pickle of (the optimizer's
state, the random streams). That of a frame in the tail is (a trial, the optimizer's `next_trial`
and `asked_count`, the random streams). There a plain individual is a tuple of its parts.
"""

from __future__ import annotations

import contextlib
import logging
import os
import pickle
import time
from collections.abc import Sequence
from functools import partial
from typing import Any

from deap_enlu.run import plain_values
from deap_enlu.run.checkpoint import format1, frames, records
from deap_enlu.run.checkpoint.classes import Classes
from deap_enlu.run.checkpoint.delta import PopulationDelta
from deap_enlu.run.checkpoint.file import CheckpointFile
from deap_enlu.run.checkpoint.history import History
from deap_enlu.run.checkpoint.individuals import StoredIndividuals
from deap_enlu.run.checkpoint.signature import Signature
from deap_enlu.run.errors import CheckpointError
from deap_enlu.run.genomes import fingerprint_or_none
from deap_enlu.run.listener import Listener
from deap_enlu.run.logbook import Log
from deap_enlu.run.optimizer import Optimizer, Trial
from deap_enlu.run.rng_streams import RandomStreams, Saved, without_known_keys

_log = logging.getLogger("deap_enlu")

# A resuming run calls `worst`, the statistics and `stop` again for the results in the tail. So a
# snapshot is also due after this many seconds, unless that would take over this share of the time.
_INTERVAL = 1.0
_SHARE = 0.002
_POSTPONEMENT = 60.0  # seconds, if another program holds the file open
_dumps = partial(pickle.dumps, protocol=5)  # several times as fast, for what holds no individual


class Checkpoint(Listener):
    """Keeps a file up to date. It must listen after all whose state it saves."""

    def __init__(
        self,
        path: str | os.PathLike[str],
        first: Sequence[Any],
        optimizer: Optimizer,
        log: Log,
        streams: RandomStreams,
        signature: Signature,
        nevals: int | None,
        problem: dict[str, Any] | None,
    ) -> None:
        self.optimizer, self.log, self.streams = optimizer, log, streams
        self.signature, self.nevals = signature, nevals
        self.problem = problem  # a description that `load_run` gives back
        self.saved_problem: dict[str, Any] | None = None  # that of a resumed file
        self.classes, self.history = Classes(first), History(optimizer)
        self.in_sync = True  # false from when a result is written until it has taken effect
        self.replaces_format1 = self._ended = False
        self._delta = PopulationDelta(optimizer, log)
        self._saved_streams: Saved = []
        self._due = self._postponed = 0.0
        self.file = CheckpointFile(path)
        self.path = self.file.path
        self.individuals = StoredIndividuals(
            self.file, self.classes, first[0], optimizer.gene_names
        )

    def asked(self, trial: Trial) -> None:
        names = self.optimizer.gene_names
        trial.fingerprint = trial.fingerprint or fingerprint_or_none(trial.individual, names)
        trial.inherited = plain_values.extras(trial.individual, names)

    def held(self, trial: Trial) -> None:
        again = b"again" if trial.number in self.optimizer.pending else b""
        self._append(frames.ASKED, again, trial.as_tuple(), self.classes.dumps)

    def finishing(self, trial: Trial) -> None:
        fields, record = self.history.record_of(trial, counts=True)
        # A failure needs no individual, which may well be one that cannot be pickled.
        individual = trial.individual if trial.error is None else None
        pickled = b"" if individual is None else self.individuals.pickle(individual)
        if individual is not None and not pickled:
            individual = self.individuals.as_tuple(individual)
        head = trial.number, trial.serial, trial.position, individual
        saved = *head, trial.fingerprint, None, trial.origin
        self._append(frames.EVALUATION, record, saved, self.classes.dumps if pickled else _dumps)
        self.in_sync = False
        self.individuals.keep(trial.number, pickled)
        if trial.error is not None and trial.number in self.optimizer.pending:
            self.individuals.keep_failed(trial.number, trial.individual)
        self.history.add(fields)

    def record_uncounted(self, trial: Trial) -> None:
        """Keep a failure that ends the run. A resumed run goes on from before it."""
        fields, record = self.history.record_of(trial, counts=False)
        self.file.append(frames.EVALUATION, record)
        self.history.add(fields)

    def told(self, trial: Trial, left: int | None) -> None:
        self.file.append(frames.CHANGE, self._delta.change(trial, left))
        now = time.monotonic()
        if now >= self._postponed and (now >= self._due or self.file.has_long_tail):
            try:
                self.save()
            except CheckpointError as error:
                if not isinstance(error.__cause__, PermissionError):
                    raise
                self._postponed = time.monotonic() + _POSTPONEMENT  # the tail loses nothing
        self.in_sync = True

    def failed(self, trial: Trial) -> None:
        self.told(trial, None)

    def amended(self, trial: Trial) -> None:
        self.in_sync = False  # until the snapshot that saves the amendment
        self.file.keep(frames.AMENDMENT, self.history.record_of_amendment(trial))
        if trial.error is None:
            self.individuals.keep(trial.number, self.individuals.pickle(trial.individual))

    def changed(self) -> None:
        for number, member in self.optimizer.members().items():
            if number < -self.history.given:  # it came with its fitness, and has no record yet
                self.file.keep(frames.GIVEN, self.history.record_of_given(member))
                self.individuals.keep(number, self.individuals.pickle(member))
        self.save()
        self.in_sync = True
        if self.replaces_format1:
            format1.remove_journal(self.path)

    def finish(self, reason: str) -> None:
        """Write the last snapshot. If the file cannot be replaced, note the end in its tail."""
        digest = self.signature.add_digest()
        try:
            self.save(reason)
        except CheckpointError as error:
            if not isinstance(error.__cause__, PermissionError):
                raise
            self.file.append(
                frames.CHANGE, records.encode(self._delta.end(reason) | {"digest": digest})
            )
            _log.warning(
                "%s. Another program may have it open. It holds every result, and is only larger "
                "than it need be",
                error,
            )

    def save(self, ended: str | None = None) -> None:
        """Write a snapshot. If the run has `ended`, its logbook gets a last row."""
        start, streams = time.monotonic(), self.streams.save()
        state = self.optimizer.get_state() | {"unrecorded": self.history.unrecorded}
        body = self.classes.dumps((state, streams))
        if ended:
            self.log.add_row()  # the state is saved without it, as a longer run would not have it
            self.signature.add_digest()
        view = self._delta.whole() | {
            "weights": self.signature.fields["weights"],
            "size": self.optimizer.size,
            "nevals": self.nevals,
            "unrecorded": self.history.unrecorded,
            "ended": ended,
            "problem": self.problem or self.saved_problem,
        }
        self.file.replace(records.encode(view), pickle.dumps((self.signature.fields, body), 5))
        self._saved_streams, self._ended = streams, bool(ended)
        self._delta.mark_saved()
        end = time.monotonic()
        self._due = end + max(_INTERVAL, (end - start) / _SHARE)

    def close(self) -> None:
        with contextlib.closing(self.file), contextlib.suppress(CheckpointError):
            if self._saved_streams and not self._ended and (digest := self.signature.add_digest()):
                self.file.append(frames.CHANGE, records.encode({"digest": digest}))

    def _append(self, kind: bytes, plain: bytes, trial: tuple[Any, ...], dumps: Any) -> None:
        streams, optimizer = self.streams.save(), self.optimizer
        news = without_known_keys(streams, self._saved_streams)
        pickled = dumps((trial, optimizer.next_trial, optimizer.asked_count, news))
        self.in_sync = False
        try:
            self.file.append(kind, plain, pickled)
        except CheckpointError:  # the file is as it was
            self.in_sync = True
            raise
        self._saved_streams, self.in_sync = streams, True
