"""The pictures of a run's result: its front with the pick, and the curve of its hypervolume."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from deap_enlu._arrays import Array
from deap_enlu.plot.colours import colours_by
from deap_enlu.plot.space import COLOURS, Log, ObjectiveSpace, new_axes
from deap_enlu.results.findings import Findings

_PICK, _DOMINATED = "#e8590c", "0.8"
_MOST_LINES = 2000
_MOST_DOTS = 20_000


def overview(
    findings: Findings, weights: Sequence[float] | None, log: Log, color: str | None
) -> Figure:
    findings.require_front()
    count = len(findings.counted)
    width = (5.5 if count < 4 else max(6.0, 0.95 * min(count, 12))) + (color is not None)
    figure = pyplot.figure(figsize=(width + 3.8, 4.4), layout="constrained")
    grid = figure.add_gridspec(1, 2, width_ratios=[width, 3.8], wspace=0.14 if count == 3 else 0.05)
    try:
        space = draw_front(new_axes(figure, count, grid[0]), findings, weights, None, log, color)
    except ValueError:
        pyplot.close(figure)  # or a notebook would show it empty
        raise
    _draw_hypervolume(figure.add_subplot(grid[1]), findings)
    space.lay_out()
    return figure


def draw_front(
    ax: Axes,
    findings: Findings,
    weights: Sequence[float] | None,
    labels: Sequence[str] | None,
    log: Log,
    color: str | None = None,
) -> ObjectiveSpace:
    values, ordinary, on_front = (
        findings.costs * findings.signs,
        findings.ordinary,
        findings.on_front,
    )
    front, others = values[on_front & ordinary], values[~on_front & ordinary]
    if labels is None:
        labels = [name.replace("$", r"\$") for name in findings.names]  # or it starts a formula
    # A front of one point gives no scale, so the other evaluations do.
    reach = front if len(np.unique(front[:100], axis=0)) > 1 else values[ordinary]
    space = ObjectiveSpace(ax, reach, findings.weights, labels, log)
    dots = space.scattered or len(findings.counted) == 1
    if dots and len(others := others[space.near(others)]):
        style = {
            "size": 9,
            "label": "_" * bool(space.earlier) + "dominated",
            "zorder": 0.9,
            "rasterized": len(others) > _MOST_LINES,
        }
        space.draw(others[_thinned(others, _MOST_DOTS)], _DOMINATED, **style)  # type: ignore[arg-type]
    label, shown = f"front ({len(front):,})", _thinned(front, _MOST_DOTS if dots else _MOST_LINES)
    colours = space.colour
    if color is not None:
        rows = findings.feasible_rows(np.flatnonzero(on_front & ordinary)[shown])
        colours = colours_by(color, findings, rows, ax)
    if dots:
        space.draw(front[shown], colours, size=18 if len(front) < 500 else 6, label=label)
    else:
        alpha = float(np.clip(30 / max(len(front), 1), 0.04, 0.7))
        space.draw(front[shown], colours, label=label, alpha=alpha)
    if ordinary[pick := findings.pick(weights)]:
        star = space.colour if space.earlier else _PICK
        label = f"pick (trial {findings.feasible_row(pick)['trial']})"
        space.draw(values[[pick]], star, size=220, marker="*", label=label, alpha=1)
    legend = ax.legend(
        loc="lower left", bbox_to_anchor=(0, 1.05 if not ordinary.all() else 1), ncols=3,
        frameon=False, fontsize="small", borderaxespad=0, handletextpad=0.4, columnspacing=1,
    )  # fmt: skip
    for handle in filter(None, legend.legend_handles):
        handle.set_alpha(1)
    space.note_left_out(int((~ordinary).sum()), "infinite or penalised")
    return space


def _draw_hypervolume(ax: Axes, findings: Findings) -> None:
    counts, volumes = findings.hypervolumes
    ax.plot(counts, volumes, color=COLOURS[0], marker="o" if len(counts) == 1 else "")
    ax.set(xlabel="evaluations", ylabel="hypervolume", xlim=(0, None if counts.any() else 1))
    ax.set_ylim(0, 1.05 * volumes.max(initial=0) or 1)
    ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))


def _thinned(values: Array, most: int) -> Any:
    """Choose about `most` rows, among them those that reach furthest along each axis."""
    if len(values) <= most:
        return np.arange(len(values))
    spread = np.linspace(0, len(values) - 1, most - 2 * min(values.shape[1], most // 4), dtype=int)
    return np.unique([*spread, *values.argmin(axis=0), *values.argmax(axis=0)])
