"""The paper's figures, drawn from the data files. Needs matplotlib and pandas.

A line or a marker is the median of the runs, and a band or a bar spans their quartiles. A figure
of counts has a row of panels for each counting convention.
"""

from collections.abc import Sequence
from itertools import product
from string import ascii_lowercase
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from deap_enlu.experiments.drawing import STYLES, finish, new_figure, style_of
from deap_enlu.experiments.tables import CONVENTIONS, averages, lead

LABELS = {
    "n": "population size N",
    "m": "objectives m",
    "levels": "fronts",
    "generation": "generation",
    "comparisons": "comparisons, early stop",
    "full": "comparisons, m × pairs",
    "share": "sorting's share of a step",
    "seconds": "wall time of an update (s)",
}
SYMBOLS = {"n": "N", "m": "m", "levels": "l"}

# The third panel of the paper's Figure 11 has 20 fronts in its text and 30 in its caption.
FIGURE_11 = {
    1: "(a)",
    10: "(b)",
    20: "(c), as in the text:",
    30: "(c), as in the caption:",
    50: "(d)",
}
_SIDES = ("m", "(a) N = 100"), ("n", "(b) m = 5")  # of Figure 1


def curves(
    table: pd.DataFrame, x: str, panel: str, title: str, ratios: Sequence[int] = ()
) -> Figure:
    """Figures 8 to 11: a line per method against x, with a panel for each value of another axis.

    With ``ratios``, only the panels of those values are drawn, with each baseline divided by FNDS.
    """
    figure, panels = _count_panels(table, panel, title, ratios)
    for ax, rows, y in panels:
        _method_lines(ax, rows, x, y)
    return finish(figure)


def leads(table: pd.DataFrame, x: str, panel: str, title: str) -> Figure:
    """ENLU's lead against x, from the medians and from the means of the runs. See `curves`."""
    figure, panels = _count_panels(table, panel, title)
    for ax, rows, y in panels:
        for statistic, colour in ("median", STYLES["enlu"]["color"]), ("mean", "indigo"):
            factors = lead(averages(rows, y, statistic))
            places = factors.index.get_level_values(x)
            ax.plot(places, factors, color=colour, linewidth=1.2, label=f"by {statistic}s")
        ax.axhline(1, color="black", linewidth=0.8)
        ax.set(xlabel=LABELS[x], ylabel=ax.get_ylabel().replace("comparisons", "lead"))
    return finish(figure)


def problems(table: pd.DataFrame, title: str, ratios: Sequence[int] = ()) -> Figure:
    """Figures 12 and 13: the methods on each problem, with a panel for each m. See `curves`."""
    figure, panels = _count_panels(table, "m", title, ratios)
    for ax, rows, y in panels:
        _method_ranges(ax, rows, y)
    return finish(figure)


def problem_ratios(table: pd.DataFrame, title: str) -> Figure:
    """As `problems`, with each baseline divided by ENLU in the same run. Below 1, ENLU loses."""
    figure, panels = _count_panels(_divided_by("enlu", table), "m", title)
    for ax, rows, y in panels:
        ax.axhline(1, color=STYLES["enlu"]["color"], linewidth=1.2, label="ENLU")
        _method_ranges(ax, rows, y)
        ax.set_ylabel(ax.get_ylabel().replace("comparisons", "count ÷ ENLU's"))
    for ax in figure.axes:  # last, since the panels share this axis
        ax.set_yticks([0.7, 1, 1.5, 2, 3, 4])
        ax.yaxis.set_major_formatter("{x:g}×")
        ax.minorticks_off()
    return finish(figure)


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
    return finish(figure)


