"""`fronts`: the objective values of individuals, or of a run's result."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps, pyplot
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap, Normalize
from matplotlib.ticker import MaxNLocator

from deap_enlu.archive import IncrementalFronts
from deap_enlu.fitness import read, to_float
from deap_enlu.plot.overview import draw_front
from deap_enlu.plot.space import Log, ObjectiveSpace, new_axes
from deap_enlu.results import RunResult
from deap_enlu.results.penalties import ordinary_rows
from deap_enlu.selection import sortNondominated

_MOST_BANDS = 20  # with more ranks than this, the colours blend


def fronts(
    individuals: Iterable[Any] | RunResult,
    ax: Axes | None = None,
    *,
    labels: Sequence[str] | None = None,
    log: Log = None,
) -> Axes:
    """Draw the objective values of an archive, of any individuals, or of a `RunResult`.

    Individuals are coloured by rank. For a result, the plot shows its front and its pick, and in a
    scatter plot also the dominated evaluations near the front, in grey.

    Two or three objectives give a scatter plot, and any other number parallel coordinates. Three
    on a flat `ax` give parallel coordinates too, in which a result shows at most 2,000 lines.

    `labels` has a name for each weight. A `Problem` brings its own names. The label of an objective
    that is maximised ends in "↑". Objectives of weight 0 are left out.

    `log` lists the objectives that get a logarithmic axis, by label or by index. `True` means all,
    and `False` none. By default, a result gets one wherever a linear axis would squeeze most of its
    front into a corner, and individuals get none.

    Points that are infeasible, infinite or have a penalty are left out, and the plot says how many.
    `RunResult.pick` says what counts as a penalty.

    A further call on the same `ax` keeps its scales, and takes another colour.

    Returns the axes. Without `ax`, they are on a new figure, which is laid out so that long labels
    fit, and has a colour bar only for two ranks or more.

    Raises `ValueError` if there is nothing to draw, or for a logarithmic axis through zero.
    """
    ours = ax is None
    if isinstance(individuals, RunResult):
        findings = individuals._findings
        findings.require_front()
        if ax is None:
            ax = new_axes(pyplot.figure(layout="constrained"), len(findings.counted))
        space = draw_front(ax, findings, None, labels, log)
    else:
        space = _draw_ranks(individuals, ax, labels, log or False)
    if ours:
        space.lay_out()
    return space.ax


def _draw_ranks(
    individuals: Iterable[Any], ax: Axes | None, labels: Sequence[str] | None, log: Log
) -> ObjectiveSpace:
    members = list(individuals)
    if not members:
        raise ValueError("there are no individuals to draw")
    if isinstance(members[0], dict) and not hasattr(members[0], "fitness"):
        raise ValueError("these are rows, not individuals: give the whole result of the run")
    if isinstance(individuals, IncrementalFronts):
        levels = individuals.fronts
    else:
        levels = sortNondominated(members, len(members))
    # The best front comes last, so that it lies on top.
    ranked = [(read(ind), rank) for rank, front in enumerate(levels) for ind in front][::-1]
    feasible = [(snapshot, rank) for snapshot, rank in ranked if snapshot.violation is None]
    weights = _signs(members[0])
    signs = [-weight for weight in weights if weight]
    values = np.array([list(map(to_float, each.values)) for each, _ in feasible])
    values = values.reshape(-1, len(signs))
    drawn = ordinary_rows(values * signs)
    values, ranks = values[drawn], np.array([rank for _, rank in feasible], dtype=int)[drawn]

    names = [f"$f_{{{i + 1}}}$" for i in range(len(weights))] if labels is None else labels
    target = ax or new_axes(pyplot.figure(layout="constrained"), len(signs))
    space = ObjectiveSpace(target, values, weights, names, log)
    scale = _rank_scale(int(ranks.max(initial=0)) + 1, space)
    space.draw(values, scale.to_rgba(ranks))
    if ranks.any() or ax is not None:
        ticks, pad = MaxNLocator(integer=True, min_n_ticks=1), 0.12 if space.solid else 0.03
        target.figure.colorbar(
            scale, ax=target, label="rank", ticks=ticks, pad=pad
        ).minorticks_off()
    space.note_left_out(len(members) - len(values), "infeasible, infinite or penalised")
    return space


def _signs(individual: Any) -> list[float]:
    """Return 1 for each objective that is maximised, -1 if it is minimised, and 0 if ignored."""
    shape = read(individual).shape
    weights = individual.fitness.weights
    if not isinstance(weights, Collection) or len(weights) != len(shape):
        return [-1.0] * len(shape)
    return [(1.0 if w > 0 else -1.0) * counts for w, counts in zip(weights, shape, strict=True)]


def _rank_scale(count: int, space: ObjectiveSpace) -> ScalarMappable:
    # The last tenth of viridis is too pale on white. Later calls on the same axes fade one colour.
    shades = colormaps["viridis"]
    if space.earlier:
        shades = LinearSegmentedColormap.from_list("", [space.colour, "0.85"])
    if count > _MOST_BANDS:
        colours = shades(np.linspace(0, 0.9, 256))
        return ScalarMappable(Normalize(0, count - 1), ListedColormap(colours))
    colours = shades(np.linspace(0, 0.9, count))
    return ScalarMappable(BoundaryNorm(np.arange(count + 1) - 0.5, count), ListedColormap(colours))
