"""What all figures of the notebooks share. Needs matplotlib."""

import hashlib
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray

# Colours of Okabe and Ito, which readers with a colour deficiency can tell apart.
STYLES: dict[str, dict[str, Any]] = {
    method: {"label": label, "color": colour, "marker": marker}
    for method, label, colour, marker in [
        ("enlu", "ENLU", "#D55E00", "o"),
        ("fnds", "FNDS", "#000000", "s"),
        ("ds", "DS", "#E69F00", "D"),
        ("cs", "CS", "#009E73", "P"),
        ("ens-ss", "ENS-SS", "#0072B2", "^"),
        ("ens-bs", "ENS-BS", "#56B4E9", "v"),
        ("bos", "BOS", "#882255", "h"),
        ("deap", "DEAP's sort", "#777777", "X"),
        ("engine", "ENLU engine, with crowding", "#CC79A7", "*"),
        # The selection rules, which never share a figure with the sorts.
        ("crowding", "crowding", "#777777", "X"),
        ("auto", "auto", "#CC79A7", "*"),
        ("directions", "Directions()", "#D55E00", "o"),
        ("unnormalised", "Directions(normalize=False)", "#E69F00", "D"),
        ("nsga3", "selNSGA3WithMemory", "#0072B2", "^"),
        ("pymoo", "pymoo's NSGA-III", "#009E73", "P"),
    ]
}
_SPARE = cycle([("#AA4499", "H"), ("#999933", "p"), ("#332288", "<"), ("#44AA99", ">")])


def style_of(method: str) -> dict[str, Any]:
    """A method's label, colour and marker. One that is new gets its own, for all later figures."""
    if method not in STYLES:
        colour, marker = next(_SPARE)
        STYLES[method] = {"label": method, "color": colour, "marker": marker}
    return STYLES[method]


def new_figure(title: str, size: tuple[float, float], dpi: int = 80) -> Figure:
    """An empty figure. Pass it to `finish` when it is drawn."""
    figure = plt.figure(figsize=size, dpi=dpi, layout="constrained")
    figure.suptitle(title)
    plt.close(figure)  # a notebook then shows it once, as the value of its cell
    return figure


def finish(figure: Figure, grid_and_legend: bool = True) -> Figure:
    """Add grid lines and the first panel's legend, and print the figure's `checksum`.

    nbval compares a notebook's text and ignores its pictures, so the checksum stands in for them.
    """
    print(f"checksum of the points drawn: {checksum(figure)}")
    if grid_and_legend:
        for ax in figure.axes:
            ax.grid(alpha=0.25)
        handles, labels = figure.axes[0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), frameon=False)
    return figure


def checksum(figure: Figure) -> str:
    """Twelve hex digits that depend on every point of every line, band, bar and scatter plot.

    A coordinate counts to about seven digits, and always to the nearest whole number. Each curve's
    points are sorted and counted once, so that it does not matter how matplotlib outlines a band.
    Draw points in space with `plot`: a 3D `scatter` does not give its third coordinate back.
    """
    digest = hashlib.sha256()
    for ax in figure.axes:
        for points in _curves(ax):
            points = points[np.isfinite(points).all(axis=1)]
            rounded = np.hstack([points.astype(np.float32), np.rint(points)]) + 0.0  # no -0.0
            digest.update(np.unique(rounded, axis=0).astype("<f8").tobytes() + b";")
        digest.update(b"|")
    return digest.hexdigest()[:12]


def _curves(ax: Axes) -> Iterator[NDArray[np.float64]]:
    """The points of each thing drawn in a panel, one per row."""
    for line in ax.lines:
        if hasattr(line, "get_data_3d"):
            yield np.column_stack(line.get_data_3d()).astype(float)
        else:
            yield np.asarray(line.get_xydata(), float)
    for collection in ax.collections:
        if isinstance(collection, PathCollection):  # a scatter plot, whose paths are its markers
            yield np.asarray(collection.get_offsets(), float)
        else:
            yield from (np.asarray(path.vertices) for path in collection.get_paths())
    for patch in ax.patches:
        yield patch.get_patch_transform().transform(patch.get_path().vertices)
