"""The plots show the right points in the right colours."""

import itertools
import math
import sys

import numpy as np
import pytest
from deap import base, tools
from matplotlib import pyplot

from deap_enlu import eaSteadyState, plot
from deap_enlu.archive import IncrementalFronts
from tests.run.problems import make_class, make_population, make_stats, make_toolbox


def make(rows, weights=None, fitness=base.Fitness):
    kind = make_class(fitness=fitness, weights=weights or (-1.0,) * len(rows[0]))
    population = [kind(row) for row in rows]
    for individual in population:
        individual.fitness.values = tuple(individual)
    return population


@pytest.mark.parametrize("container", [list, iter, IncrementalFronts])
def test_two_objectives_have_a_colour_for_each_of_deaps_fronts(container):
    population = make(np.random.default_rng(1).random((40, 2)).tolist(), (2.0, -1.0))
    _, ax = pyplot.subplots()
    assert plot.fronts(container(population), ax, labels=["gain", "cost"]) is ax
    dots, by_colour = ax.collections[0], {}
    for point, colour in zip(dots.get_offsets().tolist(), dots.get_facecolors(), strict=True):
        by_colour.setdefault(tuple(colour), []).append(point)
    expected = tools.sortNondominated(population, 40)
    assert list(map(sorted, by_colour.values())) == list(map(sorted, reversed(expected)))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("gain ↑", "cost")


def test_three_objectives_are_solid_unless_the_axes_are_flat():
    population = make([(1, 2, 3), (3, 2, 1), (4, 4, 4)])
    ax = plot.fronts(population)
    assert ax.name == "3d" and ax.get_zlabel() == "$f_{3}$"
    assert len(plot.fronts(population, pyplot.subplots()[1]).collections[0].get_segments()) == 3
    with pytest.raises(ValueError, match="three objectives, not 2"):
        plot.fronts(make([(1, 2)]), ax)


def test_parallel_coordinates_scale_each_objective():
    ax = plot.fronts(make([(0, 100, 5, 7), (1, 300, 5, 8), (4, 500, 5, 9)]))
    heights = [line[:, 1].tolist() for line in ax.collections[0].get_segments()]
    assert heights == [[1, 1, 0.5, 1], [0.25, 0.5, 0.5, 0.5], [0, 0, 0.5, 0]]


@pytest.mark.parametrize("m", [1, 100])
def test_one_or_many_objectives_and_many_ranks(m):
    ax = plot.fronts(make([(i,) * m for i in range(300)]))
    drawn = ax.collections[0]
    assert len(drawn.get_offsets() if m == 1 else drawn.get_segments()) == 300


def test_what_cannot_be_drawn_is_counted():
    rows = [(0, math.inf, 1), (2, 2, 1), (1, sys.float_info.max, 1), (3, 3, 1)]
    population = make(rows, (-1.0, -1.0, 0.0), base.ConstrainedFitness)
    del population[3].fitness.values
    population[3].fitness.constraint_violation = (True,)
    ax = plot.fronts(population)
    assert ax.collections[0].get_offsets().tolist() == [[2, 2]]
    assert "not drawn: 3" in ax.get_title("right")
    assert "not drawn: 1" in plot.fronts(population[3:]).get_title("right")


def test_a_penalty_is_left_out():
    ax = plot.fronts(make([(1, 1), (2, 2), (3, 3), (0, -1e9)], (-1.0, 1.0)))
    assert len(ax.collections[0].get_offsets()) == 3 and "not drawn: 1" in ax.get_title("right")


def test_bad_input_is_refused():
    with pytest.raises(ValueError, match="no individuals"):
        plot.fronts([])
    with pytest.raises(ValueError, match="evaluate"):
        plot.fronts([make_class()()])
    with pytest.raises(ValueError, match="1 labels for 2"):
        plot.fronts(make([(1, 2)]), labels=["cost"])
    with pytest.raises(ValueError, match="no statistics"):
        plot.progress(tools.Logbook())


def lines(ax):
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def test_progress_draws_each_statistic_against_evaluations():
    logbook = tools.Logbook()
    logbook.record(gen=0, nevals=8, failures=1, min=np.array([5, 6]), note="a", size={"max": 3})
    logbook.record(gen=1, nevals=10, failures=0, min=np.array([4, 2]), note="b", size={"max": 7})
    assert lines(plot.progress(logbook)) == {
        "min[0]": [[8, 5], [18, 4]],
        "min[1]": [[8, 6], [18, 2]],
        "size.max": [[8, 3], [18, 7]],
    }
    _, ax = pyplot.subplots()
    assert plot.progress(logbook, ax, fields=["size.max"]) is ax and list(lines(ax)) == ["size.max"]
    with pytest.raises(ValueError, match=r"'mean'.*'min', 'size\.max'"):
        plot.progress(logbook, fields=["mean"])


