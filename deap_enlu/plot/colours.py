"""Colouring a run's designs by a variable or an output."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap, LogNorm, Normalize

from deap_enlu.results.findings import Findings
from deap_enlu.results.table import column_of

_MOST_CATEGORIES = 20
_EMPTY = "0.5"  # the colour of a design that lacks the value


def colours_by(name: str, findings: Findings, rows: list[Any], ax: Axes) -> Any:
    """Return a colour for each row, and explain them in a bar beside the axes."""
    cells = column_of(findings, rows, name)
    variable = findings.problem.space.variables.get(name) if findings.problem else None
    are_numbers = all(cell is None or type(cell) in (int, float) for cell in cells)
    if are_numbers and not (variable and variable.options):
        values, labels = np.ma.masked_invalid(np.array(cells, dtype=float)), None
        logarithmic = variable and variable.gene.logarithmic and values.count()
        scale = ScalarMappable(LogNorm() if logarithmic else Normalize(), _viridis())
    else:
        texts = ["–" if cell is None else str(cell) for cell in cells]
        order = [str(option.label) for option in variable.options] if variable else []
        labels = [text for text in dict.fromkeys(order + texts) if text in set(texts)]
        values = np.ma.array([labels.index(text) for text in texts])
        palette = colormaps["tab10" if len(labels) <= 10 else "tab20"]
        bands = ListedColormap([palette(i % palette.N) for i in range(len(labels))])
        scale = ScalarMappable(BoundaryNorm(np.arange(len(labels) + 1) - 0.5, len(labels)), bands)
        if len(labels) > _MOST_CATEGORIES:
            raise ValueError(
                f"{name!r} has {len(labels)} values on the front: too many for colours"
            )
    colours = scale.to_rgba(values)
    pad = 0.2 if ax.name == "3d" else 0.02
    bar = ax.figure.colorbar(scale, ax=ax, label=name.replace("$", r"\$"), pad=pad)
    if labels is not None:
        bar.set_ticks(range(len(labels)), labels=[text[:24].replace("$", r"\$") for text in labels])
        bar.minorticks_off()
    return colours


def _viridis() -> Any:
    """Return viridis without its last tenth, which is too pale on white."""
    return ListedColormap(colormaps["viridis"](np.linspace(0, 0.9, 256))).with_extremes(bad=_EMPTY)
