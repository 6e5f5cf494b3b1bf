"""Reading a run without its script. Only the plain parts of the file are looked at."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from deap import base, tools

from deap_enlu.archive import IncrementalFronts
from deap_enlu.run.checkpoint import frames, lock, records
from deap_enlu.run.checkpoint.file import reporting
from deap_enlu.run.errors import CheckpointError, describe
from deap_enlu.run.logbook import record
from deap_enlu.run.run_records import RunRecords

_FIELDS: dict[str, Any] = {
    "genes": object,
    "values": list | None,
    "violation": float | int | None,
    "error": str | None,
    "seconds": float | int | None,
    "extras": dict,
}
_AMENDED = ("values", "violation", "error")


def read_run(path: str | os.PathLike[str]) -> RunRecords:
    path = Path(path)
    with reporting("read", path), path.open("rb") as file:
        live = lock.is_held(path.resolve())
        if frames.read_version(file, path) == 1:
            raise CheckpointError(
                f"the checkpoint {path} has format 1, which cannot be read without running code "
                "from it: resume it once with its own script, and it becomes format 3"
            )
        try:
            return _assemble(frames.read_frames(file, path), live)
        except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
            raise CheckpointError(f"the checkpoint {path} is damaged: {describe(error)}") from None


def _assemble(found: Iterable[frames.Frame], live: bool) -> RunRecords:
    evaluations: list[dict[str, Any]] = []
    given: list[dict[str, Any]] = []
    by_trial: dict[int, dict[str, Any]] = {}
    ranks: dict[int, int | None] = {}  # of the members, by trial
    view: dict[str, Any] = {}
    causes: dict[int, str] = {}
    logbook, tracebacks = tools.Logbook(), records.Tracebacks()
    for frame in found:
        if frame.kind == frames.ASKED and not frame.plain:
            view["progress"][2] += 1
        if frame.kind in (frames.ASKED, frames.INDIVIDUAL):
            continue
        fields = records.decode(frame.plain)
        if frame.kind == frames.GIVEN:
            given.append(row := _row(None, {**fields, "trial": -1 - len(given)}))
            by_trial[row["trial"]] = row
        elif frame.kind == frames.AMENDMENT:
            row = by_trial[fields["trial"]]
            replaced = [*row["replaced"], {name: row[name] for name in _AMENDED}]
            row.update(_row(row["number"], row | fields), replaced=replaced)
            causes.pop(row["number"], None)
            if row["error"] is not None and row["number"] is not None:
                causes[row["number"]] = row["error"]
        elif frame.kind == frames.EVALUATION:
            if "error" in fields:
                fields["error"] = tracebacks.read(fields["error"])
                causes[len(evaluations)] = str(fields["cause"])
            evaluations.append(row := _row(len(evaluations), fields))
            by_trial[row["trial"]] = row
        else:
            view.update(fields)
            if "joined" in fields:
                ranks[fields["joined"]] = view["ranks"] = None
            ranks.pop(fields.get("left"), None)  # type: ignore[arg-type]
            ranks.update(fields.get("ranks", ()))
            for row in fields.get("rows", ()):
                record(logbook, row)

    logbook.header = view["header"]
    weights = [float(weight) for weight in view["weights"]]
    members = [by_trial[trial] for trial in ranks]
    known: Iterable[Any] = _rank(members, weights) if view["ranks"] is None else ranks.values()
    population = [{**row, "rank": int(rank)} for row, rank in zip(members, known, strict=True)]
    waiting, offspring, pending = map(int, view["progress"])
    return RunRecords(
        population=population,
        evaluations=evaluations,
        given=given,
        logbook=logbook,
        weights=weights,
        size=int(view["size"]),
        nevals=None if view["nevals"] is None else int(view["nevals"]),
        unrecorded=int(view["unrecorded"]),
        ended=view["ended"] and str(view["ended"]),
        live=live,
        waiting=waiting,
        offspring=offspring,
        pending=pending,
        causes=causes,
        problem=view.get("problem"),
        pareto_dominance=bool(view.get("pareto", True)),
    )


def _row(number: int | None, fields: dict[str, Any]) -> dict[str, Any]:
    row = {name: fields.get(name) for name in _FIELDS}
    for name, kind in _FIELDS.items():
        if not isinstance(row[name], kind):
            raise TypeError(f"{name} cannot be of type {type(row[name]).__name__}")
    trial = int({"trial": number, **fields}["trial"])  # format 2 has none
    return {"number": number, "trial": trial, **row, "replaced": []}


def _rank(rows: list[dict[str, Any]], weights: list[float]) -> list[int]:
    kind = type("Fitness", (base.ConstrainedFitness,), {"weights": tuple(weights)})
    members = [SimpleNamespace(fitness=kind(r["values"] or (), [r["violation"]])) for r in rows]
    return list(map(IncrementalFronts(members).rank, members))
