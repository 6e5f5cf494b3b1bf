"""The rows of a front as a table of text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import Any

from deap_enlu.records.record import Row
from deap_enlu.results.findings import Findings

_MOST_COLUMNS = 10  # of objectives, and as many of limited outputs
_WIDEST_GENES = 60  # characters
_MOST_LINES = 4  # for the differences of one row


def table(findings: Findings, rows: list[Row], pick: Row | None) -> Iterator[str]:
    """Designs that are too long for a line are shown by how they differ from the pick."""
    problem, weights = findings.problem, findings.weights[:_MOST_COLUMNS]
    names = [name + " (max)" * (w > 0) for name, w in zip(findings.names, weights, strict=False)]
    more = ["..."] * (len(findings.weights) > _MOST_COLUMNS)
    limited = problem.goals.outputs[len(findings.weights) :][:_MOST_COLUMNS] if problem else []
    texts = [[_brief(row["genes"])] for row in rows]
    heading, base = "design" if problem else "genes", (pick or rows[0])["genes"]
    if by_difference := bool(problem) and max(len(each[0]) for each in texts) > _WIDEST_GENES:
        heading = "differs from the pick in" if pick else ""
        texts = [
            _wrapped(_differences(row["genes"], base), _WIDEST_GENES, _MOST_LINES) for row in rows
        ]
    cells = [["trial", *names, *more, *limited, heading]]
    for row, (first, *rest) in zip(rows, texts, strict=True):
        values = (row["values"] or [None] * len(names))[: len(names)]
        numbers = [*map(_brief, values), *more, *(_brief(row["extras"].get(n)) for n in limited)]
        first = first if len(first) <= _WIDEST_GENES else f"{first[: _WIDEST_GENES - 3]}..."
        cells.append(["* " * (row is pick) + _brief(row["trial"]), *numbers, first])
        cells += [[""] * (len(numbers) + 1) + [line] for line in rest]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for *left, genes in cells:
        yield "  ".join([*map(str.rjust, left, widths), genes]).rstrip()
    if by_difference:
        yield from ("", "the pick:" if pick else "its design:", *_wrapped(base, 100, 20))


def _differences(genes: Row, base: Row) -> Row:
    return {
        n: genes.get(n, "") for n in base | genes if repr(genes.get(n, "")) != repr(base.get(n, ""))
    }


def _wrapped(genes: Row, width: int, most: int) -> list[str]:
    # A line may break only between two variables.
    text = " ".join(f"{_brief({name: value})},".replace(" ", "\0") for name, value in genes.items())
    lines = textwrap.wrap(
        text[:-1], width, max_lines=most, placeholder=" ...", break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines] or [""]


def _brief(value: Any, digits: int = 6) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_brief, value))}]"
    if isinstance(value, dict):
        return ", ".join(f"{name}={_brief(item, 4)}" for name, item in value.items())
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return "-" if value is None else str(value)
