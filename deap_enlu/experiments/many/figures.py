"""The study's figures. Needs matplotlib and pandas."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from deap_enlu.experiments.drawing import STYLES, finish, new_figure


def fronts(rows: Mapping[str, Mapping[str, ArrayLike]], title: str) -> Figure:
    """A panel for each method's population, with a column for each case.

    Three objectives are drawn in space. With more, a member is a line across its objectives.
    Values are rounded to three decimals, so that the checksum ignores the last bits of a live run.
    """
    methods = list(next(iter(rows.values())))
    figure = new_figure(title, (min(5 * len(rows), 12), 3.1 * len(methods)))
    for column, (case, populations) in enumerate(rows.items()):
        arrays = [np.asarray(populations[method]).round(3) for method in methods]
        m, tops = arrays[0].shape[1], 1.03 * np.vstack(arrays).max(axis=0)
        for row, (method, points) in enumerate(zip(methods, arrays, strict=True)):
            place, style = (len(methods), len(rows), row * len(rows) + column + 1), STYLES[method]
            ax: Any = figure.add_subplot(*place, projection="3d" if m == 3 else None)
            ax.set_title(f"{case}: {style['label']}", fontsize="medium")
            if m == 3:
                ax.plot(*points.T, "o", markersize=3, color=style["color"])
                ax.set(xlim=(0, tops[0]), ylim=(0, tops[1]), zlim=(0, tops[2]))
                ax.view_init(25, 30)
                ax.locator_params(nbins=3)
            else:
                ax.plot(range(1, m + 1), points.T, color=style["color"], alpha=0.3, linewidth=0.6)
                ax.set(xlabel="objective", xticks=range(1, m + 1), ylim=(0, tops.max()))
    return finish(figure, grid_and_legend=False)


def by_objectives(table: pd.DataFrame, title: str) -> Figure:
    """IGD and hypervolume against the number of objectives: medians, and bands of all runs."""
    figure = new_figure(title, (10, 4))
    for ax, column in zip(figure.subplots(1, 2), ("igd", "hypervolume"), strict=True):
        for method, runs in table.groupby("method", sort=False):
            q, style = runs.groupby("m")[column].quantile([0, 0.5, 1]).unstack(), STYLES[method]
            ax.plot(q.index, q[0.5], linewidth=1.2, markersize=5, **style)
            ax.fill_between(q.index, q[0], q[1], color=style["color"], alpha=0.2, linewidth=0)
        ax.set(xlabel="objectives m", xticks=q.index, yscale="log" if column == "igd" else "linear")
        ax.set_ylabel(
            "IGD, lower is better" if column == "igd" else "hypervolume, higher is better"
        )
    return finish(figure)


def ratios(table: pd.DataFrame, title: str) -> Figure:
    """A marker for each case and variant of `findings.igd_ratios`."""
    figure = new_figure(title, (10, 4.2))
    ax = figure.subplots()
    for shift, variant in zip(np.linspace(-0.3, 0.3, table.shape[1]), table, strict=True):
        method, _, mixed = variant.partition(", ")
        hollow = {"markerfacecolor": "none", "label": "the same in mixed units"} if mixed else {}
        style: dict[str, Any] = STYLES[method] | hollow
        ax.plot(np.arange(len(table)) + shift, table[variant], linestyle="none", **style)
    ax.axhline(1, color="black", linewidth=0.8)
    ax.set_yscale("log", base=2)
    ax.yaxis.set_major_formatter("{x:g}×")
    ax.set_xticks(range(len(table)), [f"{m}\n{name * (m == 8)}" for name, m in table.index])
    ax.set(xlabel="objectives m", ylabel="IGD ÷ the reference's")
    return finish(figure)


def removals(table: pd.DataFrame, title: str) -> Figure:
    """Each method's comparisons for a removal from an inner front, with a panel per problem."""
    figure, problems = new_figure(title, (11, 3.8)), table.groupby("problem", sort=False)
    axes = figure.subplots(1, len(problems), sharey=True, squeeze=False)[0]
    for ax, (problem, rows) in zip(axes, problems, strict=True):
        for method, runs in rows.groupby("method", sort=False):
            counts = runs.groupby("m")["removal"].median()
            ax.plot(counts.index, counts, linewidth=1.2, markersize=4, **STYLES[method])
        ax.set(title=problem, xlabel="objectives m", xticks=counts.index, yscale="log")
    axes[0].set_ylabel("comparisons")
    return finish(figure)
