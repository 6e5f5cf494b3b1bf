"""Bringing a run back: the snapshot is restored, and the results since are taken in again."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any, BinaryIO

from deap_enlu.run.checkpoint import format1, format2, frames, records
from deap_enlu.run.checkpoint.file import reporting
from deap_enlu.run.checkpoint.frames import Event
from deap_enlu.run.checkpoint.signature import HALL, SIZE, unsettle
from deap_enlu.run.checkpoint.writer import Checkpoint
from deap_enlu.run.errors import CheckpointError
from deap_enlu.run.listener import Listener
from deap_enlu.run.optimizer import trial_from_tuple
from deap_enlu.run.rng_streams import Saved, seed_from_state, with_known_keys

_log = logging.getLogger("deap_enlu")


def resume_from(
    checkpoint: Checkpoint, force: bool, hall: Listener | None, tried: Counter[str] | None
) -> bool:
    """Bring a run to where its file has it. Returns False if there is nothing to go on with.

    `tried` counts the fingerprints in the file.
    """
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
    theirs, body = loads(snapshot)
    for frame in tail:
        if frame.kind == frames.CHANGE:
            unsettle(theirs, records.decode(frame.plain).get("unsettled", ()))
    try:
        loaded = loads(body)
    except CheckpointError:
        _refuse_another_problem(checkpoint, theirs, [], force)  # the better explanation, if true
        raise
    _refuse_another_problem(checkpoint, theirs, loaded[0]["members"], force)
    if version == 1:
        saved, streams, events = format1.upgrade(loaded, list(map(loads, journal)))
    elif version == 2:
        saved, streams, events = format2.upgrade(loaded, tail, history.evaluations, loads)
    else:
        saved, streams = loaded
        events = [Event(f.kind == frames.EVALUATION, *loads(f.pickled)) for f in tail if f.pickled]

    history.unrecorded = saved["unrecorded"]
    resumed = not _has_only_failures(saved, events)
    if resumed:
        _replay(checkpoint, saved, streams, events)
        if checkpoint.signature.resizes(theirs, optimizer.archive):
            optimizer.resize(checkpoint.signature.fields[SIZE])
        if hall is not None and not theirs[HALL]:
            hall.started()
        checkpoint.signature.adopt(theirs, optimizer.size)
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


def _replay(
    checkpoint: Checkpoint, saved: dict[str, Any], streams: Saved, events: list[Event]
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
        elif trial.individual is None:
            if trial.position is not None:
                trial.individual = optimizer.waiting[trial.position]
            trial.error = "failed"
            optimizer.fail(trial)
        else:
            optimizer.tell(trial)
    optimizer.queue_waiting()


def _refuse_another_problem(
    checkpoint: Checkpoint, theirs: dict[str, Any], members: Sequence[Any], force: bool
) -> None:
    found, fit = checkpoint.signature.differences(theirs, members)
    if found and not (force and fit):
        advice = (
            'To go on with it all the same, pass resume="force"'
            if fit
            else 'Its individuals do not fit this one, so resume="force" cannot help'
        )
        raise CheckpointError(
            f"the checkpoint {checkpoint.path} belongs to a different problem: "
            f"{'; '.join(found)}. {advice}"
        )


def _has_only_failures(saved: dict[str, Any], events: list[Event]) -> bool:
    """Whether the whole first population has failed, and nothing is pending."""
    results = {event.trial[0]: event.trial[3] for event in events if event.is_result}
    handed_out = {trial[0] for trial in [*saved["pending"], *(event.trial for event in events)]}
    untried = saved["waiting"].keys() - saved["retried"]
    succeeded = saved["members"] or any(individual is not None for individual in results.values())
    return not succeeded and len(untried) <= len(results) and handed_out <= results.keys()