def run_times(table: pd.DataFrame, title: str, generations: int = 1000) -> Figure:
    """Figure 1: the CPU time of a whole run and of its sorting, scaled up from the timed steps."""
    figure, axes = _panels(4, title)
    steps = generations * table["n"]
    table = table.assign(whole=steps * table["step_seconds"], sorting=steps * table["sort_seconds"])
    for ax, (method, (x, name)) in zip(axes, product(("deap", "fnds"), _SIDES), strict=True):
        rows = table[(table["method"] == method) & (table["varied"] == x)]
        _line(ax, rows, x, "whole", {"label": "the whole run", "color": "indigo", "marker": "."})
        _line(ax, rows, x, "sorting", {"label": "its sorting", "color": "teal", "marker": "x"})
        ax.set(title=f"{name}, {style_of(method)['label']}", ylim=(0, None))
        ax.set_ylabel(f"CPU seconds of {generations:,} generations")
        _whole_ticks(ax)
    return finish(figure)


def sort_shares(table: pd.DataFrame, title: str) -> Figure:
    """The share of a step that each method's sorting takes, on Figure 1's two axes."""
    figure, axes = _panels(2, title)
    for ax, (x, name) in zip(axes, _SIDES, strict=True):
        _method_lines(ax, table[table["varied"] == x], x, "share")
        ax.set(title=name, ylabel=LABELS["share"])
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    return finish(figure)


def wall_times(table: pd.DataFrame, title: str) -> Figure:
    """The time of one update against N, with a panel for each shape of data and each m."""
    groups = table.groupby(["shape", "m"])
    figure, axes = _panels(len(groups), title)
    for ax, ((shape, m), rows) in zip(axes, groups, strict=True):
        _method_lines(ax, rows, "n", "seconds")
        ax.set(title=f"{shape}, m = {m}", ylabel=LABELS["seconds"], xscale="log", yscale="log")
    return finish(figure)


def update_parts(table: pd.DataFrame, title: str) -> Figure:
    """From `findings.update_parts`: what the insertion and the removal cost, against the fronts."""
    figure, (ax,) = _panels(1, title)
    for part, colour, marker in ("insertion", "indigo", "o"), ("removal", "teal", "x"):
        _line(ax, table, "levels", part, {"label": part, "color": colour, "marker": marker})
    ax.set(yscale="log", ylabel=LABELS["comparisons"])
    _whole_ticks(ax)
    return finish(figure)


def cloud_levels(table: pd.DataFrame, title: str) -> Figure:
    """The number of fronts of a cloud against m."""
    figure, (ax,) = _panels(1, title)
    _shaded_lines(ax, table[table["source"] == "cloud"], "m", "n")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(yscale="log")
    return finish(figure)


def run_levels(table: pd.DataFrame, source: str, title: str) -> Figure:
    """The number of fronts against generation, with a panel for each problem."""
    groups = table[table["source"] == source].groupby("problem")
    figure, axes = _panels(len(groups), title)
    for ax, (problem, rows) in zip(axes, groups, strict=True):
        _shaded_lines(ax, rows, "generation", "m")
        ax.set_xscale("symlog", linthresh=1, linscale=0.3)
        ax.set(title=problem, xlim=(0, None), ylim=(0, None))
        ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    return finish(figure)


