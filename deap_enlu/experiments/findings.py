"""The numbers by which the paper's claims are judged, under both counting conventions.

Every function takes a table from `tables.load` and compares medians over the runs.
"""

from collections.abc import Callable, Sequence

import pandas as pd

from .tables import BASELINES, CONVENTIONS, METHODS, medians


def show(table: pd.DataFrame | pd.Series, digits: int = 2) -> None:
    """Print a table whole, as plain text, which nbval compares."""
    print(table.to_string(float_format=lambda value: f"{value:,.{digits}f}"))


def by_convention(
    table: pd.DataFrame, summary: Callable[[pd.DataFrame], pd.DataFrame | pd.Series]
) -> pd.DataFrame:
    """A summary of the medians, for the two conventions side by side."""
    parts = {label: summary(medians(table, column)) for column, label in CONVENTIONS.items()}
    return pd.concat(parts, axis=1)


def cheapest(table: pd.DataFrame, by: str, among: Sequence[str] = METHODS) -> pd.DataFrame:
    """At how many points of the grid each method is cheapest. Methods that tie all score."""

    def wins(wide: pd.DataFrame) -> pd.DataFrame:
        rivals = wide[list(among)]
        return rivals.eq(rivals.min(axis=1), axis=0).groupby(by).sum()

    return by_convention(table, wins)


def dearest(table: pd.DataFrame, by: str) -> pd.DataFrame:
    """At how many points of the grid each method is dearest. Methods that tie all score."""
    return by_convention(table, lambda wide: wide.eq(wide.max(axis=1), axis=0).groupby(by).sum())


def advantage(table: pd.DataFrame, by: str | list[str]) -> pd.DataFrame:
    """The cheapest baseline's count divided by ENLU's: least, median and most over the grid."""

    def factors(wide: pd.DataFrame) -> pd.DataFrame:
        factor = wide[BASELINES].min(axis=1) / wide["enlu"]
        return factor.groupby(by).agg(["min", "median", "max"])

    return by_convention(table, factors)


def relative(
    table: pd.DataFrame, by: str | list[str], to: str = "fnds", methods: Sequence[str] = BASELINES
) -> pd.DataFrame:
    """Each method's count divided by that of another, as the median over the grid."""
    others = [method for method in methods if method != to]
    return by_convention(
        table, lambda wide: wide[others].div(wide[to], axis=0).groupby(by).median()
    )


def counts(table: pd.DataFrame, by: str | list[str], methods: Sequence[str]) -> pd.DataFrame:
    """The counts themselves, as the median over the grid."""
    return by_convention(table, lambda wide: wide[list(methods)].groupby(by).median())


def spread(table: pd.DataFrame, by: str, method: str = "enlu") -> pd.Series:
    """How much a method varies from run to run: upper over lower quartile, median over the grid."""
    runs = table[table["method"] == method].groupby(["n", "m"])["comparisons"]
    return (runs.quantile(0.75) / runs.quantile(0.25)).groupby(by).median()


def convergence(table: pd.DataFrame) -> pd.DataFrame:
    """Median IGD at the start and the end, median radius, and how many runs lower their IGD."""
    runs = table[table["method"] == "enlu"].assign(improved=lambda t: t["igd"] < t["igd_start"])
    return runs.groupby(["m", "problem"]).agg(
        igd_start=("igd_start", "median"),
        igd=("igd", "median"),
        radius=("radius", "median"),
        improved=("improved", "sum"),
    )
