"""The paper's figures, drawn from the data files. Needs matplotlib and pandas.

A line or a marker is the median of the runs, and a band or a bar spans their quartiles.
"""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

# Colours of Okabe and Ito, which readers with a colour deficiency can tell apart.
STYLES: dict[str, dict[str, Any]] = {
    "enlu": {"label": "ENLU", "color": "#D55E00", "marker": "o"},
    "fnds": {"label": "FNDS", "color": "#000000", "marker": "s"},
    "ds": {"label": "DS", "color": "#E69F00", "marker": "D"},
    "cs": {"label": "CS", "color": "#009E73", "marker": "P"},
    "ens-ss": {"label": "ENS-SS", "color": "#0072B2", "marker": "^"},
    "ens-bs": {"label": "ENS-BS", "color": "#56B4E9", "marker": "v"},
    "deap": {"label": "DEAP's sort", "color": "#777777", "marker": "X"},
    "engine": {"label": "ENLU engine, with crowding", "color": "#CC79A7", "marker": "*"},
}
LABELS = {
    "n": "population size N",
    "m": "objectives m",
    "levels": "fronts",
    "generation": "generation",
    "comparisons": "objective comparisons",
    "full": "m × dominance tests",
    "share": "sorting's share of a step",
    "sort_seconds": "seconds of sorting per step",
}
SYMBOLS = {"n": "N", "m": "m", "levels": "l"}


def curves(table: pd.DataFrame, x: str, panel: str, title: str, y: str = "comparisons") -> Figure:
    """Figures 8 to 11: a line per method against x, with a panel for each value of another axis."""
    groups = table.groupby(panel)
    figure, axes = _panels(len(groups), title)
    for letter, ax, (value, rows) in zip("abcdef", axes, groups, strict=False):
        _method_lines(ax, rows, x, y)
        ax.set(title=f"({letter}) {SYMBOLS[panel]} = {value}", yscale="log")
    return _with_legend(figure)


def problems(table: pd.DataFrame, title: str, y: str = "comparisons") -> Figure:
    """Figures 12 and 13: the six methods on each problem, with a panel for each m."""
    groups = table.groupby("m")
    figure, axes = _panels(len(groups), title)
    for letter, ax, (m, rows) in zip("abcdef", axes, groups, strict=False):
        for shift, (method, runs) in enumerate(rows.groupby("method", sort=False)):
            _point_ranges(ax, runs, y, 0.13 * (shift - 2.5), STYLES[method])
        ax.set(title=f"({letter}) m = {m}", yscale="log", ylabel=LABELS[y])
    return _with_legend(figure)


def convergence(table: pd.DataFrame, title: str) -> Figure:
    """IGD of the first and of the last population."""
    groups = table[table["method"] == "enlu"].groupby("m")
    figure, axes = _panels(len(groups), title)
    for ax, (m, runs) in zip(axes, groups, strict=True):
        _point_ranges(
            ax, runs, "igd_start", -0.1, {"label": "start", "color": "0.6", "marker": "<"}
        )
        _point_ranges(ax, runs, "igd", 0.1, {"label": "end", "color": "indigo", "marker": ">"})
        ax.set(title=f"m = {m}", yscale="log", ylabel="IGD", ylim=(1e-2, 2e3))
    return _with_legend(figure)


def sampling_error(percent: pd.Series, title: str) -> Figure:
    """How far each method's sampled count is from the exact one."""
    figure, (ax,) = _panels(1, title)
    for method, error in percent.items():
        style = STYLES[method]
        ax.bar_label(ax.bar(style["label"], error, color=style["color"]), fmt="%.2f%%")
    ax.set(ylabel="sampled over exact, minus 1 (%)", ymargin=0.15)
    plt.close(figure)
    return figure


def sort_shares(table: pd.DataFrame, title: str) -> Figure:
    """Figure 1: the time that sorting takes, and its share of the step."""
    figure, axes = _panels(4, title)
    sides = [("m", "(a) N = 100", table["n"] == 100), ("n", "(b) m = 5", table["m"] == 5)]
    for column, (x, name, chosen) in enumerate(sides):
        _method_lines(axes[column], table[chosen], x, "sort_seconds")
        axes[column].set(title=name, yscale="log")
        _method_lines(axes[column + 2], table[chosen], x, "share")
        axes[column + 2].yaxis.set_major_formatter(PercentFormatter(1))
    return _with_legend(figure)


