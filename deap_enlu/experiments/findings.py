"""The numbers by which the paper's claims are judged, under both counting conventions.

Every summary takes a table from `tables.load`. Most compare the medians over the runs.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from deap_enlu import ComparisonCounter
from deap_enlu.experiments import evolution, synthetic
from deap_enlu.experiments.tables import CONVENTIONS, averages, lead, medians, rivals


def show(table: pd.DataFrame | pd.Series, digits: int = 2, caption: str = "") -> None:
    """Print a table whole, as plain text, which nbval compares."""
    if caption:
        print(f"{caption}:")
    text = table.to_string(float_format=lambda value: f"{value:,.{digits}f}", na_rep="")
    print(text, end="\n\n")


def by_convention(
    table: pd.DataFrame,
    summary: Callable[[pd.DataFrame], pd.DataFrame | pd.Series],
    statistic: str = "median",
) -> pd.DataFrame:
    """A summary of the runs' medians, or of their means, for the two conventions side by side."""
    parts = {
        label: summary(averages(table, column, statistic)) for column, label in CONVENTIONS.items()
    }
    return pd.concat(parts, axis=1)


def cheapest(
    table: pd.DataFrame, by: str, among: Sequence[str] = (), statistic: str = "median"
) -> pd.DataFrame:
    """At how many points of the grid each method is cheapest. Methods that tie all score."""

    def wins(wide: pd.DataFrame) -> pd.DataFrame:
        entered = wide[list(among)] if among else wide
        return entered.eq(entered.min(axis=1), axis=0).groupby(by).sum()

    return by_convention(table, wins, statistic)


def dearest(table: pd.DataFrame, by: str) -> pd.DataFrame:
    """At how many points of the grid each method costs most. Methods that tie all score."""
    return by_convention(table, lambda wide: wide.eq(wide.max(axis=1), axis=0).groupby(by).sum())


def advantage(table: pd.DataFrame, by: str | list[str], statistic: str = "median") -> pd.DataFrame:
    """ENLU's `lead`: least, median and most over the grid. `statistic` is taken over the runs."""
    return by_convention(
        table, lambda wide: lead(wide).groupby(by).agg(["min", "median", "max"]), statistic
    )


def leads(table: pd.DataFrame, by: str | list[str]) -> pd.DataFrame:
    """`advantage` from the runs' medians, and below it from their means, which count cascades."""
    parts = {f"by {each}s": advantage(table, by, each) for each in ("median", "mean")}
    return pd.concat(parts)


def relative(
    table: pd.DataFrame, by: str | list[str], to: str = "fnds", methods: Sequence[str] = ()
) -> pd.DataFrame:
    """Each method's count divided by that of another, as the median over the grid."""

    def ratios(wide: pd.DataFrame) -> pd.DataFrame:
        others = [method for method in methods or rivals(wide) if method != to]
        return wide[others].div(wide[to], axis=0).groupby(by).median()

    return by_convention(table, ratios)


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


def lost_runs(table: pd.DataFrame, by: str) -> pd.DataFrame:
    """The percentage of single runs, not medians, in which some baseline is cheaper than ENLU."""
    axes = [name for name in ("problem", "n", "m", "levels", "run") if name in table]
    lost = {}
    for column, label in CONVENTIONS.items():
        wide = table.pivot(index=axes, columns="method", values=column)
        lost[label] = 100 * (wide[rivals(wide)].min(axis=1) < wide["enlu"]).groupby(by).mean()
    return pd.DataFrame(lost)


def lost_points(table: pd.DataFrame, by: str, statistic: str) -> dict[str, dict[int, int]]:
    """For each convention, at how many points ENLU loses, for the values of `by` that have any."""
    lost = by_convention(table, lambda wide: (lead(wide) < 1).groupby(by).sum(), statistic)
    return {label: points[points > 0].to_dict() for label, points in lost.items()}


def trend(table: pd.DataFrame, by: str, along: str) -> pd.DataFrame:
    """Each method's count at the last value of the axis `along`, divided by that at the first."""

    def ratio(wide: pd.DataFrame) -> pd.DataFrame:
        curves = wide.sort_index(level=along).groupby(by)
        return curves.last() / curves.first()

    return by_convention(table, ratio)


