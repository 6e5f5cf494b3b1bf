"""The pictures of a run's result."""

import io
import itertools

import numpy as np
import pytest
from deap import tools

from deap_enlu import plot
from tests.problem.cooler import cooler, evaluate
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


def test_the_front_is_coloured_by_a_variable_or_an_output():
    result = cooler().optimize(evaluate, 60, seed=1)
    for name, part in ("metal", "genes"), ("area", "extras"):
        ax = result.plot(color=name).axes[0]
        front = next(each for each in ax.collections if each.get_label().startswith("front"))
        cells = {tuple(row["values"]): row[part][name] for row in result.front}
        pairs = zip(front.get_offsets().tolist(), front.get_facecolors(), strict=True)
        colours = {cells[tuple(point)]: tuple(colour) for point, colour in pairs}
        assert len(set(colours.values())) > 1 and ax.figure.axes[1].get_ylabel() == name
    with pytest.raises(ValueError, match="no variable or output 'metl'"):
        result.plot(color="metl")


def test_the_labels_of_a_short_logarithmic_axis_do_not_overprint():
    ax = plot.fronts(result_of([(x, 1 / x) for x in np.linspace(0.03, 0.4, 9).tolist()]), log=True)
    ax.figure.draw_without_rendering()
    shown = [t for t in ax.xaxis.get_ticklabels(which="both") if t.get_text()]
    boxes = sorted((each.get_window_extent() for each in shown), key=lambda box: box.x0)
    assert len(boxes) > 1 and all(a.x1 < b.x0 for a, b in itertools.pairwise(boxes))


@pytest.mark.parametrize("m", [2, 4])
def test_two_fronts_on_one_axes_have_two_colours_and_one_scale(m):
    ax = None
    for factor in 1, 2:
        ax = plot.fronts(result_of((np.eye(m) * factor).tolist()), ax)
    first, second = (each for each in ax.collections if each.get_label().startswith("front"))
    colours = [each.get_facecolor() if m == 2 else each.get_color() for each in (first, second)]
    assert tuple(colours[0][0]) != tuple(colours[1][0])
    if m == 4:
        assert np.max(second.get_segments(), axis=(0, 1))[1] == 2 < ax.get_ylim()[1]


def test_the_progress_of_a_problem_has_its_objectives():
    figure = plot.progress(cooler().optimize(evaluate, 60, seed=1).logbook).figure
    labels = {line.get_label() for ax in figure.axes for line in ax.lines}
    assert {"best cost", "best cooling"} <= labels


@pytest.mark.parametrize("m", [2, 3, 4])
@pytest.mark.parametrize("least", [-1.7e308, 1e308])
def test_the_largest_floats_can_be_drawn(m, least):
    values = np.where(np.eye(m), 1.7e308, least).tolist()
    result_of(values).plot().savefig(io.BytesIO())
    logbook = tools.Logbook()
    for row in values:
        logbook.record(best=row[0])
    plot.progress(logbook).figure.savefig(io.BytesIO())
