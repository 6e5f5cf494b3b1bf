"""Reading a run without its script. Only the plain parts of the file are looked at."""

from __future__ import annotations

import contextlib
import logging
import os
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from deap import base

from deap_enlu.archive import IncrementalFronts
from deap_enlu.errors import CheckpointError, describe
from deap_enlu.records.file import encoding, frames, lock
from deap_enlu.records.file.writer import reporting
from deap_enlu.records.summary import Summary, judged
from deap_enlu.space.definition import Definition

_log = logging.getLogger("deap_enlu")


def read_run(path: str | os.PathLike[str]) -> Summary:
    path, damage = Path(path), list[str]()
    with reporting("read", path), path.open("rb") as file, understanding(path):
        live = lock.is_held(path.resolve())
        if frames.read_version(file, path) == 1:
            raise CheckpointError(
                f"the checkpoint {path} has format 1, which cannot be read without running code "
                "from it: resume it once with its own script, and it gets the present format"
            )
        summary = summarize(frames.read_frames(file, path, damage.append))
        if damage and not (summary.weights and len(summary.ledger)):
            raise CheckpointError(damage[0])
        if not summary.has_ranks:
            _rank(summary)
        if summary.problem:
            summary.ledger.revise(partial(judged, Definition.described(summary.problem)))
    if damage:
        _log.warning("%s. Its %d whole records were read", damage[0], len(summary.ledger))
    summary.live = live
    return summary


def summarize(found: Iterable[frames.Frame]) -> Summary:
    """Put a file's records into a ledger, with their remainders still pickled, and add its view."""
    summary, codec, header = Summary(), encoding.RecordCodec(), {}
    for frame in found:
        if frame.kind == frames.INDIVIDUAL:
            summary.ledger.remainders[int(frame.plain)] = frame.pickled
        elif frame.kind == frames.AMENDMENT:
            summary.ledger.amend(codec.decode(frame.kind, frame.plain))
        elif frame.kind in frames.RECORDS:
            summary.ledger.add(codec.decode(frame.kind, frame.plain))
        elif frame.kind == frames.ASKED:
            summary.pending += not frame.plain
        elif frame.kind == frames.HEADER:
            header = encoding.decode(frame.plain)
        else:
            summary.update(view_in(frame))
    summary.update(header)
    return summary


def view_in(frame: frames.Frame) -> dict[str, Any]:
    """Return the view in a frame. That of a damaged snapshot counts if it still makes sense."""
    if frame.kind != frames.SNAPSHOT or frame.pickled:
        return encoding.decode(frame.plain)
    with contextlib.suppress(CheckpointError), understanding(""):
        Summary().update(view := encoding.decode(frame.plain))
        return view
    return {}


@contextlib.contextmanager
def understanding(path: str | os.PathLike[str]) -> Iterator[None]:
    """Call a file damaged if its contents make no sense."""
    try:
        yield
    except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
        raise CheckpointError(f"the checkpoint {path} is damaged: {describe(error)}") from None


def _rank(summary: Summary) -> None:
    kind = type("Fitness", (base.ConstrainedFitness,), {"weights": tuple(summary.weights)})
    places = summary.ledger.places(summary.ranks)
    records = [summary.ledger[places[trial]] for trial in summary.ranks]
    members = [SimpleNamespace(fitness=kind(r.values or (), [r.violation])) for r in records]
    ranks = map(IncrementalFronts(members).rank, members)
    summary.ranks, summary.has_ranks = dict(zip(summary.ranks, ranks, strict=True)), True
