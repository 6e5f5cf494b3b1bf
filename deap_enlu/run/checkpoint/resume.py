"""Bringing a run back: the snapshot is restored, and the results since are taken in again."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any, BinaryIO

from deap_enlu.run.checkpoint import format1, format2, frames, records
from deap_enlu.run.checkpoint.file import reporting
from deap_enlu.run.checkpoint.frames import Event
from deap_enlu.run.checkpoint.signature import DIGESTS, HALL, SIZE
from deap_enlu.run.checkpoint.writer import Checkpoint
from deap_enlu.run.errors import CheckpointError
from deap_enlu.run.listener import Listener
from deap_enlu.run.optimizer import trial_from_tuple
from deap_enlu.run.rng_streams import Saved, seed_from_state, with_known_keys

_log = logging.getLogger("deap_enlu")


def resume_from(
    checkpoint: Checkpoint,
    resume: str,
    check_problem: Callable[[dict[str, Any] | None], None],
    verify: Callable[[list[tuple[int, Any]]], None],
    hall: Listener | None,
    tried: Counter[str] | None,
) -> bool:
    """Bring a run to where its file has it. Returns False if there is nothing to go on with.

    `check_problem` gets the file's description of its problem, and may refuse it. `verify` gets
    trials with their individuals, and may refuse them. `tried` counts the fingerprints in the file.
    """
    force, signature = resume == "force", checkpoint.signature
    path, optimizer, history = checkpoint.path, checkpoint.optimizer, checkpoint.history
    loads = partial(checkpoint.classes.loads, path=path)
    tail: list[frames.Frame] = []
    with reporting("read", path):
        if not path.exists():
            return False
        with path.open("rb") as file:
            version = frames.read_version(file, path)
            if version == 1:
                snapshot, journal = format1.read(file, path)
            else:
                snapshot, tail = _read(checkpoint, file, force, tried)
    check_problem(checkpoint.saved_problem)
    theirs, body = loads(snapshot)
    for frame in tail:
        if frame.kind == frames.CHANGE and (digest := records.decode(frame.plain).get("digest")):
            theirs[DIGESTS].append(digest)
    try:
        loaded = loads(body)
    except CheckpointError:
        signature.check(theirs, [], force, path)  # the better explanation, if true
        raise
    signature.check(theirs, loaded[0]["members"], force, path)
    if version == 1:
        saved, streams, events = format1.upgrade(loaded, list(map(loads, journal)))
    elif version == 2:
        saved, streams, events = format2.upgrade(loaded, tail, history.evaluations, loads)
    else:
        saved, streams = loaded
        events = [_event(checkpoint, frame, loads) for frame in tail if frame.pickled]

    history.unrecorded = saved["unrecorded"]
    resumed = not _has_only_failures(saved, events)
    if resumed:
        members = list(zip(saved["trials"], saved["members"], strict=True))
        if resume == "verify" or (not force and signature.may_evaluate_otherwise(theirs)):
            told = [(e.trial[0], e.trial[3]) for e in events if e.is_result]
            verify(members + [result for result in told if result[1] is not None])
        if version == 2:  # so that they can come back after they have left
            for number, member in members:
                checkpoint.individuals.keep(number, checkpoint.individuals.pickle(member))
        _replay(checkpoint, saved, streams, events, has_records=version > 1)
        if signature.resizes(theirs, optimizer.archive):
            optimizer.resize(signature.fields[SIZE])
        if hall is not None and not theirs[HALL]:
            hall.started()
        signature.adopt(theirs, optimizer.size, force)
    if version == 1:
        format1.number_members(optimizer)
        checkpoint.replaces_format1 = True
    optimizer.next_trial = max(optimizer.next_trial, history.next_trial)
    return resumed


def _read(
    checkpoint: Checkpoint, file: BinaryIO, force: bool, tried: Counter[str] | None
) -> tuple[bytes, list[frames.Frame]]:
    """Count the records, and return the snapshot's pickle and the tail."""
    snapshot, tail = b"", []
    try:
        for frame in checkpoint.file.read(file):
            if snapshot:
                tail.append(frame)
            if frame.kind == frames.SNAPSHOT:
                snapshot = frame.pickled
                checkpoint.saved_problem = records.decode(frame.plain).get("problem")
            elif frame.kind == frames.AMENDMENT:
                checkpoint.history.amended.add(records.decode(frame.plain)["trial"])
            elif frame.kind in (frames.EVALUATION, frames.GIVEN):
                fields = records.decode(frame.plain, genes=False)
                if tried is not None:
                    tried.update(fields["tried"])
                if frame.kind == frames.GIVEN:
                    checkpoint.history.given += 1
                else:
                    checkpoint.history.add(fields)
    except frames.DamagedTail:
        if not force:
            raise
        _log.warning("the damaged end of %s is dropped", checkpoint.path)
    return snapshot, tail


def _event(checkpoint: Checkpoint, frame: frames.Frame, loads: Callable[[bytes], Any]) -> Event:
    trial, *rest = loads(frame.pickled)
    if type(trial[3]) is tuple:
        trial = *trial[:3], checkpoint.individuals.from_tuple(*trial[3]), *trial[4:]
    return Event(frame.kind == frames.EVALUATION, trial, *rest)


def _replay(
    checkpoint: Checkpoint,
    saved: dict[str, Any],
    streams: Saved,
    events: list[Event],
    has_records: bool,
) -> None:
    optimizer = checkpoint.optimizer
    checkpoint.streams.restore(streams)
    lacking_in_format1 = {"seed": seed_from_state(), "gene names": optimizer.gene_names}
    optimizer.set_state(lacking_in_format1 | saved)
    for event in events:
        optimizer.next_trial, optimizer.asked_count = event.next_trial, event.asked_count
        streams = with_known_keys(event.streams, streams)
        checkpoint.streams.restore(streams)  # `worst` and the statistics may draw from them
        trial = trial_from_tuple(event.trial)
        if not event.is_result:
            optimizer.hold(trial)
            continue
        if held := optimizer.pending.get(trial.number):
            trial.inherited = held.inherited
            if trial.individual is None:
                checkpoint.individuals.keep_failed(trial.number, held.individual)
        if trial.individual is None:
            if trial.position is not None:
                trial.individual = optimizer.waiting[trial.position]
            trial.error = "failed"
            optimizer.fail(trial)
        else:
            if has_records:
                stored = checkpoint.individuals
                stored.keep(trial.number, stored.pickle(trial.individual))
            optimizer.tell(trial)
    optimizer.queue_waiting()


def _has_only_failures(saved: dict[str, Any], events: list[Event]) -> bool:
    """Whether the whole first population has failed, and nothing is pending."""
    results = {event.trial[0]: event.trial[3] for event in events if event.is_result}
    handed_out = {trial[0] for trial in [*saved["pending"], *(event.trial for event in events)]}
    untried = saved["waiting"].keys() - saved["retried"]
    succeeded = saved["members"] or any(individual is not None for individual in results.values())
    return not succeeded and len(untried) <= len(results) and handed_out <= results.keys()
