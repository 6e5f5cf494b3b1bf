"""The study's tables, from its data files. Needs pandas."""

import numpy as np
import pandas as pd

from .. import tables
from .grid import OBJECTIVES

AUTHORS = {
    "DTLZ1": (0.37, 0.49, 3.4, 2.4, 4.5),
    "DTLZ2": (0.65, 1.2, 3.2, 4.1, 7.3),
    "DTLZ3": (1.6, 1.3, 6.6, 4.5, 9.0),
    "DTLZ4": (0.13, 0.10, 0.63, 1.4, 2.1),
}
"""IGD × 1000 of MOEA/DD's authors' Java (JerryI00/releasing-codes-java on GitHub), for each of
`OBJECTIVES`: medians of five runs with the same score, sizes and operators."""

# Each of our variants, and whom it is measured against.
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


def igd_ratios(table: pd.DataFrame) -> pd.DataFrame:
    """Each variant's median IGD over that of its reference program."""
    igd = medians(table, "igd")
    igd["authors"] = [AUTHORS[problem][OBJECTIVES.index(m)] / 1000 for problem, m in igd.index]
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