def cloud_levels(table: pd.DataFrame, title: str) -> Figure:
    """The number of fronts of a cloud against m."""
    figure, (ax,) = _panels(1, title)
    _shaded_lines(ax, table[table["source"] == "cloud"], "m", "n")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(yscale="log")
    return _with_legend(figure)


def run_levels(table: pd.DataFrame, source: str, title: str) -> Figure:
    """The number of fronts against generation, with a panel for each problem."""
    groups = table[table["source"] == source].groupby("problem")
    figure, axes = _panels(len(groups), title)
    for ax, (problem, rows) in zip(axes, groups, strict=True):
        _shaded_lines(ax, rows, "generation", "m")
        ax.set_xscale("symlog", linthresh=1, linscale=0.3)
        ax.set(title=problem, xlim=(0, None), ylim=(0, None))
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    return _with_legend(figure)


def update_costs(cases: dict[str, dict[int, int]], title: str) -> Figure:
    """The counted best and worst cases against N, beside one sort by FNDS."""
    figure, (ax,) = _panels(1, title)
    for (case, tests), marks in zip(cases.items(), ("o-", "x--") * 2, strict=True):
        colour = "indigo" if case.startswith("best") else STYLES["enlu"]["color"]
        ax.plot(list(tests), list(tests.values()), marks, color=colour, label=case)
    ax.plot(list(tests), [n * (n + 1) // 2 for n in tests], **STYLES["fnds"])
    ax.set_yscale("symlog", linthresh=1)
    ax.set(xscale="log", xlabel=LABELS["n"], ylabel="dominance tests", ylim=(-0.3, None))
    return _with_legend(figure)


def _panels(count: int, title: str) -> tuple[Figure, Sequence[Axes]]:
    columns = count if count < 3 else (count + 1) // 2
    rows = -(-count // columns)
    size = (8 if count == 1 else 10, 3 * rows + 1)
    figure = plt.figure(figsize=size, dpi=90, layout="constrained")
    figure.suptitle(title)
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(count)]
    for ax in axes:
        ax.grid(alpha=0.25)
    return figure, axes


def _with_legend(figure: Figure) -> Figure:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), frameon=False)
    plt.close(figure)  # a notebook then shows it once, as the value of its cell
    return figure


def _quartiles(rows: pd.DataFrame, x: str, y: str) -> pd.DataFrame:
    return rows.groupby(x)[y].quantile([0.25, 0.5, 0.75]).unstack()


def _line(ax: Axes, rows: pd.DataFrame, x: str, y: str, style: dict[str, Any]) -> None:
    q = _quartiles(rows, x, y)
    ax.plot(q.index, q[0.5], linewidth=1.2, markersize=4, markevery=max(1, len(q) // 12), **style)
    ax.fill_between(q.index, q[0.25], q[0.75], color=style["color"], alpha=0.2, linewidth=0)
    ax.set(xlabel=LABELS[x], ylabel=LABELS[y])


def _method_lines(ax: Axes, rows: pd.DataFrame, x: str, y: str) -> None:
    for method, runs in rows.groupby("method", sort=False):
        _line(ax, runs, x, y, STYLES[method])
    ax.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))


def _shaded_lines(ax: Axes, rows: pd.DataFrame, x: str, series: str) -> None:
    groups = rows.groupby(series)
    colours = plt.get_cmap("viridis")(np.linspace(0, 0.85, len(groups)))
    for colour, (value, runs) in zip(colours, groups, strict=True):
        style = {"label": f"{SYMBOLS[series]} = {value}", "color": colour, "marker": "."}
        _line(ax, runs, x, "levels", style)


def _point_ranges(
    ax: Axes, runs: pd.DataFrame, y: str, shift: float, style: dict[str, Any]
) -> None:
    q = _quartiles(runs, "problem", y)
    places = np.arange(len(q))
    reach = [q[0.5] - q[0.25], q[0.75] - q[0.5]]
    ax.errorbar(places + shift, q[0.5], reach, linestyle="none", markersize=5, capsize=2, **style)
    ax.set_xticks(places, q.index)
