"""`progress`: a logbook's statistics as lines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from numpy.typing import NDArray

from deap_enlu.plot.layout import unit_for, with_unit

_COUNTS = ("gen", "nevals", "evals", "failures")
_LINE_STYLES = ("-", "--", ":", "-.")
_FLAT = 0.2  # lines that span less than this share of the height are hard to read
_MOST_PANELS = 24
_MOST_ROWS = 4


class _Line(NamedTuple):
    label: str
    chapter: str
    objective: int | None  # None for a statistic that is a single number
    statistic: int
    values: NDArray[np.float64]


class _FirstPanel(Axes):
    """It is returned for the whole figure, so its scale is that of every panel."""

    def set_yscale(self, value: Any, **kwargs: Any) -> None:
        for panel in self.figure.axes:
            Axes.set_yscale(panel, value, **kwargs)


def progress(logbook: Any, ax: Axes | None = None, *, fields: Sequence[str] | None = None) -> Axes:
    """Draw the statistics of any DEAP logbook against the number of evaluations.

    `fields` chooses among them. One in a chapter is named `"chapter.field"`. A statistic with a
    value for each objective gets a line for each. If the logbook does not count evaluations, the x
    axis is the generation.

    With `ax`, all lines are drawn on it, and it is returned. A constrained run's count `feasible`
    is then drawn only if it is in `fields`.

    Without `ax`, quantities that would flatten one another get a panel each, up to 24. The first
    panel is returned, and its `set_yscale` applies to all. The others are in its `figure.axes`.

    Raises `ValueError` if there is nothing to draw, or a field is unknown.
    """
    series = dict(_series(logbook, "", _COUNTS))
    chosen = [fields] if isinstance(fields, str) else list(series if fields is None else fields)
    if fields is None and ax is not None and "failures" in next(iter(logbook), ()):
        chosen = [name for name in chosen if name != "feasible"]  # a run's count needs a panel
    if not chosen:
        raise ValueError("the logbook has no statistics to draw: pass stats= to the run")
    for name in chosen:
        if name not in series:
            raise ValueError(f"the logbook has no numbers named {name!r}, only {list(series)}")

    lines = [line for i, name in enumerate(chosen) for line in _lines(name, i, series[name])]
    groups = _panels_for(lines) if ax is None else [lines]
    panels = _make_panels(len(groups)) if ax is None else [ax]
    x, x_name = _abscissa(logbook)
    for panel, group in zip(panels, groups, strict=True):
        unit = unit_for(_finite(group))
        for line in group:
            style = _LINE_STYLES[line.statistic % len(_LINE_STYLES)]
            panel.plot(x, line.values / unit, label=with_unit(line.label, unit), linestyle=style)
        if panel is ax or panel.xaxis.get_major_ticks()[0].label1.get_visible():
            panel.set_xlabel(x_name)
        if len(panels) == 1:
            panel.legend()
        else:  # a low panel has no free corner
            panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return panels[0]


def _lines(name: str, statistic: int, table: NDArray[np.float64]) -> list[_Line]:
    # The best value of each objective of a `Problem` is a quantity of its own.
    chapter = name if name.startswith("best ") else name.rpartition(".")[0]
    if table.shape[1] == 1:
        return [_Line(name, chapter, None, statistic, table[:, 0])]
    return [_Line(f"{name}[{j}]", chapter, j, statistic, row) for j, row in enumerate(table.T)]


def _panels_for(lines: list[_Line]) -> list[list[_Line]]:
    """Group the lines by the quantity that they measure, unless one panel shows them all well."""
    groups: list[list[_Line]] = []
    for line in lines:
        group = next((group for group in groups if _same_quantity(group[0], line)), None)
        if group is None:
            groups.append([line])
        else:
            group.append(line)
    spans = [np.ptp(_finite(group) / 2) for group in groups]
    flattened = any(0 < span < _FLAT * np.ptp(_finite(lines) / 2) for span in spans)
    return groups if flattened and len(groups) <= _MOST_PANELS else [lines]


def _same_quantity(a: _Line, b: _Line) -> bool:
    if (a.chapter, a.objective) != (b.chapter, b.objective):
        return False
    # Two single numbers may be the least and the greatest mass, or else a mass and a cost.
    small, large = sorted(np.abs(_finite([line])).max() for line in (a, b))
    return a.objective is not None or small >= large / 20


def _finite(lines: list[_Line]) -> NDArray[np.float64]:
    values = np.concatenate([line.values for line in lines])
    return values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)


def _make_panels(count: int) -> list[Axes]:
    """Return panels that share their x axis, and fill a new figure column by column."""
    figure = pyplot.figure(layout="constrained")
    if count == 1:
        return [figure.add_subplot()]
    columns = -(-count // _MOST_ROWS)
    rows = -(-count // columns)
    width, height = figure.get_size_inches()
    figure.set_size_inches(max(width, 4.5 * columns), max(height, 1.7 * rows))
    grid = figure.add_gridspec(rows, columns)
    panels = [figure.add_subplot(grid[0, 0], axes_class=_FirstPanel)]
    panels += [
        figure.add_subplot(grid[i % rows, i // rows], sharex=panels[0]) for i in range(1, count)
    ]
    for i, panel in enumerate(panels[:-1], 1):
        panel.tick_params(labelbottom=i % rows == 0)
    return panels


def _series(
    logbook: Any, prefix: str, skipped: Sequence[str]
) -> Iterable[tuple[str, NDArray[np.float64]]]:
    """Yield each numeric statistic as an array with a row per record, NaN where it is missing."""
    names = list(dict.fromkeys(name for row in logbook for name in row))
    for name in (name for name in names if name not in skipped):
        present = [i for i, row in enumerate(logbook) if not _is_blank(row.get(name))]
        if not present:
            continue
        try:
            numbers = np.array([logbook[i][name] for i in present], dtype=float)
        except (TypeError, ValueError):
            continue
        table = np.full((len(logbook), numbers[0].size), np.nan)
        table[present] = numbers.reshape(len(present), -1)
        yield prefix + name, table
    for name, chapter in logbook.chapters.items():
        # A chapter repeats its parent's columns.
        yield from _series(chapter, f"{prefix}{name}.", names)


def _is_blank(entry: Any) -> bool:
    """A run leaves its statistics blank while nothing is feasible."""
    return entry is None or (isinstance(entry, str) and not entry)


def _abscissa(logbook: Any) -> tuple[Any, str]:
    for name in "nevals", "evals":
        if all(name in row for row in logbook):
            return np.cumsum(logbook.select(name)), "evaluations"
    return [row.get("gen", i) for i, row in enumerate(logbook)], "generation"
