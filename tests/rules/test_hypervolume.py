"""The hypervolume rule, against exact inclusion and exclusion."""

import itertools
import math
import sys
from fractions import Fraction

import numpy as np
import pytest

from deap_enlu import IncrementalFronts, selSteadyNSGA2
from deap_enlu.rules import hypervolume
from deap_enlu.rules.hypervolume import least_contributor
from deap_enlu.rules.worst import check_worst
from tests.support import assert_current, population, sphere

INF, LARGEST = math.inf, sys.float_info.max


def volume(points):
    return sum(
        (-1) ** (size + 1)
        * math.prod(Fraction(11, 10) - max(axis) for axis in zip(*subset, strict=True))
        for size in range(1, len(points) + 1)
        for subset in itertools.combinations(points, size)
    )


def oracle(rows):
    axes = [[Fraction(x) for x in axis] for axis in zip(*rows, strict=True) if len(set(axis)) > 1]
    if not axes:
        return len(rows) - 1
    scaled = [[(x - min(axis)) / (max(axis) - min(axis)) for x in axis] for axis in axes]
    points = list(zip(*scaled, strict=True))
    everyone = set(range(len(rows)))
    candidates = everyone - {axis.index(0) for axis in scaled} or everyone
    return max(candidates, key=lambda i: (volume(points[:i] + points[i + 1 :]), i))


def random_front(rng, m, on_grid):
    n = rng.integers(1, 8)
    if on_grid:  # ties, duplicates and constant objectives
        return rng.multinomial(4, np.ones(m) / m, n).astype(float)
    return rng.dirichlet(np.ones(m), n)


@pytest.mark.parametrize("on_grid", [False, True])
@pytest.mark.parametrize("m", [2, 3, 4, 5])
def test_agrees_with_exact_volumes(m, on_grid):
    rng = np.random.default_rng(m)
    for _ in range(40):
        front = random_front(rng, m, on_grid)
        assert least_contributor(front) == oracle(front.tolist()), front


@pytest.mark.parametrize("on_grid", [False, True])
@pytest.mark.parametrize("m", [2, 3, 4])
def test_units_do_not_matter(m, on_grid):
    rng = np.random.default_rng(m)
    for _ in range(200):
        front = random_front(rng, m, on_grid)
        converted = (front + rng.uniform(-9, 9, m)) * 10 ** rng.uniform(-200, 200, m)
        assert least_contributor(converted) == least_contributor(front), front


@pytest.mark.parametrize(
    ("front", "expected"),
    [
        ([(1, 2)], 0),
        ([(3,), (3,), (3,)], 2),
        ([(0, 1), (1, 0)], 1),
        ([(0, 9), (0.001, 1), (9, 0)], 1),  # the extremes stay, though they add next to nothing
        ([(0, 9), (0, 9), (5, 5), (9, 0)], 1),
        ([(0, INF), (2, 2), (1, 5), (9, 0)], 2),
        ([(0, LARGEST), (2, 2), (1, 5), (9, 0)], 2),
        ([(0, LARGEST), (1, 5), (1.1, 1), (5, 0.5), (9, 0)], 1),
        ([(-INF, 9), (4, 4), (5, 3.9), (9, -INF)], 2),
        ([(-1e308, 1e308), (0, 0), (1e307, -1e306), (1e308, -1e308)], 2),
        ([(0, 9, INF), (4, 4, INF), (5, 3.9, INF), (9, 0, INF)], 2),
        ([(0, 3, INF), (1, 2, INF), (2, 1, -INF), (3, 0, -INF)], 1),
        ([(INF, -INF), (LARGEST, -LARGEST), (-INF, INF)], 1),
    ],
)
@pytest.mark.filterwarnings("error")
def test_extremes_duplicates_and_penalties(front, expected):
    costs = np.array(front, dtype=float)
    assert least_contributor(costs) == expected
    assert costs.tolist() == [list(row) for row in front]


def test_too_many_objectives_are_refused():
    with pytest.raises(ValueError, match="at most 31 objectives, not 40"):
        least_contributor(np.eye(40))


@pytest.mark.parametrize("penalty", [1e9, 1e20, 1e300])
def test_a_large_finite_penalty_does_not_make_all_contributions_tie(penalty):
    front = np.array([(0, penalty), (1, 5), (1.001, 4.999), (9, 0), (5, 1)])
    assert least_contributor(front) == 2


def test_a_choice_that_would_stall_is_refused_and_changes_nothing(monkeypatch):
    monkeypatch.setattr(hypervolume, "_MAX_SAMPLE_SECONDS", 0.01)
    for size, m in (110, 10), (14, 31):
        *members, child = population(sphere(np.random.default_rng(0), size + 1, m))
        archive = IncrementalFronts(members, worst="hypervolume")
        with pytest.raises(ValueError, match=f'front of {size + 1} in {m} objectives.*"auto"'):
            archive.step(child)
        assert_current(archive, members)
        with pytest.raises(ValueError, match='"auto"'):
            selSteadyNSGA2(members, size - 1, worst="hypervolume")


def test_a_large_front_that_is_quick_is_not_refused():
    x = np.random.default_rng(0).random(110)
    front = np.column_stack([1 - x, *[x] * 9])
    assert least_contributor(front) == least_contributor(front, is_quick=True)


@pytest.mark.filterwarnings("error")
def test_a_run_is_warned_before_it_spends_an_evaluation():
    check_worst("hypervolume", (True,) * 7, 92)
    check_worst("hypervolume", (True,) * 3, 10**6)
    with pytest.warns(RuntimeWarning, match='110 members in 10 objectives.*"auto"'):
        check_worst("hypervolume", (True,) * 10, 110)