def lowest_at(table: pd.DataFrame, by: str, along: str) -> pd.DataFrame:
    """The value of the axis `along` at which each method's count is lowest."""
    return by_convention(
        table, lambda wide: wide.reset_index().set_index(along).groupby(by)[list(wide)].idxmin()
    )


def corner_lead(table: pd.DataFrame, by: str) -> pd.DataFrame:
    """The cheapest other baseline's count divided by corner sort's, as the median over the grid.

    The last column mixes the conventions: only corner sort is allowed to stop its tests early.
    """
    early, full = medians(table), medians(table, "full")
    others = [method for method in rivals(early) if method != "cs"]
    readings = {"early stop": (early, early), "m × pairs": (full, full), "mixed": (full, early)}
    lead = {name: a[others].min(axis=1) / b["cs"] for name, (a, b) in readings.items()}
    return pd.DataFrame(lead).groupby(by).median()


def fronts_along_runs(table: pd.DataFrame) -> pd.DataFrame:
    """From ``level_counts``: the largest median number of fronts among the four problems."""
    runs = table[table["source"] != "cloud"]
    middle = runs.groupby(["source", "m", "problem", "generation"])["levels"].median()
    stages = {f"generation {g}": middle.xs(g, level="generation") for g in (0, 10, 100)}
    stages["last"] = middle.groupby(["source", "m", "problem"]).last()
    return pd.DataFrame(stages).groupby(["source", "m"]).max()


def sampling_error(problem: str, m: int, run: int, **size: int) -> pd.DataFrame:
    """The sampled steady-state counts of a run, beside those from every one of its steps.

    ``n`` and ``generations`` are Table I's unless they are given.
    """
    cell: dict[str, Any] = {"problem": problem, "m": m, "run": run}
    cell |= evolution.size(problem, m) | size
    sampled, exact = (evolution.steady(**cell, exact=flag)["counts"] for flag in (False, True))
    table = pd.DataFrame({"sampled": sampled, "exact": exact}).map(lambda count: count[0])
    return table.assign(**{"error in %": 100 * (table["sampled"] / table["exact"] - 1)})


def update_parts(n: int, m: int, levels: Sequence[int], runs: int = 21) -> pd.DataFrame:
    """ENLU's comparisons on interleaved fronts, with the insertion and the removal apart."""
    rows = [
        {"levels": count, "run": run} | synthetic.update_parts(n, m, run, count)
        for count in levels
        for run in range(runs)
    ]
    return pd.DataFrame(rows)


def dominated_share(n: int, objectives: Sequence[int], levels: Sequence[int]) -> pd.DataFrame:
    """The mean percentage of the second interleaved front that a member of the first dominates."""
    shares = {m: {k: 100 * synthetic.dominated_share(n, m, k) for k in levels} for m in objectives}
    return pd.DataFrame(shares).rename_axis(index="fronts", columns="m")


def counted(counters: Mapping[str, ComparisonCounter], m: int) -> pd.DataFrame:
    """What each method's counter holds, under both conventions."""
    rows = {method: (each.comparisons, m * each.pairs) for method, each in counters.items()}
    return pd.DataFrame(rows, index=list(CONVENTIONS.values()))


def rise_with_objectives(table: pd.DataFrame) -> pd.DataFrame:
    """From ``sort_share``: sorting time at the most objectives over the fewest, run by run."""
    curve = table[table["varied"] == "m"]
    wide = curve.pivot(index=["method", "run"], columns="m", values="sort_seconds")
    rises = (wide[curve["m"].max()] / wide[curve["m"].min()]).groupby("method", sort=False)
    return rises.quantile([0.25, 0.5, 0.75]).unstack().rename_axis(columns="quantile")


def rank_changes(n: int, objectives: Sequence[int], trials: int) -> pd.DataFrame:
    """How many members of a cloud a newcomer moves to another front, computed afresh."""
    moved = pd.DataFrame({m: synthetic.rank_changes(n, m, trials) for m in objectives})
    return moved.agg(["median", "mean", "max"]).T.rename_axis("m")