def test_progress_falls_back_on_generations():
    logbook = tools.Logbook()
    logbook.record(gen=5, best=2.0)
    logbook.record(gen=6, best=1.0)
    ax = plot.progress(logbook)
    assert lines(ax) == {"best": [[5, 2], [6, 1]]} and ax.get_xlabel() == "generation"


LONG = [
    "fabrication cost (US dollars)",
    "end deflection under full load (in)",
    "shear stress (psi)",
]


def cloud(scales):
    return make((np.random.default_rng(1).random((20, len(scales))) * scales).tolist())


def inks(figure, *groups):
    """Return the pixels that each group of texts darkens."""

    def picture():
        figure.canvas.draw()
        return np.array(figure.canvas.buffer_rgba())[..., 0]

    picture()
    figure.set_layout_engine("none")
    whole, masks = picture(), []
    for group in groups:
        pyplot.setp(group, color="red")
        masks.append(picture() != whole)
        pyplot.setp(group, color="black")
    assert all(mask.any() for mask in masks)
    return masks


def assert_apart_and_whole(masks):
    assert np.sum(masks, axis=0).max() == 1
    assert not any(mask[[0, -1]].any() or mask[:, [0, -1]].any() for mask in masks)


@pytest.mark.parametrize("space", " _")
def test_long_labels_of_parallel_axes_stay_apart(space):
    labels = [label.replace(" ", space) for label in LONG * 2]
    ax = plot.fronts(cloud([1e5] * 6), labels=labels)
    ticks = ax.get_xticklabels()
    assert [tick.get_text().replace("\n", " ") for tick in ticks] == labels
    assert_apart_and_whole(inks(ax.figure, ticks[::2], ticks[1::2]))


@pytest.mark.parametrize("scales", [(1e5, 1e-3, 3e4), (1e-7, -5e7, -1e-3)])
def test_labels_in_3d_clear_the_ticks(scales):
    ax = plot.fronts(cloud(scales), labels=LONG)
    axes = ax.xaxis, ax.yaxis, ax.zaxis
    ticks = [text for axis in axes for text in (*axis.get_ticklabels(), axis.get_offset_text())]
    assert_apart_and_whole(inks(ax.figure, [axis.label for axis in axes], ticks))
    for axis in axes:
        shown = [float(tick.get_text().replace("−", "-")) for tick in axis.get_ticklabels()]
        assert shown == pytest.approx(axis.get_ticklocs().tolist())


def test_one_rank_has_a_colour_bar_only_on_the_callers_axes():
    front = make([(1, 2), (2, 1)])
    assert len(plot.fronts(front).figure.axes) == 1
    assert len(plot.fronts(front, pyplot.subplots()[1]).figure.axes) == 2


def test_a_large_quantity_flattens_no_other():
    logbook = tools.Logbook()
    for gen in range(3):
        least = np.array([1e6, 1e-3]) / (gen + 1)
        logbook.record(gen=gen, min=least, max=2 * least, size={"low": 9 - gen, "high": 12 + gen})
    ax = plot.progress(logbook)
    ax.set_yscale("log")
    panels = ax.figure.axes
    assert [list(lines(panel)) for panel in panels] == [
        ["min[0]", "max[0]"],
        ["min[1]", "max[1]"],
        ["size.low", "size.high"],
    ]
    assert ax is panels[0] and {panel.get_yscale() for panel in panels} == {"log"}
    assert [panel.get_xlabel() for panel in panels] == ["", "", "generation"]
    given = plot.progress(logbook, pyplot.subplots()[1])
    assert lines(given) == {k: v for panel in panels for k, v in lines(panel).items()}


@pytest.mark.parametrize("chapter", ["", "cost."])
def test_a_run_that_starts_infeasible_is_drawn_from_its_first_feasible_row(chapter):
    calls = itertools.count()

    def evaluate(individual):
        individual.fitness.constraint_violation = [next(calls) < 20]
        return 1.0, 2.0

    stats = tools.MultiStatistics(cost=make_stats()) if chapter else make_stats()
    first = make_population(kind=make_class(fitness=base.ConstrainedFitness))
    _, logbook = eaSteadyState(first, make_toolbox(evaluate), 1, 1, 20, stats)
    drawn = lines(plot.progress(logbook, pyplot.subplots()[1]))
    assert list(drawn) == [f"{chapter}min[0]", f"{chapter}min[1]"]
    np.testing.assert_equal(drawn[f"{chapter}min[1]"], [[10, math.nan], [20, math.nan], [30, 2]])
    assert lines(plot.progress(logbook))["feasible"] == [[10, 0], [20, 0], [30, 10]]


def test_single_numbers_of_other_sizes_get_panels_too():
    logbook = tools.Logbook()
    for gen in range(3):
        logbook.record(gen=gen, cost=1e6 - 1e5 * gen, mass=3.0 - gen, never=math.nan)
    assert [next(iter(lines(p))) for p in plot.progress(logbook).figure.axes][:2] == [
        "cost",
        "mass",
    ]
