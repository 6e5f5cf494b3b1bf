"""The study's tables, from its data files. Needs pandas."""

import numpy as np
import pandas as pd

from deap_enlu.experiments import tables

# Each of our variants, and the program that it is measured against.
REFERENCES = {
    "unnormalised": "authors",
    "directions": "authors",
    "directions, mixed": "authors",
    "nsga3": "pymoo",
    "nsga3, mixed": "pymoo",
}


def medians(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """A row for each problem and number of objectives, and a column for each method."""
    variant = table["method"].where(table["units"] == "plain", table["method"] + ", mixed")
    return _wide(table.assign(method=variant), column)


def _wide(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """Medians, in the file's order. pandas 2's ``unstack(sort=False)`` would misplace them."""
    cases = pd.MultiIndex.from_frame(table[["problem", "m"]].drop_duplicates())
    return tables.medians(table[["problem", "m", "method", column]], column).reindex(cases)


def igd_ratios(table: pd.DataFrame, authors: pd.DataFrame | None = None) -> pd.DataFrame:
    """Each variant's median IGD over that of its reference program.

    `authors` is the table `moeadd_authors`, which is loaded if it is not given.
    """
    if authors is None:
        authors = tables.load("moeadd_authors")
    igd = medians(table, "igd")
    igd["authors"] = authors.set_index(["problem", "m"])["igd"]
    return pd.DataFrame({ours: igd[ours] / igd[theirs] for ours, theirs in REFERENCES.items()})


def summary(ratios: pd.DataFrame) -> pd.DataFrame:
    """The geometric mean and the worst case of each column."""
    return pd.DataFrame(
        {
            "against": REFERENCES,
            "geometric mean": np.exp(np.log(ratios).mean()),
            "worst": ratios.max(),
            "on": ratios.idxmax().map(lambda case: f"{case[0]}, m = {case[1]}"),
        }
    )


def savings(table: pd.DataFrame) -> pd.DataFrame:
    """The share of removals from inner fronts, and ENLU against the cheapest baseline."""
    found = {"inner, %": 100 * table.groupby(["problem", "m"], sort=False)["inner"].median()}
    for column in "removal", "step":
        counts = _wide(table, column)
        found[f"ENLU per {column}"] = counts["enlu"]
        found[f"saving per {column}"] = counts.drop(columns="enlu").min(axis=1) / counts["enlu"]
    return pd.DataFrame(found)
