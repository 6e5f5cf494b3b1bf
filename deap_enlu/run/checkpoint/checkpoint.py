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
from functools import partial
from typing import TYPE_CHECKING, Any

from deap_enlu.errors import CheckpointError
from deap_enlu.records.file import encoding, frames, reader
from deap_enlu.records.file.writer import CheckpointFile
from deap_enlu.records.ledger import Ledger
from deap_enlu.records.record import Record
from deap_enlu.records.summary import Summary, judged
from deap_enlu.run.checkpoint import format1
from deap_enlu.run.checkpoint.classes import Classes
from deap_enlu.run.checkpoint.signature import Signature
from deap_enlu.run.listeners.recorder import Recorder
from deap_enlu.run.optimizer import Trial
from deap_enlu.run.rng_streams import Saved, without_known_keys

if TYPE_CHECKING:
    from deap_enlu.run.run import Run

_log = logging.getLogger("deap_enlu")

# A resuming run calls `worst`, the statistics and `stop` again for the results in the tail. So a
# snapshot is also due after this many seconds, unless that would take over this share of the time.
_INTERVAL = 1.0
_SHARE = 0.002
_POSTPONEMENT = 60.0  # seconds, if another program holds the file open
_dumps = partial(pickle.dumps, protocol=5)  # several times as fast, for what holds no individual


class Checkpoint(Recorder):
    """Keeps a file up to date. It must listen after all whose state it saves."""

    def __init__(self, path: str | os.PathLike[str], run: Run, signature: Signature) -> None:
        super().__init__(run)
        self.log, self.streams, self.signature = run.log, run.streams, signature
        self.classes, self.codec = Classes(run), encoding.RecordCodec()
        self.saved_header: dict[str, Any] = {}  # what a resumed file says of its problem
        self.has_header = self.replaces_format1 = self._ended = False
        self._saved_streams: Saved = []
        self._due = self._postponed = 0.0
        self.file = CheckpointFile(path)
        self.path = self.file.path

    def keep(self, record: Record, remainder: Any, amends: bool = False) -> None:
        """Have the next snapshot save a record."""
        kind, pickled = frames.AMENDMENT if amends else frames.GIVEN, self._pickled(remainder)
        self.in_sync = False
        self.file.keep(kind, self.codec.encode(record))
        self._keep_remainder(record.trial, pickled)

    def keep_individual(self, trial: Trial) -> None:
        """Keep what the record of a trial lacks, if the record itself is in the file."""
        with contextlib.suppress(CheckpointError):  # a failure may be one that cannot be pickled
            genes = self.genomes.genes(trial.individual) if trial.error is None else None
            remainder = self.genomes.remainder(trial.individual, genes)
            self._keep_remainder(trial.number, self._pickled(remainder))

    def ledger(self) -> Ledger:
        ledger = reader.summarize(self.file.history()).ledger
        if self.problem:
            ledger.revise(partial(judged, self.problem))
        return ledger

    def summary(self, ended: str) -> Summary:
        return reader.read_run(self.path)  # the file knows by itself how its run has ended

    def loaded(self, remainder: Any) -> Any:
        return remainder and self.classes.loads(remainder, self.path)

    def record_uncounted(self, trial: Trial) -> None:
        record = self.record_of(trial)._replace(tried=())
        self.file.append(frames.EVALUATION, self.codec.encode(record))
        self.codec.count(frames.EVALUATION, record)

    def asked(self, trial: Trial) -> None:
        trial.fingerprint = trial.fingerprint or self.genomes.fingerprint_or_none(trial.individual)
        super().asked(trial)

    def held(self, trial: Trial) -> None:
        again = b"again" if trial.number in self.optimizer.pending else b""
        self._append(frames.ASKED, again, trial.as_tuple(), self.classes.dumps)
        self.in_sync = True

    def finishing(self, trial: Trial) -> None:
        record, individual, pickled = self.record_of(trial), None, b""
        if trial.error is None:
            pickled = self._pickled(self.remainder_of(trial, record))
            individual = trial.individual if pickled else self.genomes.parts(trial.individual)
        head = trial.number, trial.serial, trial.position, individual
        saved = *head, trial.fingerprint, None, trial.origin, trial.source
        dumps = self.classes.dumps if pickled else _dumps
        self._append(frames.EVALUATION, self.codec.encode(record), saved, dumps)
        self.codec.count(frames.EVALUATION, record)
        self._keep_remainder(trial.number, pickled)
        if trial.error is not None and trial.number in self.optimizer.pending:
            self.keep_individual(trial)

    def told(self, trial: Trial, left: int | None) -> None:
        self.file.append(frames.CHANGE, encoding.encode_change(self.view.change(trial, left)))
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

    def changed(self) -> None:
        self.save()
        self.in_sync = True
        if self.replaces_format1:
            format1.remove_journal(self.path)

    def add_header(self) -> None:
        if not self.has_header or (self.problem and repr(self.saved_header) != repr(self.header)):
            self.file.keep(frames.HEADER, encoding.encode(self.header))

    def finish(self, reason: str) -> None:
        """Write the last snapshot. If the file cannot be replaced, note the end in its tail."""
        digest = self.signature.add_digest()
        try:
            self.save(reason)
        except CheckpointError as error:
            if not isinstance(error.__cause__, PermissionError):
                raise
            self.file.append(
                frames.CHANGE, encoding.encode(self.view.end(reason) | {"digest": digest})
            )
            _log.warning(
                "%s. Another program may have it open. It holds every result, and is only larger "
                "than it need be",
                error,
            )

    def save(self, ended: str | None = None) -> None:
        """Write a snapshot. If the run has `ended`, its logbook gets a last row."""
        start, streams = time.monotonic(), self.streams.save()
        state = self.optimizer.get_state() | {"unrecorded": self.view.unrecorded}
        body = self.classes.dumps((state, streams))
        if ended:
            self.log.add_row()  # the state is saved without it, as a longer run would not have it
            self.signature.add_digest()
        view = encoding.encode(self.view.whole(ended))
        self.file.replace(view, pickle.dumps((self.signature.fields, body), 5))
        self._saved_streams, self._ended = streams, bool(ended)
        self.view.mark_saved()
        end = time.monotonic()
        self._due = end + max(_INTERVAL, (end - start) / _SHARE)

    def close(self) -> None:
        with contextlib.closing(self.file), contextlib.suppress(CheckpointError):
            if self._saved_streams and not self._ended and (digest := self.signature.add_digest()):
                self.file.append(frames.CHANGE, encoding.encode({"digest": digest}))

    def _pickled(self, remainder: Any) -> bytes:
        return b"" if remainder is None else self.classes.dumps(remainder)

    def _keep_remainder(self, trial: int, pickled: bytes) -> None:
        if pickled:
            self.file.keep(frames.INDIVIDUAL, b"%d" % trial, pickled)

    def _append(self, kind: bytes, plain: bytes, trial: tuple[Any, ...], dumps: Any) -> None:
        """Write a frame with a trial. The run is out of sync until that has taken effect."""
        streams, optimizer = self.streams.save(), self.optimizer
        news = without_known_keys(streams, self._saved_streams)
        pickled = dumps((trial, optimizer.next_trial, optimizer.asked_count, news))
        self.in_sync = False
        try:
            self.file.append(kind, plain, pickled)
        except CheckpointError:  # the file is as it was
            self.in_sync = True
            raise
        self._saved_streams = streams
