"""A run's rows as a table: for pandas, and as a CSV file for spreadsheets."""

from __future__ import annotations

import csv
import math
import re
import reprlib
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from deap_enlu.records.record import Row
from deap_enlu.results.findings import Findings

if TYPE_CHECKING:
    import pandas

_RELEASED_COLUMNS = ("number", "rank", "violation", "seconds", "error")
# What a spreadsheet would take for a formula, a number, a truth value or a date.
_NOT_PLAINLY_TEXT = re.compile(
    r"[\W\d]|(true|false)\s*$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d",
    re.IGNORECASE,
)
# A spreadsheet that splits at semicolons or tabs overlooks our quotes, and starts a cell there.
_BEFORE_A_FORMULA = re.compile(r"[;\t\r\n](?=[\s\"]*[-=+@－＝＋＠])")
_MINUS_INFINITY = "-1e999"  # a number, which Python reads as -inf; "-inf" is a formula


def to_frame(findings: Findings) -> pandas.DataFrame:
    own, columns = _columns(findings, _evaluations_first(findings))
    whole = {own[name]: "Int64" for name in ("trial", "number", "rank")}
    return as_frame(columns).astype({**whole, own["on_front"]: bool})


def as_frame(columns: dict[str, Any]) -> pandas.DataFrame:
    """Return a table of these columns. pandas alone would round long integers beside `None`."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("a table needs pandas: pip install pandas") from error

    for name, cells in columns.items():
        if any(type(cell) is int and abs(cell) > 2**53 for cell in cells):
            exact = pandas.Series(cells)
            columns[name] = pandas.Series(cells, dtype=object) if exact.dtype == float else exact
    return pandas.DataFrame(columns)


def column_of(findings: Findings, rows: list[Row], name: str) -> list[Any]:
    """Return the cells of these rows, for the name of a variable or an output."""
    inputs, extras = _given_columns(findings, rows)
    columns = inputs | extras
    if name not in columns:
        raise ValueError(
            f"there is no variable or output {name!r}, only {reprlib.repr(list(columns))}"
        )
    return columns[name]


def write_csv(findings: Findings, path: Path) -> None:
    """Write the members, best rank first, and then all other rows."""
    members = sorted(findings.ranks, key=lambda place: _standing(findings, place))
    _, columns = _columns(findings, list(dict.fromkeys([*members, *_evaluations_first(findings)])))
    # With the byte-order mark, Excel takes it for UTF-8.
    with path.open("w", newline="", encoding="utf-8-sig", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(map(_as_cell, columns))
        writer.writerows(zip(*(map(_as_cell, each) for each in columns.values()), strict=True))


def _evaluations_first(findings: Findings) -> list[int]:
    return (findings.trials < 0).argsort(kind="stable").tolist()


def _columns(findings: Findings, places: list[int]) -> tuple[dict[str, str], dict[str, Any]]:
    """Return the headings that the run's own columns have got, and all columns by heading."""
    rows, problem = findings.rows(places), findings.run.problem
    inputs, extras = _given_columns(findings, rows)
    front = findings.places_on_front
    own = {key: [row[key] for row in rows] for key in ("trial", "number", "violation", "seconds")}
    own["rank"] = list(map(findings.ranks.get, places))
    own["on_front"] = [place in front for place in places]
    own["error"] = [findings.row(k)["error"] and findings.ledger[k].cause for k in places]
    headings = {name: name for name in own}
    for name in own:
        while headings[name] in inputs or headings[name] in extras:
            headings[name] = f"run_{headings[name]}"

    def ours(names: str) -> dict[str, Any]:
        return {headings[name]: own[name] for name in names.split()}

    if problem:
        rest = ours("on_front violation rank number seconds error")
        return headings, ours("trial") | inputs | extras | rest
    rest = ours("violation") | extras | ours("seconds error trial on_front")
    return headings, ours("number rank") | inputs | rest


def _given_columns(findings: Findings, rows: list[Row]) -> tuple[Row, Row]:
    """Return the columns of the genes and the objectives, and those of the extras."""
    problem = findings.run.problem
    inputs: dict[str, Any]
    if problem:
        names = [variable["name"] for variable in problem["variables"]]
        inputs = {name: [row["genes"].get(name) for row in rows] for name in names}
        for i, name in enumerate(findings.names):
            inputs[name] = [row["values"] and row["values"][i] for row in rows]
        cells = [_extras(row, inputs, "") for row in rows]
        extras = _transposed(cells, [name for name in problem["limits"] if name not in inputs])
    else:
        inputs = _transposed([_spread("gene", row["genes"], {}) for row in rows], [])
        cells = [_spread("objective", row["values"] or [], {}) for row in rows]
        inputs |= _transposed(cells, findings.names)
        taken = "(gene|objective|extra)(_|$)"
        extras = _transposed([_extras(row, _RELEASED_COLUMNS, taken) for row in rows], [])
    return inputs, extras


def _transposed(rows: list[Row], first: Sequence[str]) -> dict[str, list[Any]]:
    names = dict.fromkeys(first)
    for row in rows:
        if not row.keys() <= names.keys():
            names.update(dict.fromkeys(row))
    return {name: [row.get(name) for row in rows] for name in names}


def _extras(row: Row, taken: Any, pattern: str) -> Row:
    """Return a row's extras by column. A name that is `taken` or fits the pattern gets a prefix."""
    cells: Row = {}
    for name, value in row["extras"].items():
        clashes = name in taken or (pattern and re.match(pattern, str(name)))
        _spread(f"extra_{name}" if clashes else str(name), value, cells, taken)
    return cells


def _spread(name: str, value: Any, cells: Row, taken: Any = ()) -> Row:
    if isinstance(value, (list, dict)):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            _spread(f"{name}_{key}", item, cells, taken)
    else:
        while name in cells or name in taken:  # as with the extras x = [1] and x_0 = 2
            name += "_"
        cells[name] = value
    return cells


def _standing(findings: Findings, place: int) -> tuple[Any, ...]:
    values = findings.row(place)["values"] or ()
    return findings.ranks[place], [v if isinstance(v, int | float) else math.inf for v in values]


def _as_cell(value: Any) -> Any:
    if value is None or isinstance(value, (float, int)):
        return _MINUS_INFINITY if value == -math.inf else value
    text = _BEFORE_A_FORMULA.sub(r"\g<0>'", str(value))
    return f"'{text}" if _NOT_PLAINLY_TEXT.match(text) else text
