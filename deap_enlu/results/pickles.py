"""The pickle of a `RunResult`. Format 2 has its records; format 1 had rows."""

from __future__ import annotations

import dataclasses
from functools import partial
from typing import Any

from deap_enlu.records.file.encoding import without_pairs
from deap_enlu.records.ledger import Ledger
from deap_enlu.records.record import COMPLETE, FAILED, WITHDRAWN, Record
from deap_enlu.records.summary import Summary, judged
from deap_enlu.space.definition import Definition

_FORMAT = 2


def state_of(run: Summary) -> dict[str, Any]:
    return {"format": _FORMAT, "summary": vars(run) | {"ledger": [each[:] for each in run.ledger]}}


def summary_of(state: dict[str, Any]) -> Summary:
    if state["format"] > _FORMAT:
        raise ValueError("this result was pickled by a later release of deap_enlu")
    if state["format"] == _FORMAT:
        return Summary(**state["summary"] | {"ledger": Ledger(state["summary"]["ledger"])})
    old = state["records"]
    run = Summary(**{f.name: old[f.name] for f in dataclasses.fields(Summary) if f.name in old})
    run.ranks = {row["trial"]: row["rank"] for row in old["population"]}
    run.pareto, run.problem = old["pareto_dominance"], without_pairs(run.problem)
    for row in map(without_pairs, [*old["given"], *old["evaluations"]]):
        withdrawn = row["error"] == WITHDRAWN and row["replaced"]
        state_now = COMPLETE if row["error"] is None else WITHDRAWN if withdrawn else FAILED
        cause = old["causes"].get(row.pop("number"), row["error"])
        run.ledger.add(Record(state=state_now, cause=cause, **row))
    if run.problem:
        run.ledger.revise(partial(judged, Definition.described(run.problem)))
    return run
