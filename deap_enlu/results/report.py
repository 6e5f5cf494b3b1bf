"""A run in a few lines of text: its progress, its failures and its front."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from deap_enlu.records.record import COMPLETE, FAILED, WITHDRAWN, Record, Row
from deap_enlu.results.findings import Findings

_MOST_CAUSES = 5
_MOST_OBJECTIVES = 10
_WIDEST_GENES = 60  # characters


def summary(findings: Findings, most_rows: int = 20) -> str:
    records = [record for record in findings.ledger if record.trial >= 0]
    lines = [*_progress(findings, records), *_failures(records), "", *_front(findings, most_rows)]
    # The text is the file's, and must not be able to steer a terminal.
    return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)


def _progress(findings: Findings, records: list[Record]) -> Iterator[str]:
    run, states = findings.run, Counter(record.state for record in records)
    yield f"status: {'running' if run.live else run.ended or 'interrupted'}"
    notes = [f"{states[FAILED]:,} failed"]
    if states[WITHDRAWN]:
        notes.append(f"{states[WITHDRAWN]:,} withdrawn")
    if corrected := sum(bool(each.replaced) and each.state == COMPLETE for each in records):
        notes.append(f"{corrected:,} corrected")
    if seconds := [each.seconds for each in records if each.seconds is not None]:
        notes.append(f"{sum(seconds) / len(seconds):.3g} s each on average")
    if run.unrecorded:
        notes.append(f"no record of the first {run.unrecorded:,}")
    if run.pending:
        notes.append(f"{run.pending:,} more pending")
    yield f"evaluations: {len(records) + run.unrecorded:,} ({', '.join(notes)})"
    if run.problem:  # its user has given no population, and counts all evaluations alike
        return
    target = "" if run.nevals is None else f" of {run.nevals:,}"
    yield f"offspring: {run.offspring:,}{target}"
    feasible = sum(not findings.row(place)["violation"] for place in findings.ranks)
    waiting = f", {run.waiting:,} still to evaluate" if run.waiting else ""
    yield f"population: {len(run.ranks):,} of {run.size:,} ({feasible:,} feasible{waiting})"


def _failures(records: list[Record]) -> Iterator[str]:
    # Causes that differ only in their numbers are one kind.
    failures = [record for record in records if record.state == FAILED]
    kinds = [re.sub(r"-?\d[\d.e+-]*", "#", record.cause or "") for record in failures]
    latest, common = (
        dict(zip(kinds, failures, strict=True)),
        Counter(kinds).most_common(_MOST_CAUSES),
    )
    if common:
        yield from ("", "failures:")
    for kind, count in common:
        yield f"{count:>7,}  {latest[kind].cause} (last in trial {latest[kind].trial})"
    if others := len(kinds) - sum(count for _, count in common):
        yield f"{others:>7,}  of other kinds"


def _front(findings: Findings, most_rows: int) -> Iterator[str]:
    front = findings.front
    if not front:
        why, nearest = findings.why_no_front
        yield why
        if nearest:
            yield from ("", "nearest to feasible:", *_table(findings, [nearest], None))
        return
    pick = findings.feasible_row(findings.pick())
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
    problem, weights = findings.problem, findings.weights[:_MOST_OBJECTIVES]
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
