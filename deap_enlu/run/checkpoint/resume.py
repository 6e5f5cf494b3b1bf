"""Bringing a run back: the snapshot is restored, and the results since are taken in again."""

from __future__ import annotations

import logging
from collections import Counter
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO

from deap import tools

from deap_enlu.errors import CheckpointError
from deap_enlu.genomes.assignment import is_evaluated
from deap_enlu.records.file import encoding, frames, reader
from deap_enlu.records.file.writer import reporting
from deap_enlu.records.record import FAILED
from deap_enlu.run.checkpoint import format1, format2
from deap_enlu.run.checkpoint.checkpoint import Checkpoint
from deap_enlu.run.checkpoint.signature import DIGESTS, HALL, SIZE
from deap_enlu.run.optimizer import Event, Trial, trial_from_tuple
from deap_enlu.run.rng_streams import Saved, with_known_keys

if TYPE_CHECKING:
    from deap_enlu.run.run import Run

_log = logging.getLogger("deap_enlu")
_UNCHECKED = (
    ". No design was evaluated again, so files, programs and the environment were not checked: "
    'resume="verify" does that'
)


class Resumption:
    """Brings a run to where its file has it. `tried` counts the fingerprints in the file."""

    def __init__(self, run: Run, checkpoint: Checkpoint, resume: str) -> None:
        self._run, self._checkpoint, self._resume = run, checkpoint, resume
        self._loads = partial(checkpoint.classes.loads, path=checkpoint.path)
        self._snapshot, self._view = b"", dict[str, Any]()
        self._tail: list[frames.Frame] = []
        self._amended: set[int] = set()  # trials
        self.tried: Counter[Any] = Counter()

    def resume(self, evaluate: Any) -> bool:
        """Return False if there is nothing to go on with. `evaluate` may check a stored design."""
        run, checkpoint, path = self._run, self._checkpoint, self._checkpoint.path
        with reporting("read", path):
            if not path.exists():
                return False
            with path.open("rb") as file:
                if (version := frames.read_version(file, path)) == 1:
                    self._snapshot, journal = format1.read(file, path)
                else:
                    self._read(file)
        if not self._snapshot and "weights" not in checkpoint.saved_header:
            raise CheckpointError(f"the checkpoint {path} is truncated, and cannot be recovered")
        run.check_problem(checkpoint.saved_header.get("problem"))
        if not self._snapshot:
            return self._recover()
        signature, force = checkpoint.signature, self._resume == "force"
        theirs, body = self._loads(self._snapshot)
        changes = [encoding.decode(each.plain) for each in self._tail if each.kind == frames.CHANGE]
        theirs.get(DIGESTS, []).extend(each["digest"] for each in changes if each.get("digest"))
        try:
            loaded = self._loads(body)
        except CheckpointError:
            signature.check(theirs, [], force, path)  # the better explanation, if true
            raise
        signature.check(theirs, loaded[0]["members"], force, path)
        if version == 1:
            saved, streams, events = format1.upgrade(loaded, list(map(self._loads, journal)))
        elif version == 2:
            count = checkpoint.codec.evaluations
            saved, streams, events = format2.upgrade(loaded, self._tail, count, self._loads)
        else:
            (saved, streams), events = loaded, self._events()

        checkpoint.view.unrecorded = saved["unrecorded"]
        resumed = bool(run.problem) or not _has_only_failures(saved, events)
        if resumed:
            members = dict(zip(saved["trials"], saved["members"], strict=True))
            checked = not force and self._verify(evaluate, theirs, members, events)
            for number, member in members.items() if version == 2 else ():
                checkpoint.keep_individual(Trial(number, 0, None, member))  # to come back later
            self._replay(saved, streams, events, has_records=version > 1)
            if signature.resizes(theirs, run.optimizer.archive):
                run.optimizer.resize(signature.fields[SIZE])
            if run.hall is not None and not theirs[HALL]:
                run.hall.started()
            signature.adopt(theirs, run.optimizer.size, force)
            self._announce("" if checked or evaluate is None else _UNCHECKED)
        if version == 1:
            run.optimizer.number_members_as_given()  # they have no records
            checkpoint.replaces_format1 = True
        run.optimizer.skip_to(checkpoint.codec.next_trial)
        return resumed

    def _read(self, file: BinaryIO) -> None:
        checkpoint, in_tail = self._checkpoint, False
        with reader.understanding(checkpoint.path):
            for frame in checkpoint.file.read(file, self._on_damage):
                if in_tail:
                    self._tail.append(frame)
                if frame.kind == frames.HEADER:
                    checkpoint.saved_header, checkpoint.has_header = reader.view_in(frame), True
                elif frame.kind == frames.SNAPSHOT:
                    self._snapshot, self._view, in_tail = frame.pickled, reader.view_in(frame), True
                    checkpoint.saved_header = checkpoint.saved_header or self._view  # format 3
                elif frame.kind in frames.RECORDS:
                    record = checkpoint.codec.decode(frame.kind, frame.plain)
                    self.tried.update(record.tried if self._run.unique else ())
                    self._amended.update([record.trial] * (frame.kind == frames.AMENDMENT))
        checkpoint.given = checkpoint.codec.given

    def _on_damage(self, message: str) -> None:
        if self._resume != "force":
            raise CheckpointError(f'{message}: resume="force" goes on from the last good result')
        _log.warning("%s, so the run goes on from the last good result", message)

    def _events(self) -> list[Event]:
        events = []
        for frame in (frame for frame in self._tail if frame.pickled):
            (number, serial, position, individual, *notes), *rest = self._loads(frame.pickled)
            if type(individual) is tuple:
                individual = self._checkpoint.genomes.from_parts(*individual)
            trial = trial_from_tuple((number, serial, position, individual, *notes))
            events.append(Event(frame.kind == frames.EVALUATION, trial, *rest))
        return events

    def _verify(self, evaluate: Any, theirs: Any, members: Any, events: list[Event]) -> bool:
        """Evaluate stored designs again if that is called for, and return whether it was."""
        doubt = self._resume == "verify" or self._checkpoint.signature.may_evaluate_otherwise(
            theirs
        )
        told = [e.trial for e in events if e.is_result and e.trial.individual is not None]
        results = [*members.items(), *((trial.number, trial.individual) for trial in told)]
        # If possible, check only results that came from this run's `evaluate`.
        own = [each for number, each in results if number >= 0 and number not in self._amended]
        return self._run.verify(evaluate, own or [each for _, each in results], doubt, theirs)

    def _replay(self, saved: Any, streams: Saved, events: list[Event], has_records: bool) -> None:
        checkpoint, optimizer = self._checkpoint, self._run.optimizer
        checkpoint.streams.restore(streams)
        optimizer.set_state(saved)
        for event in events:
            optimizer.skip_to(event.next_trial, event.asked_count)
            streams = with_known_keys(event.streams, streams)
            checkpoint.streams.restore(streams)  # `worst` and the statistics may draw from them
            trial, held = event.trial, optimizer.pending.get(event.trial.number)
            optimizer.hand_out(trial.position)
            if not event.is_result:
                optimizer.hold(trial)
                continue
            trial.inherited = held.inherited if held else None
            if trial.individual is None:
                trial.error = "failed"
                waiting = None if trial.position is None else optimizer.waiting[trial.position]
                trial.individual = held.individual if held else waiting
            if has_records and (held or trial.error is None):
                checkpoint.keep_individual(trial)
            optimizer.tell(trial) if trial.error is None else optimizer.fail(trial)

    def _recover(self) -> bool:
        """Set the run up from its records alone, because its snapshot is lost."""
        run, checkpoint, optimizer = self._run, self._checkpoint, self._run.optimizer
        if checkpoint.saved_header["weights"] != checkpoint.header["weights"]:
            raise CheckpointError(f"the checkpoint {checkpoint.path} has other weights")
        for event in self._events():
            if event.is_result and event.trial.individual is not None:
                checkpoint.keep_individual(event.trial)
        states = [each.state for each in checkpoint.ledger() if each.trial >= 0 and each.tried]
        done = len(states) + checkpoint.given
        rest = [] if run.problem else list(enumerate(run.first))[done:]
        lost = self._view.get("progress", [0])[-1]  # pending trials, whose numbers are on samples
        optimizer.set_state(
            optimizer.get_state()
            | {"waiting": {i: each for i, each in rest if not is_evaluated(each)}, "search": None}
            | {"next trial": checkpoint.codec.next_trial + lost, "asked": len(states)}
            | {"results": len(states), "offspring": max(done - optimizer.size, 0)}
            | {"counts": ([len(states), states.count(FAILED)], [0, 0]), "logbook": tools.Logbook()}
        )
        run.rebuild(run.results())
        self._announce("")
        return True

    def _announce(self, note: str) -> None:
        checkpoint, pending = self._checkpoint, len(self._run.optimizer.pending)
        _log.warning(
            "resuming %s after %d evaluations%s%s%s",
            checkpoint.path,
            checkpoint.codec.evaluations + checkpoint.view.unrecorded,
            f", with {pending} pending" if pending else "",
            "" if self._run.problem else "; the given population is set aside",
            note,
        )


def _has_only_failures(saved: dict[str, Any], events: list[Event]) -> bool:
    """Tell whether the whole first population has failed, and nothing is pending."""
    results = {event.trial.number: event.trial.individual for event in events if event.is_result}
    trials = [*map(trial_from_tuple, saved["pending"]), *(event.trial for event in events)]
    untried = saved["waiting"].keys() - saved["retried"]
    succeeded = saved["members"] or any(individual is not None for individual in results.values())
    return (
        not succeeded and len(untried) <= len(results) and all(t.number in results for t in trials)
    )
