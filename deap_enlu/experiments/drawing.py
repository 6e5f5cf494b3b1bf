"""What all figures of the notebooks share. Needs matplotlib."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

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
        ("deap", "DEAP's sort", "#777777", "X"),
        ("engine", "ENLU engine, with crowding", "#CC79A7", "*"),
        # The selection rules, which never share a figure with the sorts.
        ("crowding", "crowding", "#777777", "X"),
        ("directions", "Directions()", "#D55E00", "o"),
        ("unnormalised", "Directions(normalize=False)", "#E69F00", "D"),
        ("nsga3", "selNSGA3WithMemory", "#0072B2", "^"),
        ("pymoo", "pymoo's NSGA-III", "#009E73", "P"),
    ]
}


def new_figure(title: str, size: tuple[float, float], dpi: int = 80) -> Figure:
    """An empty figure. Pass it to `finish` when it is drawn."""
    figure = plt.figure(figsize=size, dpi=dpi, layout="constrained")
    figure.suptitle(title)
    plt.close(figure)  # a notebook then shows it once, as the value of its cell
    return figure


def finish(figure: Figure, grid_and_legend: bool = True) -> Figure:
    """Add grid lines, and a legend for the curves of the first panel."""
    if grid_and_legend:
        for ax in figure.axes:
            ax.grid(alpha=0.25)
        handles, labels = figure.axes[0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), frameon=False)
    return figure
