"""A run in a few lines of text: its progress, its failures and its front."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from deap_enlu.records.record import COMPLETE, FAILED, WITHDRAWN, Record
from deap_enlu.results.findings import Findings
from deap_enlu.results.front_table import table

_MOST_CAUSES = 5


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
    target = "" if run.target is None else f" of {run.target:,}"
    yield f"evaluations: {len(records) + run.unrecorded:,}{target} ({', '.join(notes)})"
    if run.problem:  # its user has given no population, and counts all evaluations alike
        if past := len(run.ledger) - len(records):
            yield f"past results: {past:,}"
        count, better = findings.outside
        if count:
            note = f"{better:,} would be on the front"
            yield f"outside the bounds, steps or choices: {count:,} ({note})"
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
            yield from ("", "nearest to feasible:", *table(findings, [nearest], None))
        return
    trial = findings.feasible_row(findings.pick())["trial"]
    pick = next(row for row in front if row["trial"] == trial)
    title = f"front: {len(front):,} design{'s' * (len(front) > 1)}"
    if len(front) > most_rows:
        title += f", of which {most_rows} are shown"
        places = [round(i * (len(front) - 1) / (most_rows - 1)) for i in range(most_rows)]
        place = next(i for i, row in enumerate(front) if row is pick)
        between = places if place in places else places[1:-1]  # both ends stay
        places[places.index(min(between, key=lambda other: abs(other - place)))] = place
        front = [front[i] for i in places]
    noisy = findings.problem and findings.problem.noisy
    yield f"{title} (* is the pick{'; the objectives are estimates' if noisy else ''})"
    yield from table(findings, front, pick)
