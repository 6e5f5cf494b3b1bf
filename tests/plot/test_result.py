"""The pictures of a run's result."""

import numpy as np
import pytest

from deap_enlu import plot
from tests.results.runs import described, result_of


def dots(ax):
    return {each.get_label(): each.get_offsets().tolist() for each in ax.collections}


def test_the_front_the_pick_and_the_curve_are_drawn_and_a_penalty_is_not():
    values = [(1, 1), (2, 5), (3, 4), None, (9, 6), (1e9, 7), (80, 2)]
    result = result_of(values, problem=described(["cost in $, net of $"]))
    left, right = result.plot({"life": 99}).axes
    expected = {"dominated": [[3, 4]], "front (3)": [[1, 1], [2, 5], [9, 6]]}
    assert dots(left) == expected | {"pick (trial 4)": [[9, 6]]}
    assert left.get_ylabel() == "life ↑" and "not drawn: 1" in left.get_title("right")
    assert right.lines[0].get_xydata().T.tolist() == [a.tolist() for a in result.hypervolume()]
    assert dots(plot.fronts(result)) == expected | {"pick (trial 1)": [[2, 5]]}


def test_an_axis_is_logarithmic_if_asked_or_if_the_front_would_be_squeezed():
    result = result_of([(10.0**i, 20 + i) for i in range(-3, 3)], problem=described())
    for log, scales in [(None, "log linear"), (["life"], "linear log"), (False, "linear linear")]:
        ax = plot.fronts(result, log=log)
        assert [ax.get_xscale(), ax.get_yscale()] == scales.split()
    with pytest.raises(ValueError, match="'cots'"):
        result.plot(log="cots")
    with pytest.raises(ValueError, match="'cost' cannot have a log axis"):
        result_of([(0, 1), (1, 2)], problem=described()).plot(log=True)


def test_logarithmic_parallel_axes():
    ax = plot.fronts(result_of([(1, 3, 1, 1), (10, 2, 1, 1), (100, 1, 1, 1)]), log=[0])
    heights = np.array(ax.collections[0].get_segments())[:, 0, 1]
    assert heights == pytest.approx([0, 0.5, 1])
    assert ax.get_xticklabels()[0].get_text() == "objective_0 (log)"


@pytest.mark.parametrize("m", [1, 3])
def test_one_objective_and_three(m):
    values = 10 ** (4 * np.random.default_rng(1).random((50, m)))
    ax = result_of(values.tolist()).plot(log=True).axes[0]
    assert ax.name == ("3d" if m == 3 else "rectilinear") and len(ax.collections) == 3
