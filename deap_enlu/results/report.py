"""A saved run for people: a summary, a table and a picture."""

from __future__ import annotations

import csv
import math
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from deap import base

from deap_enlu.run.checkpoint.reader import RunRecords

_Row = dict[str, Any]

_MOST_CAUSES = 5
_MOST_MEMBERS = 20
_WIDEST_GENES = 60  # characters
_FIXED_COLUMNS = ("number", "rank", "violation", "seconds", "error")
# What a spreadsheet would take for a formula, a number, a truth value or a date.
_NOT_PLAINLY_TEXT = re.compile(
    r"[\W\d]|(true|false)\s*$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d",
    re.IGNORECASE,
)


def summary(run: RunRecords) -> str:
    """Tell a run's progress, its failures and its first front."""
    lines = [*_progress(run), *_failures(run), *_front(run)]
    # The text is the file's, and must not be able to steer a terminal.
    return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)


def write_csv(run: RunRecords, path: Path) -> None:
    """Write the members, best rank first, and then all other evaluations."""
    members = sorted(run.population, key=_standing)
    numbers = {member["number"] for member in members}
    rows = [*members, *(row for row in run.evaluations if row["number"] not in numbers)]
    objectives = {f"objective_{i}": None for i in range(len(run.weights))}
    groups: list[dict[str, None]] = [{}, objectives, {}]
    for row in rows:
        for group, cells in zip(groups, _cells(row), strict=True):
            group.update(dict.fromkeys(cells))
    genes, objectives, extras = groups
    header = ["number", "rank", *genes, *objectives, "violation", *extras, "seconds", "error"]
    # With the byte-order mark, Excel takes it for UTF-8.
    with path.open("w", newline="", encoding="utf-8-sig", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(map(_as_cell, header))
        for row in rows:
            cells = {name: row.get(name) for name in _FIXED_COLUMNS}
            cells["error"] = run.causes.get(row["number"])
            for group in _cells(row):
                cells.update(group)
            writer.writerow([_as_cell(cells.get(name)) for name in header])


def write_plot(run: RunRecords, path: Path) -> None:
    """Draw the population's fronts."""
    from deap_enlu import plot

    if not any(member["values"] and not member["violation"] for member in run.population):
        raise ValueError("the run has no feasible member to draw")
    count = max(len(member["values"] or ()) for member in run.population)
    weights = tuple(run.weights) or (-1.0,) * count
    kind = type("Fitness", (base.ConstrainedFitness,), {"weights": weights})
    members = [
        SimpleNamespace(fitness=kind(member["values"] or (), [member["violation"]]))
        for member in run.population
    ]
    figure: Any = plot.fronts(members, labels=[f"objective {i}" for i in range(count)]).figure
    figure.savefig(path, dpi=150)


def _progress(run: RunRecords) -> Iterator[str]:
    yield f"status: {'running' if run.live else run.ended or 'interrupted'}"
    count = len(run.evaluations) + run.unrecorded
    notes = [f"{len(run.causes):,} failed"]
    if seconds := [row["seconds"] for row in run.evaluations if row["seconds"] is not None]:
        notes.append(f"{sum(seconds) / len(seconds):.3g} s each on average")
    if run.unrecorded:
        notes.append(f"no record of the first {run.unrecorded:,}")
    if run.pending:
        notes.append(f"{run.pending:,} more pending")
    yield f"evaluations: {count:,} ({', '.join(notes)})"
    target = "" if run.nevals is None else f" of {run.nevals:,}"
    yield f"offspring: {run.offspring:,}{target}"
    feasible = sum(not member["violation"] for member in run.population)
    waiting = f", {run.waiting:,} still to evaluate" if run.waiting else ""
    members = f"{len(run.population):,} of {run.size:,}"
    yield f"population: {members} ({feasible:,} feasible{waiting})"


def _failures(run: RunRecords) -> Iterator[str]:
    # Causes that differ only in their numbers are one kind.
    kinds = {number: re.sub(r"-?\d[\d.e+-]*", "#", text) for number, text in run.causes.items()}
    latest = {kind: number for number, kind in kinds.items()}
    common = Counter(kinds.values()).most_common(_MOST_CAUSES)
    if common:
        yield from ("", "failures:")
    for kind, count in common:
        yield f"{count:>7,}  {run.causes[latest[kind]]} (last in number {latest[kind]})"
    if others := len(kinds) - sum(count for _, count in common):
        yield f"{others:>7,}  of other kinds"


def _front(run: RunRecords) -> Iterator[str]:
    front = sorted((member for member in run.population if member["rank"] == 0), key=_standing)
    if not front:
        return
    title = f"first front: {len(front):,} member{'s' * (len(front) > 1)}"
    if front[0]["violation"]:
        title += f", infeasible by {front[0]['violation']:.6g}"
    if len(front) > _MOST_MEMBERS:
        title += f", of which {_MOST_MEMBERS} are shown"
        step = (len(front) - 1) / (_MOST_MEMBERS - 1)
        front = [front[round(i * step)] for i in range(_MOST_MEMBERS)]
    count = max(len(member["values"] or ()) for member in front)
    table = [["number", *(f"objective_{i}" for i in range(count)), "genes"]]
    for member in front:
        genes = _brief(member["genes"])
        if len(genes) > _WIDEST_GENES:
            genes = f"{genes[: _WIDEST_GENES - 3]}..."
        values = member["values"] or [None] * count
        table.append([*map(_brief, (member["number"], *values)), genes])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    yield from ("", title)
    for *cells, genes in table:
        yield "  ".join([*map(str.rjust, cells, widths), genes])


def _standing(member: _Row) -> tuple[Any, ...]:
    values = [v if isinstance(v, int | float) else math.inf for v in member["values"] or ()]
    return member["rank"], values


def _brief(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_brief, value))}]"
    if isinstance(value, dict):
        return ", ".join(f"{name}={_brief(item)}" for name, item in value.items())
    if isinstance(value, float):
        return f"{value:.6g}"
    return "-" if value is None else str(value)


def _cells(row: _Row) -> tuple[_Row, _Row, _Row]:
    """Return the genes, the objectives and the extras, each by column."""
    extras: _Row = {}
    for name, value in row["extras"].items():
        taken = name in _FIXED_COLUMNS or re.match(r"(gene|objective|extra)(_|$)", str(name))
        _spread(f"extra_{name}" if taken else str(name), value, extras)
    return _spread("gene", row["genes"], {}), _spread("objective", row["values"] or [], {}), extras


def _spread(name: str, value: Any, cells: _Row) -> _Row:
    if isinstance(value, list | dict):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            _spread(f"{name}_{key}", item, cells)
    else:
        while name in cells:  # as with the extras x = [1] and x_0 = 2
            name += "_"
        cells[name] = value
    return cells


def _as_cell(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and _NOT_PLAINLY_TEXT.match(value) else value
