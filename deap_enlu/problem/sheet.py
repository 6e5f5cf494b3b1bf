"""Reading a table of designs and results. Every error names its row, its column and the cell."""

from __future__ import annotations

import contextlib
import logging
import re
import reprlib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from deap_enlu.genomes.plain_values import short
from deap_enlu.space import cells
from deap_enlu.space.definition import Definition
from deap_enlu.space.space import misspelling

# The columns that `to_frame` adds. One whose name the user has taken has the prefix "run_".
OWN = ("trial", "on_front", "violation", "rank", "number", "seconds", "error")
_log = logging.getLogger("deap_enlu")
_INDEX = "Unnamed: 0"  # as pandas reads back the index that it has written


class Line(NamedTuple):
    """A row of a table. Without `outputs` or an `error`, its design is still to be made."""

    where: str
    trial: int | None
    made: dict[str, Any]  # the cells of the variables, not yet read
    outputs: dict[str, float]
    extras: dict[str, Any]
    error: str | None
    seconds: float | None


def own_heading(name: str, taken: Any) -> str:
    while name in taken:
        name = f"run_{name}"
    return name


class Sheet:
    """`rows` have a label each, and a cell for each heading."""

    _needs_all_columns = False  # a dict may leave out an optional variable

    def __init__(self, problem: Definition, headings: list[Any], rows: list[Any], has_trials: bool):
        self._space, self._goals, self._rows = problem.space, problem.goals, rows
        self._headings, self._has_trials = headings, has_trials
        names = [*self._space.names, *self._goals.outputs]
        self._is_ours = any(str(each).replace("run_", "") == "on_front" for each in headings)
        wanted = OWN if self._is_ours else ("trial", "error") if has_trials else ("error",)
        self._own = {name: own_heading(name, names) for name in wanted}
        for name in self._own if self._is_ours else ():  # an extra may have taken it, too
            while f"run_{self._own[name]}" in headings:
                self._own[name] = f"run_{self._own[name]}"
        self._columns = _columns(headings, [*names, *self._own.values()])
        others = set(range(len(headings))).difference(self._columns.values())
        self._extras = {
            cells.text_in(str(headings[i])): i
            for i in sorted(others)
            if (i, headings[i]) != (0, _INDEX)
        }
        read = [self._columns[name] for name in names if name in self._columns]
        self._comma = cells.has_decimal_comma(row[i] for _, row in rows for i in read)
        for name in names:  # or the cells under a misspelt heading would be passed over in silence
            if name not in self._columns and self._is_hinted_at(name):
                raise self._lacks(name)

    @classmethod
    def of_frame(cls, problem: Definition, frame: Any, has_trials: bool) -> Sheet:
        if not hasattr(frame, "itertuples"):
            raise TypeError(f"the table must be a pandas DataFrame, not {reprlib.repr(frame)}")
        labels = [f"row {label}" for label in frame.index]
        if all(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index()
        rows = list(zip(labels, frame.itertuples(index=False, name=None), strict=True))
        sheet = cls(problem, list(frame.columns), rows, has_trials)
        if has_trials and not sheet._columns.keys() & {*problem.goals.outputs, sheet._own["error"]}:
            raise sheet._lacks(problem.goals.outputs[0])
        sheet._needs_all_columns = True
        return sheet

    def lines(self) -> Iterator[Line]:
        """Yield the rows that are not empty."""
        for where, row in self._rows:
            filled = {n: row[i] for n, i in self._columns.items() if not cells.is_empty(row[i])}
            extras = {
                n: _extra(row[i]) for n, i in self._extras.items() if not cells.is_empty(row[i])
            }
            own = {name: filled[h] for name, h in self._own.items() if h in filled}
            if not filled and not extras:
                continue
            error = own.get("error")
            if error is not None and not self._is_ours and _is_number(error):
                error, extras["error"] = None, _extra(error)  # such as a measurement's
            trial = self._trial(where, own["trial"]) if "trial" in own else None
            where += "" if trial is None else f" (trial {trial})"
            made = {
                name: row[self._columns[name]]
                for name in self._space.names
                if name in self._columns
            }
            outputs = {} if error is not None else self._outputs(where, filled)
            if error is not None:
                extras = {n: _extra(filled[n]) for n in self._goals.outputs if n in filled} | extras
                if filled.keys() >= set(self._goals.objectives):
                    _log.warning(
                        "%s counts as failed, for its error %r; its outputs are extras",
                        where,
                        error,
                    )
            seconds = float(own["seconds"]) if isinstance(own.get("seconds"), float) else None
            yield Line(
                where,
                trial,
                made,
                outputs,
                extras,
                error if error is None else cells.text_in(str(error)),
                seconds,
            )

    def genes(
        self, line: Line, asked: Mapping[str, Any] | None = None, any_choice: bool = False
    ) -> dict[str, Any]:
        """Return the labels of what was made. A cell that agrees with `asked` keeps its digits."""
        genes = dict(asked or {})
        for name in self._space.names:
            if asked is not None and name not in asked and cells.is_empty(line.made.get(name)):
                continue  # `repair` had deleted it
            if name in line.made:
                with self._reading(line.where, name):
                    self._space.read(
                        genes, name, line.made[name], self._comma, any_choice or self._is_ours
                    )
            elif asked is None and (self._needs_all_columns or not self._space.optional):
                raise self._lacks(name)
        if not genes:
            raise ValueError(f"{line.where}: all its variables are empty")
        return genes

    def _outputs(self, where: str, filled: dict[str, Any]) -> dict[str, float]:
        outputs = {}
        for name in self._goals.outputs if filled.keys() & self._goals.outputs else ():
            is_past = self._is_ours and not self._has_trials
            if name not in filled and is_past and name not in self._goals.objectives:
                continue  # it had no limit when the design was evaluated
            if name not in self._columns:
                raise self._lacks(name)
            with self._reading(where, name):
                if name not in filled:
                    raise ValueError("the cell is empty, though the row has other outputs")
                outputs[name] = cells.number_in(filled[name], self._comma)
        return outputs

    def _trial(self, where: str, cell: Any) -> int:
        with self._reading(where, self._own["trial"]):
            if not (number := cells.number_in(cell, self._comma)).is_integer():
                raise ValueError(f"{cell!r} is not a whole number")
        return int(number)

    def _is_hinted_at(self, name: str) -> bool:
        """Tell whether another heading is much like a name, or is that name with a unit."""
        with_unit = re.compile(
            rf"{re.escape(name)}\s*[(\[/,]|{re.escape(name)} (in )?\S+$", re.IGNORECASE
        )
        return bool(misspelling(name, self._extras, 0.8)) or any(map(with_unit.match, self._extras))

    def _lacks(self, name: str) -> ValueError:
        hint = misspelling(name, self._extras) or f"; it has {reprlib.repr(self._headings)}"
        if len(self._headings) == 1 and any(mark in str(self._headings[0]) for mark in ";\t"):
            hint += ". Give `read_csv` the file's separator as `sep`"
        return ValueError(f"the table lacks the column {name!r}{hint}")

    @contextlib.contextmanager
    def _reading(self, where: str, name: str) -> Iterator[None]:
        try:
            yield
        except (TypeError, ValueError) as error:
            heading = self._headings[self._columns[name]]
            raise ValueError(f"{where}, column {heading!r}: {error}") from None


def _columns(headings: list[Any], names: Iterable[str]) -> dict[str, int]:
    """Find each name's column. Without an exact one, letter case and outer spaces may differ."""
    columns, names = dict[str, int](), list(names)
    loose = {i: cells.text_in(str(each).lstrip("\ufeff")) for i, each in enumerate(headings)}
    for name in names:
        exact = [i for i, text in loose.items() if name in (text, headings[i])]
        alike = [
            i
            for i, text in loose.items()
            if text.casefold() == name.casefold() and text not in names
        ]
        # pandas reads a second column of the same name with ".1" after it.
        again = [i for i, text in loose.items() if text == f"{name}.1" and text not in names]
        found = (exact or alike) + again * bool(exact)
        if len(found) > 1 or set(found).intersection(columns.values()):
            raise ValueError(
                f"it is unclear which of the columns {[headings[i] for i in found]} is {name!r}"
            )
        columns.update(dict.fromkeys([name] * len(found), *found))
    return columns


def _is_number(cell: Any) -> bool:
    with contextlib.suppress(ValueError):
        return cells.number_in(cell, True) is not None
    return not isinstance(cell, str) and not cell


def _extra(cell: Any) -> Any:
    return short(cell.removeprefix("'") if isinstance(cell, str) else cell)
