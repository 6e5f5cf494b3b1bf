"""Read the data files, and check them against cells computed afresh. Needs pandas."""

from pathlib import Path
from typing import Any

import pandas as pd

from . import evolution, synthetic

METHODS = ["enlu", "fnds", "ds", "cs", "ens-ss", "ens-bs"]
BASELINES = METHODS[1:]

# The two counting conventions: tests that stop early, and tests that look at all m objectives.
CONVENTIONS = {"comparisons": "early stop", "full": "m × pairs"}


def load(name: str, directory: str | Path = "../data") -> pd.DataFrame:
    """A data file. Counts gain the column ``full``, and times the column ``share``."""
    table = pd.read_csv(Path(directory) / f"{name}.csv")
    if "pairs" in table:
        table["full"] = table["m"] * table["pairs"]
    if "sort_seconds" in table:
        table["step_seconds"] = table[["breed_seconds", "sort_seconds", "crowding_seconds"]].sum(
            axis=1
        )
        table["share"] = table["sort_seconds"] / table["step_seconds"]
    return table


def medians(table: pd.DataFrame, column: str = "comparisons") -> pd.DataFrame:
    """The median over the runs: one row per point of the grid, one column per method."""
    axes = [name for name in ("problem", "n", "m", "levels") if name in table]
    wide = table.groupby([*axes, "method"])[column].median().unstack("method")
    return wide[list(table["method"].unique())].rename_axis(columns=None)


def check_synthetic(table: pd.DataFrame, **cell: int) -> None:
    """Recompute a cell with the textbook algorithms; all twelve counts must equal the file's."""
    stored = _stored(table, cell)
    for method, count in synthetic.textbook_counts(**cell).items():
        _require_close(cell, method, count, stored, tolerance=0)
    print(f"{_describe(cell)}: all six methods equal the file exactly")


def check_evolution(table: pd.DataFrame, model: str, tolerance: float, **cell: Any) -> None:
    """Make a whole DTLZ run again; its counts must be within a relative tolerance of the file's.

    Another maths library may round one cosine differently, and the run then takes another path.
    """
    stored = _stored(table, cell)
    size = {name: int(stored[name].iloc[0]) for name in ("n", "generations")}
    result = {"steady": evolution.steady, "generational": evolution.generational}[model]
    for method, count in result(**cell, **size)["counts"].items():  # type: ignore[operator]
        _require_close(cell, method, count, stored, tolerance)
    print(f"{_describe(cell)}: all six methods are within {tolerance:.0%} of the file")


def _stored(table: pd.DataFrame, cell: dict[str, Any]) -> pd.DataFrame:
    rows = table[(table[list(cell)] == pd.Series(cell)).all(axis=1)]
    if list(rows["method"]) != METHODS:
        raise AssertionError(f"{_describe(cell)}: the file does not have one row per method")
    return rows.set_index("method")


def _require_close(
    cell: dict[str, Any],
    method: str,
    count: tuple[int, int],
    stored: pd.DataFrame,
    tolerance: float,
) -> None:
    for column, fresh in zip(("comparisons", "pairs"), count, strict=True):
        kept = stored.loc[method, column]
        if not abs(fresh - kept) <= tolerance * kept:
            raise AssertionError(
                f"{_describe(cell)}: {method} makes {fresh} {column}, but the file has {kept}"
            )


def _describe(cell: dict[str, Any]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in cell.items())
