"""Counting one more sort on the runs of a stored file, beside the methods that it has."""

import csv
import dataclasses
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from deap_enlu.experiments import manifest
from deap_enlu.experiments.cells import Cell, Experiment, Row
from deap_enlu.experiments.grids import COUNTED, experiments
from deap_enlu.textbook import SORTS, OwnSort

if TYPE_CHECKING:
    import pandas as pd


def with_method(
    name: str, method: str, sort: OwnSort, where: str = "n > 0", directory: str | Path = "../data"
) -> "pd.DataFrame":
    """Return the rows of a file that meet the query `where`, and those of a sort on the same runs.

    The result is as from `tables.load`, so every table and figure takes it. No file is changed.
    """
    import pandas as pd

    from deap_enlu.experiments import tables

    experiment = _counting(experiments(), name, method, sort)
    stored = tables.load(name, directory).query(where).query("method != @method")
    if stored.empty:
        raise ValueError(f"no row of {name} meets {where!r}")
    axes = list(experiment.cells[0].arguments)
    rows: list[Row] = []
    for values in stored[axes].drop_duplicates().to_dict("records"):
        cell = Cell(experiment.cells[0].kind, values)
        rows += experiment.rows(cell, cell.kind.compute(**cell.arguments))
    return pd.concat([stored, tables.completed(pd.DataFrame(rows))], ignore_index=True)


def adding(
    grids: dict[str, Experiment], name: str, method: str, sort: OwnSort, directory: Path
) -> Experiment:
    """The experiment that writes a stored file again, with the rows of one more sort.

    Rows that the file has under that name already give way to the new ones.
    """
    experiment, path = _counting(grids, name, method, sort), directory / f"{name}.csv"
    manifest.verify(path)
    axes = list(experiment.cells[0].arguments)
    stored: dict[tuple[str, ...], list[Row]] = {}
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            if row["method"] != method:
                stored.setdefault(tuple(row[axis] for axis in axes), []).append(row)

    def key(cell: Cell) -> tuple[str, ...]:
        return tuple(map(str, cell.arguments.values()))

    if set(map(key, experiment.cells)) != stored.keys():
        raise ValueError(f"{path} has other runs than this grid, so nothing can be added to it")
    return Experiment(
        experiment.cells, lambda cell, result: [*stored[key(cell)], *experiment.rows(cell, result)]
    )


def _counting(grids: dict[str, Experiment], name: str, method: str, sort: OwnSort) -> Experiment:
    """The runs of a file, with only this sort's rows."""
    if name not in COUNTED:
        raise ValueError(f"a sort can be added only to {', '.join(COUNTED)}, not to {name!r}")
    if method in SORTS or not callable(sort):
        raise ValueError(f"a new method needs a function and a name of its own, not {method!r}")
    experiment = grids[name]
    old = experiment.cells[0].kind
    compute = partial(old.compute, sorts={method: sort})
    kind = dataclasses.replace(old, name=f"{old.name}-{method}", compute=compute)

    def rows(cell: Cell, result: Row) -> Iterator[dict[str, Any]]:
        return (row for row in experiment.rows(cell, result) if row["method"] == method)

    return Experiment([Cell(kind, cell.arguments) for cell in experiment.cells], rows)
