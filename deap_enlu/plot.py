"""Pictures of fronts and of a run's progress. Each function takes and returns an ``Axes``."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import Any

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
    names = _objective_names(members[0].fitness.weights, labels)
    values, ranks = _drawable(levels, len(names))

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
    ticks = MaxNLocator(integer=True, min_n_ticks=1)
    bar = ax.figure.colorbar(scale, ax=ax, label="rank", ticks=ticks, pad=0.12 if solid else 0.03)
    bar.minorticks_off()
    if len(values) < len(members):
        note = f"not drawn: {len(members) - len(values)} infeasible or infinite"
        ax.set_title(note, loc="right", fontsize="small")
    return ax


def progress(logbook: Any, ax: Axes | None = None, *, fields: Sequence[str] | None = None) -> Axes:
    """Draw a logbook's statistics against the number of evaluations.

    ``fields`` chooses among them; one in a chapter is named ``"chapter.field"``. A statistic with
    a value per objective gets a line for each. Without counts of evaluations, the x axis is the
    generation.
    """
    series = dict(_series(logbook, "", _COUNTS))
    chosen = [fields] if isinstance(fields, str) else list(series if fields is None else fields)
    if not chosen:
        raise ValueError("the logbook has no statistics to draw: pass stats= to the run")
    for name in chosen:
        if name not in series:
            raise ValueError(f"the logbook has no numbers named {name!r}, only {list(series)}")

    if ax is None:
        ax = pyplot.figure(layout="constrained").add_subplot()
    x, x_name = _abscissa(logbook)
    for i, name in enumerate(chosen):
        for j, column in enumerate(series[name].T):
            label = name if series[name].shape[1] == 1 else f"{name}[{j}]"
            ax.plot(x, column, label=label, linestyle=_LINE_STYLES[i % len(_LINE_STYLES)])
    ax.set_xlabel(x_name)
    ax.legend()
    return ax


def _objective_names(weights: Sequence[float], labels: Sequence[str] | None) -> list[str]:
    if labels is None:
        labels = [f"$f_{{{i + 1}}}$" for i in range(len(weights))]
    if len(labels) != len(weights):
        raise ValueError(f"there are {len(labels)} labels for {len(weights)} objectives")
    return [label for label, weight in zip(labels, weights, strict=True) if weight]


def _drawable(levels: list[list[Any]], m: int) -> tuple[NDArray[np.float64], NDArray[np.int_]]:
    """Return values and ranks, the best front last so that it lies on top."""
    scored = [(read(ind), rank) for rank, front in enumerate(levels) for ind in front][::-1]
    feasible = [(score.values, rank) for score, rank in scored if score.violation is None]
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


def _series(
    logbook: Any, prefix: str, skipped: Sequence[str]
) -> Iterable[tuple[str, NDArray[np.float64]]]:
    """Yield each numeric statistic as an array with a row per record, NaN where it is missing."""
    names = list(dict.fromkeys(name for row in logbook for name in row))
    for name in (name for name in names if name not in skipped):
        present = [i for i, row in enumerate(logbook) if name in row]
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


def _abscissa(logbook: Any) -> tuple[Any, str]:
    for name in "nevals", "evals":
        if all(name in row for row in logbook):
            return np.cumsum(logbook.select(name)), "evaluations"
    return [row.get("gen", i) for i, row in enumerate(logbook)], "generation"