def update_costs(cases: dict[str, dict[int, int]], title: str) -> Figure:
    """The counted best and worst cases against N, beside one sort by FNDS."""
    figure, (ax,) = _panels(1, title)
    for (case, tests), marks in zip(cases.items(), ("o-", "x--") * 2, strict=True):
        colour = "indigo" if case.startswith("best") else STYLES["enlu"]["color"]
        ax.plot(list(tests), list(tests.values()), marks, color=colour, label=case)
    ax.plot(list(tests), [n * (n + 1) // 2 for n in tests], **STYLES["fnds"])
    ax.set_yscale("symlog", linthresh=1)
    ax.set(xscale="log", xlabel=LABELS["n"], ylabel="dominance tests", ylim=(-0.3, None))
    return finish(figure)


def _panels(count: int, title: str) -> tuple[Figure, Sequence[Axes]]:
    columns = count if count < 3 else (count + 1) // 2
    rows = -(-count // columns)
    figure = new_figure(title, (8 if count == 1 else 10, 3 * rows + 1), dpi=90)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def _count_panels(
    table: pd.DataFrame, panel: str, title: str, ratios: Sequence[int] = ()
) -> tuple[Figure, list[tuple[Axes, pd.DataFrame, str]]]:
    """A row of panels per convention. Each comes with the rows and the column to show."""
    values = sorted(table[panel].unique())
    letters = {value: f"({letter})" for value, letter in zip(values, ascii_lowercase, strict=False)}
    if panel == "levels" and values == list(FIGURE_11):
        letters = FIGURE_11
    if ratios:
        table, values = _divided_by("fnds", table), list(ratios)

    figure = new_figure(title, (max(7, min(13, 4.5 * len(values))), 6.5))
    grid = figure.subplots(2, len(values), squeeze=False, sharey=not ratios)
    panels = []
    for axes, y in zip(grid, CONVENTIONS, strict=True):
        axes[0].set_ylabel(f"over FNDS, {CONVENTIONS[y]}" if ratios else LABELS[y])
        for ax, value in zip(axes, values, strict=True):
            ax.set_title(f"{letters[value]} {SYMBOLS[panel]} = {value}", fontsize="medium")
            ax.set_yscale("linear" if ratios else "log")
            panels.append((ax, table[table[panel] == value], y))
    return figure, panels


def _divided_by(method: str, table: pd.DataFrame) -> pd.DataFrame:
    """The baselines' counts, each divided by that of one method in the same run."""
    run = [name for name in ("problem", "n", "m", "levels", "run") if name in table]
    baselines = table[table["method"] != "enlu"]
    divisor = baselines[run].merge(table[table["method"] == method], on=run, how="left")
    return baselines.assign(**{y: baselines[y] / divisor[y].to_numpy() for y in CONVENTIONS})


def _quartiles(rows: pd.DataFrame, x: str, y: str) -> pd.DataFrame:
    return rows.groupby(x)[y].quantile([0.25, 0.5, 0.75]).unstack()


def _line(
    ax: Axes, rows: pd.DataFrame, x: str, y: str, style: dict[str, Any], turn: int = 0
) -> None:
    """On a long axis the lines take turns at the markers, so that equal lines can all be seen."""
    q = _quartiles(rows, x, y)
    markers = (turn, 6) if len(q) > 15 else None
    ax.plot(q.index, q[0.5], linewidth=1.2, markersize=4, markevery=markers, **style)
    ax.fill_between(q.index, q[0.25], q[0.75], color=style["color"], alpha=0.2, linewidth=0)
    ax.set_xlabel(LABELS[x])


def _method_lines(ax: Axes, rows: pd.DataFrame, x: str, y: str) -> None:
    for turn, (method, runs) in enumerate(rows.groupby("method", sort=False)):
        _line(ax, runs, x, y, style_of(method), turn)
    _whole_ticks(ax)


def _method_ranges(ax: Axes, rows: pd.DataFrame, y: str) -> None:
    groups = rows.groupby("method", sort=False)
    for place, (method, runs) in enumerate(groups):
        _point_ranges(
            ax,
            runs,
            y,
            min(0.13, 0.8 / len(groups)) * (place - (len(groups) - 1) / 2),
            style_of(method),
        )
    ax.tick_params("x", labelsize="small")


def _whole_ticks(ax: Axes) -> None:
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))


def _shaded_lines(ax: Axes, rows: pd.DataFrame, x: str, series: str) -> None:
    groups = rows.groupby(series)
    colours = plt.get_cmap("viridis")(np.linspace(0, 0.85, len(groups)))
    for colour, (value, runs) in zip(colours, groups, strict=True):
        style = {"label": f"{SYMBOLS[series]} = {value}", "color": colour, "marker": "."}
        _line(ax, runs, x, "levels", style)
    ax.set_ylabel(LABELS["levels"])


def _point_ranges(
    ax: Axes, runs: pd.DataFrame, y: str, shift: float, style: dict[str, Any]
) -> None:
    q = _quartiles(runs, "problem", y)
    places = np.arange(len(q))
    reach = [q[0.5] - q[0.25], q[0.75] - q[0.5]]
    ax.errorbar(places + shift, q[0.5], reach, linestyle="none", markersize=5, capsize=2, **style)
    ax.set_xticks(places, q.index)
