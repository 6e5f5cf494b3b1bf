"""Holding a `Problem`'s rows against its present limits, which a resume may have changed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_enlu.results.penalties import Array

Row = dict[str, Any]

_OFF_THE_GRID = 1e-6  # of a step


class Limits:
    """The limits on a problem's outputs, and then the bounds of its variables."""

    def __init__(self, problem: dict[str, Any]) -> None:
        self._objectives = [*problem["minimize"], *problem["maximize"]]
        self._outputs: dict[str, Any] = problem["limits"]
        self._variables = {variable["name"]: variable for variable in problem["variables"]}
        self._names = [*self._outputs, *self._variables]

    def misses(self, rows: Sequence[Row]) -> Array:
        """Return by how much each row misses each limit. A value not on record gives inf."""
        return np.column_stack([self._misses(name, rows) for name in self._names])

    def nearest(self, rows: Sequence[Row]) -> Row:
        """Return the row that is nearest to feasible, whatever the units."""
        misses = self.misses(rows)
        for column in misses.T:
            if len(usual := column[(column > 0) & (column < math.inf)]):
                column /= np.median(usual)
        outside = misses[:, len(self._outputs) :].any(axis=1)
        return rows[np.lexsort((misses.sum(axis=1), outside))[0]]

    def explain(self, rows: Sequence[Row]) -> str:
        """Say which limits no row meets, and by how little at best."""
        misses = self.misses(rows)
        allowed = np.flatnonzero(~misses[:, len(self._outputs) :].any(axis=1))
        if not len(allowed):
            return "No design so far lies within the variables' present bounds, steps and choices."
        sentences = []
        for name, column in zip(self._outputs, misses[allowed].T, strict=False):
            if column.min() > 0:
                row = rows[allowed[column.argmin()]]
                at_best = f"at best {self._miss(name, row)} (trial {row['trial']})"
                sentences.append(f"The limit on {name!r} is never met: {at_best}.")
        if sentences:
            return " ".join(sentences)
        row = self.nearest(rows)
        missed = [name for name in self._outputs if self._misses(name, [row])[0]]
        details = ", and ".join(f"for {name!r} {self._miss(name, row)}" for name in missed)
        return (
            "Each limit is met by some design, but never all at once. "
            f"Trial {row['trial']} comes nearest: {details}."
        )

    def _miss(self, name: str, row: Row) -> str:
        (value,), (miss,) = self._numbers(name, [row]), self._misses(name, [row])
        if math.isnan(value):
            return "it was not recorded"
        low, up = self._outputs[name]
        side = f"above {up:.6g}" if up is not None and value > up else f"below {low:.6g}"
        return f"it is {value:.6g}, which is {miss:.3g} {side}"

    def _misses(self, name: str, rows: Sequence[Row]) -> Array:
        variable = self._variables.get(name)
        if variable and variable["kind"] == "choice":
            return np.array([row["genes"][name] not in variable["values"] for row in rows], float)
        low, up = (variable["low"], variable["up"]) if variable else self._outputs[name]
        values = self._numbers(name, rows)
        misses = np.where(np.isnan(values), math.inf, 0.0)
        for bound, sign in (low, -1), (up, 1):
            if bound is not None:
                misses = np.fmax(misses, sign * (values - bound))
        if variable and (step := variable.get("step")):
            steps = (values - low) / step
            off = np.abs(steps - steps.round()) * step
            misses += np.where(off > _OFF_THE_GRID * step + 4 * np.spacing(np.abs(values)), off, 0)
        return misses

    def _numbers(self, name: str, rows: Sequence[Row]) -> Array:
        if name in self._objectives:
            position = self._objectives.index(name)
            found = [row["values"][position] if row["values"] else None for row in rows]
        else:
            part = "genes" if name in self._variables else "extras"
            found = [row[part].get(name) for row in rows]
        return np.array([x if isinstance(x, (float, int)) else math.nan for x in found], float)
