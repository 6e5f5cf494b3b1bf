"""Read the data files. Needs pandas."""

from pathlib import Path

import pandas as pd

from deap_enlu.experiments import manifest

METHODS = ["enlu", "fnds", "ds", "cs", "ens-ss", "ens-bs"]
BASELINES = METHODS[1:]
"""The paper's own. A table may hold others too: see `rivals`."""

# The two counting conventions: tests that stop early, and tests that look at all m objectives.
CONVENTIONS = {"comparisons": "early stop", "full": "m × pairs"}


def load(name: str, directory: str | Path = "../data") -> pd.DataFrame:
    """A data file. Counts gain the column ``full``, and times the column ``share``.

    A file that does not match its stored checksum is a ValueError.
    """
    path = Path(directory) / f"{name}.csv"
    manifest.verify(path)
    return completed(pd.read_csv(path))


def completed(table: pd.DataFrame) -> pd.DataFrame:
    """Add the columns that follow from those of a file."""
    if "pairs" in table:
        table["full"] = table["m"] * table["pairs"]
    if "sort_seconds" in table:
        others = table["breed_seconds"] + table["crowding_seconds"]
        table["step_seconds"] = table["sort_seconds"] + others
        table["share"] = table["sort_seconds"] / table["step_seconds"]
    return table


def medians(table: pd.DataFrame, column: str = "comparisons") -> pd.DataFrame:
    """The median over the runs: one row per point of the grid, one column per method."""
    return averages(table, column, "median")


def averages(table: pd.DataFrame, column: str, statistic: str) -> pd.DataFrame:
    """As `medians`, with the "median" or the "mean" over the runs."""
    axes = [name for name in ("problem", "shape", "n", "m", "levels") if name in table]
    wide = table.groupby([*axes, "method"])[column].agg(statistic).unstack("method")
    return wide[list(table["method"].unique())].rename_axis(columns=None)


def rivals(counts: pd.DataFrame) -> list[str]:
    """From `averages`: every method but ENLU, in either of its forms."""
    return [method for method in counts if method not in ("enlu", "engine")]


def lead(counts: pd.DataFrame) -> pd.Series:
    """From `averages`: the cheapest rival's count divided by ENLU's, at each point."""
    return counts[rivals(counts)].min(axis=1) / counts["enlu"]
