"""Keeping labels apart, and numbers within what matplotlib can draw."""

from __future__ import annotations

import itertools
import sys
import textwrap
from typing import Any

import numpy as np
from matplotlib.ticker import FixedLocator, LogLocator, MaxNLocator, NullFormatter

_INCHES_PER_AXIS = 0.85  # room for a number such as -1.23e+04


def _wrap(label: str, width: int) -> str:
    if "$" in label or "\n" in label:  # a formula cannot be broken, and the caller's lines stay
        return label
    return textwrap.fill(label, width, break_long_words=False)


def separate_labels(ax: Any) -> None:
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


def move_labels_past_ticks(ax: Any) -> None:
    """Move the labels of 3D axes past the numbers, whose size matplotlib does not consider."""
    axes = ax.xaxis, ax.yaxis, ax.zaxis
    for axis in axes:
        if not isinstance(axis.get_major_locator(), FixedLocator):
            axis.set_major_locator(MaxNLocator(4))
            axis.set_major_formatter(in_full)  # a common factor would stand where the label does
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


def in_full(number: float, position: int = 0) -> str:
    number = float(f"{number:.12g}") + 0.0
    forms = f"{number:.12g}", np.format_float_scientific(number, trim="-", exp_digits=1)
    plain, scientific = (form.replace("e+", "e").replace("-", "−") for form in forms)
    return plain if len(plain) <= max(len(scientific), 6) else scientific


def log_ticks(low: float, high: float) -> list[float]:
    for locator in LogLocator(numticks=5), LogLocator(subs=(1, 2, 5)), MaxNLocator(4):
        if len(ticks := [t for t in locator.tick_values(low, high) if low <= t <= high]) > 1:
            return ticks
    return [low]


class _FewLogTicks(LogLocator):
    def tick_values(self, vmin: float, vmax: float) -> Any:
        if not 0 < vmin < vmax < 100 * vmin:
            return super().tick_values(vmin, vmax)
        return np.array(log_ticks(vmin, vmax))


def space_log_ticks(axis: Any) -> None:
    """Label a few round values. On a short range, the labels of minor ticks would overprint."""
    axis.set_major_locator(_FewLogTicks())
    axis.set_major_formatter(in_full)
    axis.set_minor_formatter(NullFormatter())


def unit_for(values: Any) -> float:
    """Return 1, or a power of ten for values so large that an axis around them would overflow."""
    largest = np.abs(values[np.isfinite(values)]).max(initial=0)
    return 10.0 ** np.floor(np.log10(largest)) if largest > 1e150 else 1.0


def with_unit(label: str, unit: float) -> str:
    return label if unit == 1 else f"{label} (× {in_full(unit)})"
