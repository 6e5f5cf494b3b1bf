"""Pictures of fronts and of a run's progress. Each function takes and returns an ``Axes``.

On a figure of its own, a function also lays it out. The layout of a given ``Axes`` is the caller's.
"""

from __future__ import annotations

import itertools
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

try:
    from matplotlib import colormaps, pyplot
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import LineCollection
    from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
    from matplotlib.ticker import MaxNLocator
except ImportError as error:
    raise ImportError('deap_enlu.plot needs matplotlib: pip install "deap-enlu[plot]"') from error

from deap_enlu.archive import IncrementalFronts
from deap_enlu.fitness import read, to_float
from deap_enlu.selection import sortNondominated

__all__ = ["fronts", "progress"]

_COUNTS = ("gen", "nevals", "evals", "failures")
_MOST_BANDS = 20  # with more ranks than this, the colours blend
_MOST_AXES_LABELLED = 12
_LINE_STYLES = ("-", "--", ":", "-.")
_INCHES_PER_AXIS = 0.85  # room for a number such as -1.23e+04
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


def fronts(
    individuals: Iterable[Any], ax: Axes | None = None, *, labels: Sequence[str] | None = None
) -> Axes:
    """Draw the objective values of an archive or of any individuals, coloured by rank.

    Two or three objectives give a scatter plot, and any other number parallel coordinates. Three
    on a flat ``ax`` give parallel coordinates too. ``labels`` has a name for each weight.
    Objectives of weight 0 are left out. So are individuals that are infeasible or have an
    infinite value, and the plot says how many.
    """
    members = list(individuals)
    if not members:
        raise ValueError("there are no individuals to draw")
    if isinstance(individuals, IncrementalFronts):
        levels = individuals.fronts
    else:
        levels = sortNondominated(members, len(members))
    names = _objective_names(read(members[0]).shape, labels)
    values, ranks = _drawable(levels, len(names))

    ours = ax is None
    if ax is None:
        figure = pyplot.figure(layout="constrained")
        ax = figure.add_subplot(projection="3d" if len(names) == 3 else None)
    solid = ax.name == "3d"
    if solid and len(names) != 3:
        raise ValueError(f"3D axes need three objectives, not {len(names)}")

    scale = _rank_scale(int(ranks.max(initial=0)) + 1)
    colours = scale.to_rgba(ranks)
    if solid or len(names) == 2:
        style: dict[str, Any] = {"c": colours, "s": 18, "linewidths": 0}
        if solid:
            style["depthshade"] = False  # it would pass for a change of rank
        ax.scatter(*values.T, **style)
        ax.set(**dict(zip(("xlabel", "ylabel", "zlabel"), names, strict=False)))
    else:
        _parallel_coordinates(ax, values, colours, names)
    if ranks.any() or not ours:
        ticks, pad = MaxNLocator(integer=True, min_n_ticks=1), 0.12 if solid else 0.03
        ax.figure.colorbar(scale, ax=ax, label="rank", ticks=ticks, pad=pad).minorticks_off()
    if len(values) < len(members):
        note = f"not drawn: {len(members) - len(values)} infeasible or infinite"
        ax.set_title(note, loc="right", fontsize="small")
    if ours and solid:
        _clear_the_ticks(ax)
    elif ours and len(names) != 2:
        _part_the_labels(ax)
    return ax


