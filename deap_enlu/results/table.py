"""A run's rows as a table: for pandas, and as a CSV file for spreadsheets."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from deap_enlu.results.findings import Findings
from deap_enlu.results.limits import Row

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
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas: pip install pandas") from error

    own, columns = _columns(findings, [*findings.records.evaluations, *findings.records.given])
    whole = {own[name]: "Int64" for name in ("trial", "number", "rank")}
    return pandas.DataFrame(columns).astype({**whole, own["on_front"]: bool})


def write_csv(findings: Findings, path: Path) -> None:
    """Write the members, best rank first, and then all other rows."""
    records = findings.records
    members = [findings.row_of(member) for member in sorted(records.population, key=_standing)]
    rows = {id(row): row for row in [*members, *records.evaluations, *records.given]}
    _, columns = _columns(findings, list(rows.values()))
    # With the byte-order mark, Excel takes it for UTF-8.
    with path.open("w", newline="", encoding="utf-8-sig", errors="backslashreplace") as file:
        writer = csv.writer(file)
        writer.writerow(map(_as_cell, columns))
        writer.writerows(zip(*(map(_as_cell, each) for each in columns.values()), strict=True))


def _columns(findings: Findings, rows: Sequence[Row]) -> tuple[dict[str, str], dict[str, Any]]:
    """Return the headings that the run's own columns have got, and all columns by heading."""
    records, problem = findings.records, findings.records.problem
    inputs: dict[str, Any]
    if problem:
        names = [variable["name"] for variable in problem["variables"]]
        inputs = {name: [row["genes"][name] for row in rows] for name in names}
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

    ranks = {id(findings.row_of(member)): member["rank"] for member in records.population}
    front = set(map(id, findings.front))
    own = {key: [row[key] for row in rows] for key in ("trial", "number", "violation", "seconds")}
    own["rank"] = [ranks.get(id(row)) for row in rows]
    own["on_front"] = [id(row) in front for row in rows]
    own["error"] = [
        row["error"] and records.causes.get(row["number"], row["error"]) for row in rows
    ]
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


def _standing(member: Row) -> tuple[Any, ...]:
    values = [v if isinstance(v, int | float) else math.inf for v in member["values"] or ()]
    return member["rank"], values


def _as_cell(value: Any) -> Any:
    if value is None or isinstance(value, (float, int)):
        return _MINUS_INFINITY if value == -math.inf else value
    text = _BEFORE_A_FORMULA.sub(r"\g<0>'", str(value))
    return f"'{text}" if _NOT_PLAINLY_TEXT.match(text) else text
