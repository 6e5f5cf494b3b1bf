"""`ObjectiveSpace`: axes on which points can be drawn, whatever their number of objectives."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from deap_enlu._arrays import Array, Mask
from deap_enlu.plot.layout import (
    in_full,
    log_ticks,
    move_labels_past_ticks,
    separate_labels,
    space_log_ticks,
    unit_for,
    with_unit,
)

Log = bool | Iterable[str | int] | None

COLOURS = "#31688e", "#2f9e44", "#ae3ec9", "#a61e4d", "#0c8599", "#846358"  # of fronts on one axes
_MOST_AXES_LABELLED = 12
_MEMORY = "_deap_enlu"  # the attribute of the axes that has their scales
_SQUEEZED = 0.1  # of an axis; if most points lie within this share, it becomes logarithmic


def new_axes(figure: Any, objectives: int, *position: Any) -> Axes:
    return figure.add_subplot(*position, projection="3d" if objectives == 3 else None)


class ObjectiveSpace:
    """A scatter plot, or parallel coordinates whose axes reach as far as `values` do.

    `weights` and `labels` cover all objectives, and `values` only those whose weight is not 0.
    Axes that have been drawn on before keep their scales, and give the newcomer another `colour`.
    """

    def __init__(
        self, ax: Axes, values: Array, weights: Sequence[float], labels: Sequence[str], log: Log
    ) -> None:
        if len(labels) != len(weights):
            raise ValueError(f"there are {len(labels)} labels for {len(weights)} objectives")
        counted = [i for i, weight in enumerate(weights) if weight]
        self.ax, self.solid = ax, ax.name == "3d"
        self.scattered = self.solid or len(counted) == 2
        if self.solid and len(counted) != 3:
            raise ValueError(f"3D axes need three objectives, not {len(counted)}")
        before = vars(ax).get(_MEMORY) if ax.collections else None
        before = before if before and len(before["log"]) == len(counted) else {}
        self.earlier = before.get("count", 0)
        self.colour = COLOURS[self.earlier % len(COLOURS)]
        self._units = before.get("units", np.array([unit_for(column) for column in values.T]))
        values = values / self._units
        self._log = _squeezed(values) if log is None else _chosen(log, labels)[counted]
        if before and not (log and len(counted) == 2):
            self._log = before["log"]
        for i in np.flatnonzero(self._log & (values <= 0).any(axis=0)):
            raise ValueError(f"{labels[counted[i]]!r} cannot have a log axis: it is not always > 0")
        names = [f"{labels[i]} ↑" if weights[i] > 0 else labels[i] for i in counted]
        names = [with_unit(name, unit) for name, unit in zip(names, self._units, strict=True)]
        if self.solid:
            self.ax.computed_zorder = False  # type: ignore[attr-defined]  # later points lie on top
        self._ends = np.array([values.min(0), values.max(0)]) if len(values) else None
        if self.scattered:
            self._make_scatter_axes(names)
        elif before.get("ends") is None:
            self._make_parallel_axes(names)
        else:
            self._ends = before["ends"]
            heights, (low, high) = self._heights(values), ax.get_ylim()
            ax.set_ylim(
                heights.min(initial=low + 0.08) - 0.08, heights.max(initial=high - 0.08) + 0.08
            )
        scales = {"units": self._units, "log": self._log, "ends": self._ends}
        vars(ax)[_MEMORY] = scales | {"count": self.earlier + 1}

    def draw(
        self, values: Array, colours: Any, *, size: float = 18, marker: str = "o", **style: Any
    ) -> None:
        """Draw a dot or a line for each row. `size` is a dot's area, and sets a line's width."""
        dots: dict[str, Any] = {"color": colours, "s": size, "marker": marker, "linewidths": 0}
        values = values / self._units
        if self.solid:
            style["depthshade"] = False  # it would pass for a change of rank
            self.ax.scatter(*self._logged(values).T, **dots | style)
        elif self.scattered:
            self.ax.scatter(*values.T, **dots | style)
        elif values.shape[1] == 1:
            self.ax.scatter(np.zeros(len(values)), self._heights(values), **dots | style)
        elif len(values):
            positions = np.arange(values.shape[1])
            lines = [np.column_stack((positions, row)) for row in self._heights(values)]
            strokes = {"colors": colours, "linewidths": (size / 22) ** 0.5, "alpha": 0.8}
            self.ax.add_collection(LineCollection(lines, **strokes | style))

    def near(self, values: Array) -> Mask:
        """Mark the rows that would stretch no axis to more than twice its length."""
        heights = self._heights(values / self._units)
        return np.asarray(((heights >= -1) & (heights <= 2)).all(axis=1))

    def note_left_out(self, count: int, why: str) -> None:
        if count:
            self.ax.set_title(f"not drawn: {count:,} {why}", loc="right", fontsize="small")

    def lay_out(self) -> None:
        if self.solid:
            move_labels_past_ticks(self.ax)
        elif not self.scattered:
            separate_labels(self.ax)

    def _make_scatter_axes(self, names: list[str]) -> None:
        for i, (letter, name) in enumerate(zip("xyz", names, strict=False)):
            self.ax.set(**{f"{letter}label": name})
            if self._log[i] and not self.solid:
                self.ax.set(**{f"{letter}scale": "log"})
                space_log_ticks(getattr(self.ax, f"{letter}axis"))
            elif self._log[i] and self._ends is not None:  # 3D axes have no logarithmic scale
                ticks = log_ticks(*self._ends[:, i])
                getattr(self.ax, f"{letter}axis").set_ticks(np.log(ticks), map(in_full, ticks))

    def _make_parallel_axes(self, names: list[str]) -> None:
        ax = self.ax
        if self._ends is not None and len(names) <= _MOST_AXES_LABELLED:
            for x, (low, high) in enumerate(self._ends.T):
                ax.plot([x, x], [0, 1], color="0.3", linewidth=0.8)
                ax.text(x, -0.02, f"{low:.3g}", ha="center", va="top", fontsize="small")
                ax.text(x, 1.02, f"{high:.3g}", ha="center", va="bottom", fontsize="small")
        names = [name + " (log)" * log for name, log in zip(names, self._log.tolist(), strict=True)]
        step = -(-len(names) // _MOST_AXES_LABELLED)
        ax.set_xticks(np.arange(len(names))[::step], names[::step])
        ax.set(xlim=(-0.3, len(names) - 0.7), ylim=(-0.08, 1.08), yticks=[])

    def _logged(self, values: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self._log, np.log(values), values)

    def _heights(self, values: Array) -> Array:
        """Scale each objective from 0 at its least value to 1 at its greatest."""
        heights = np.full_like(values, 0.5)
        if self._ends is not None:
            low, high = self._logged(self._ends) / 2  # so that no difference overflows
            np.divide(self._logged(values) / 2 - low, high - low, out=heights, where=high > low)
        return heights


def _chosen(log: bool | Iterable[str | int], labels: Sequence[str]) -> Mask:
    if isinstance(log, bool):
        return np.full(len(labels), log)
    chosen = np.zeros(len(labels), dtype=bool)
    for each in [log] if isinstance(log, str | int) else log:
        if each in labels:
            chosen[list(labels).index(str(each))] = True
        elif isinstance(each, numbers.Integral) and type(each) is not bool and each < len(labels):
            chosen[int(each)] = True
        else:
            raise ValueError(f"log has {each!r}, which is no name or index in {list(labels)}")
    return chosen


def _squeezed(values: Array) -> Mask:
    """Mark the columns that a linear axis would squeeze, and a logarithmic one would not."""
    if len(values) < 3:
        return np.zeros(values.shape[1], dtype=bool)
    low, middle, high = np.quantile(values, [0, 0.5, 1], axis=0)
    with np.errstate(all="ignore"):
        linear = (middle - low) / (high - low)
        logarithmic = np.log(middle / low) / np.log(high / low)
        return (low > 0) & (high > 10 * low) & (linear < _SQUEEZED) & (logarithmic < 0.8)