def progress(logbook: Any, ax: Axes | None = None, *, fields: Sequence[str] | None = None) -> Axes:
    """Draw a logbook's statistics against the number of evaluations.

    ``fields`` chooses among them; one in a chapter is named ``"chapter.field"``. A statistic with
    a value per objective gets a line for each. Without counts of evaluations, the x axis is the
    generation.

    Without ``ax``, quantities that would flatten one another get a panel each. The first panel is
    returned, and all are in its ``figure.axes``.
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
        for line in group:
            style = _LINE_STYLES[line.statistic % len(_LINE_STYLES)]
            panel.plot(x, line.values, label=line.label, linestyle=style)
        if panel is ax or panel.xaxis.get_major_ticks()[0].label1.get_visible():
            panel.set_xlabel(x_name)
        if len(panels) == 1:
            panel.legend()
        else:  # a low panel has no free corner
            panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    return panels[0]


def _objective_names(shape: Sequence[bool], labels: Sequence[str] | None) -> list[str]:
    if labels is None:
        labels = [f"$f_{{{i + 1}}}$" for i in range(len(shape))]
    if len(labels) != len(shape):
        raise ValueError(f"there are {len(labels)} labels for {len(shape)} objectives")
    return [label for label, counts in zip(labels, shape, strict=True) if counts]


def _drawable(levels: list[list[Any]], m: int) -> tuple[NDArray[np.float64], NDArray[np.int_]]:
    """Return values and ranks, the best front last so that it lies on top."""
    ranked = [(read(ind), rank) for rank, front in enumerate(levels) for ind in front][::-1]
    feasible = [(snapshot.values, rank) for snapshot, rank in ranked if snapshot.violation is None]
    values = np.array([list(map(to_float, row)) for row, _ in feasible]).reshape(-1, m)
    ranks = np.array([rank for _, rank in feasible], dtype=int)
    finite = (np.abs(values) < sys.float_info.max).all(axis=1)
    return values[finite], ranks[finite]


def _rank_scale(count: int) -> ScalarMappable:
    # The last tenth of viridis is too pale on white.
    if count > _MOST_BANDS:
        colours = colormaps["viridis"](np.linspace(0, 0.9, 256))
        return ScalarMappable(Normalize(0, count - 1), ListedColormap(colours))
    colours = colormaps["viridis"](np.linspace(0, 0.9, count))
    return ScalarMappable(BoundaryNorm(np.arange(count + 1) - 0.5, count), ListedColormap(colours))


def _parallel_coordinates(
    ax: Axes, values: NDArray[np.float64], colours: Any, names: list[str]
) -> None:
    """Give each objective an axis of its own, from its least value to its greatest."""
    positions = np.arange(len(names))
    if len(values):
        low, high = values.min(axis=0), values.max(axis=0)
        spans = high / 2 - low / 2
        heights = np.full_like(values, 0.5)
        np.divide(values / 2 - low / 2, spans, out=heights, where=spans > 0)
        if len(names) == 1:
            ax.scatter(np.zeros(len(values)), heights, c=colours, s=18)
        else:
            lines = [np.column_stack((positions, row)) for row in heights]
            ax.add_collection(LineCollection(lines, colors=colours, linewidths=0.9, alpha=0.8))
        if len(names) <= _MOST_AXES_LABELLED:
            for x in range(len(names)):
                ax.plot([x, x], [0, 1], color="0.3", linewidth=0.8)
                ax.text(x, -0.02, f"{low[x]:.3g}", ha="center", va="top", fontsize="small")
                ax.text(x, 1.02, f"{high[x]:.3g}", ha="center", va="bottom", fontsize="small")
    step = -(-len(names) // _MOST_AXES_LABELLED)
    ax.set_xticks(positions[::step], names[::step])
    ax.set(xlim=(-0.3, len(names) - 0.7), ylim=(-0.08, 1.08), yticks=[])


def _wrap(label: str, width: int) -> str:
    if "$" in label or "\n" in label:  # a formula cannot be broken, and the caller's lines stay
        return label
    return textwrap.fill(label, width, break_long_words=False)


def _part_the_labels(ax: Any) -> None:
    """Keep the labels of parallel axes apart: by width, then by wrapping, at last by slanting."""
    names = [label.get_text() for label in ax.get_xticklabels()]
    left, right = ax.get_xlim()
    ax.set_xlim(left - 0.2, right + 0.2)
    ax.figure.set_figwidth(max(ax.figure.get_figwidth(), _INCHES_PER_AXIS * (len(names) + 1.5)))
    for width in sys.maxsize, 20, 14, 10:
        ax.set_xticklabels([_wrap(name, width) for name in names])
        ax.figure.draw_without_rendering()
        gap = ax.figure.dpi / 20
        boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
        if all(a.x1 + gap < b.x0 for a, b in itertools.pairwise(boxes)):
            return
    slant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    ax.set_xticklabels([_wrap(name, 30) for name in names], **slant)
    ax.figure.set_size_inches(ax.figure.get_size_inches() + 1.5)


def _clear_the_ticks(ax: Any) -> None:
    """Move the labels of 3D axes past the numbers, whose size matplotlib does not consider."""
    axes = ax.xaxis, ax.yaxis, ax.zaxis
    for axis in axes:
        axis.set_major_locator(MaxNLocator(4))
        axis.set_major_formatter(_in_full)  # a common factor would stand where the label does
        axis.set_rotate_label(len(axis.get_label_text()) > 4 and "$" not in axis.get_label_text())
        axis.set_label_text(_wrap(axis.get_label_text(), 28))
    ax.figure.draw_without_rendering()
    for axis in axes:
        widest = max(tick.get_window_extent().width for tick in axis.get_ticklabels())
        widest *= 72 / ax.figure.dpi
        lines = axis.get_label_text().count("\n") + 1
        axis.set_tick_params(pad=max(widest / 2 - 10, 3))
        axis.labelpad = 0.7 * widest + 5 * lines - 6
    ax.set_box_aspect(None, zoom=0.85)
    ax.set_anchor("C")
    ax.figure.set_size_inches(1.15 * ax.figure.get_size_inches())
    # Up to matplotlib 3.10, changed ticks lie far off until they are drawn, and upset the layout.
    ax.figure.set_layout_engine("none")
    ax.figure.draw_without_rendering()
    ax.figure.set_layout_engine("constrained", rect=(0.02, 0.07, 0.96, 0.91))  # room for the labels


def _in_full(number: float, position: int) -> str:
    number = float(f"{number:.12g}") + 0.0
    forms = f"{number:.12g}", np.format_float_scientific(number, trim="-", exp_digits=1)
    plain, scientific = (form.replace("e+", "e").replace("-", "−") for form in forms)
    return plain if len(plain) <= max(len(scientific), 6) else scientific


def _lines(name: str, statistic: int, table: NDArray[np.float64]) -> list[_Line]:
    chapter = name.rpartition(".")[0]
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
