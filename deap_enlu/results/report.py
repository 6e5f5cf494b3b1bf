"""A run in a few lines of text: its progress, its failures and its front."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from deap_enlu.results.findings import Findings
from deap_enlu.results.limits import Row
from deap_enlu.run.run_records import RunRecords

_MOST_CAUSES = 5
_MOST_OBJECTIVES = 10
_WIDEST_GENES = 60  # characters


def summary(findings: Findings, most_rows: int = 20) -> str:
    records = findings.records
    lines = [*_progress(records), *_failures(records), "", *_front(findings, most_rows)]
    # The text is the file's, and must not be able to steer a terminal.
    return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)


def _progress(run: RunRecords) -> Iterator[str]:
    yield f"status: {'running' if run.live else run.ended or 'interrupted'}"
    count = len(run.evaluations) + run.unrecorded
    failed = len(_causes_of_failures(run))
    notes = [f"{failed:,} failed"]
    if withdrawn := len(run.causes) - failed:
        notes.append(f"{withdrawn:,} withdrawn")
    if corrected := sum(bool(row["replaced"]) and not row["error"] for row in run.evaluations):
        notes.append(f"{corrected:,} corrected")
    if seconds := [row["seconds"] for row in run.evaluations if row["seconds"] is not None]:
        notes.append(f"{sum(seconds) / len(seconds):.3g} s each on average")
    if run.unrecorded:
        notes.append(f"no record of the first {run.unrecorded:,}")
    if run.pending:
        notes.append(f"{run.pending:,} more pending")
    yield f"evaluations: {count:,} ({', '.join(notes)})"
    if run.problem:  # its user has given no population, and counts all evaluations alike
        return
    target = "" if run.nevals is None else f" of {run.nevals:,}"
    yield f"offspring: {run.offspring:,}{target}"
    feasible = sum(not member["violation"] for member in run.population)
    waiting = f", {run.waiting:,} still to evaluate" if run.waiting else ""
    members = f"{len(run.population):,} of {run.size:,}"
    yield f"population: {members} ({feasible:,} feasible{waiting})"


def _failures(run: RunRecords) -> Iterator[str]:
    # Causes that differ only in their numbers are one kind.
    causes = _causes_of_failures(run)
    kinds = {number: re.sub(r"-?\d[\d.e+-]*", "#", text) for number, text in causes.items()}
    latest = {kind: number for number, kind in kinds.items()}
    common = Counter(kinds.values()).most_common(_MOST_CAUSES)
    if common:
        yield from ("", "failures:")
    for kind, count in common:
        trial = run.evaluations[latest[kind]]["trial"]
        yield f"{count:>7,}  {run.causes[latest[kind]]} (last in trial {trial})"
    if others := len(kinds) - sum(count for _, count in common):
        yield f"{others:>7,}  of other kinds"


def _causes_of_failures(run: RunRecords) -> dict[int, str]:
    return {number: text for number, text in run.causes.items() if text != "withdrawn"}


def _front(findings: Findings, most_rows: int) -> Iterator[str]:
    front = findings.front
    if not front:
        yield findings.why_no_front()
        if nearest := findings.nearest_to_feasible():
            yield from ("", "nearest to feasible:", *_table(findings, [nearest], None))
        return
    pick = findings.feasible[findings.pick()]
    title = f"front: {len(front):,} design{'s' * (len(front) > 1)}"
    if len(front) > most_rows:
        title += f", of which {most_rows} are shown"
        places = [round(i * (len(front) - 1) / (most_rows - 1)) for i in range(most_rows)]
        place = next(i for i, row in enumerate(front) if row is pick)
        between = places if place in places else places[1:-1]  # both ends stay
        places[places.index(min(between, key=lambda other: abs(other - place)))] = place
        front = [front[i] for i in places]
    yield f"{title} (* is the pick)"
    yield from _table(findings, front, pick)


def _table(findings: Findings, rows: list[Row], pick: Row | None) -> Iterator[str]:
    problem, weights = findings.records.problem, findings.weights[:_MOST_OBJECTIVES]
    names = [name + " (max)" * (w > 0) for name, w in zip(findings.names, weights, strict=False)]
    more = ["..."] * (len(findings.weights) > _MOST_OBJECTIVES)
    table = [["trial", *names, *more, "design" if problem else "genes"]]
    for row in rows:
        genes = _brief(row["genes"])
        if len(genes) > _WIDEST_GENES:
            genes = f"{genes[: _WIDEST_GENES - 3]}..."
        values = (row["values"] or [None] * len(names))[: len(names)]
        table.append(
            ["* " * (row is pick) + _brief(row["trial"]), *map(_brief, values), *more, genes]
        )
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for *cells, genes in table:
        yield "  ".join([*map(str.rjust, cells, widths), genes])


def _brief(value: Any, digits: int = 6) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_brief, value))}]"
    if isinstance(value, dict):
        return ", ".join(f"{name}={_brief(item, 4)}" for name, item in value.items())
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return "-" if value is None else str(value)
