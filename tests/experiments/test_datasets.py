from itertools import pairwise, product

import numpy as np
import pytest

from deap_enlu.datasets import cloud, fixed_fronts
from tests.textbook.oracle import brute_force, dominates


@pytest.mark.parametrize("m", [1, 2, 3, 15])
@pytest.mark.parametrize(("n", "levels"), [(1, 1), (40, 1), (40, 7), (41, 2), (30, 30)])
@pytest.mark.parametrize("separated", [False, True])
def test_fixed_fronts_are_as_many_as_asked_even_and_on_hyperplanes(n, m, levels, separated):
    points = fixed_fronts(n, m, levels, np.random.default_rng(n), separated=separated)
    fronts = brute_force(points.tolist())
    assert points.shape == (n, m)
    assert 0 <= points.min() <= points.max() <= 1
    assert len(fronts) == levels
    assert max(map(len, fronts)) - min(map(len, fronts)) <= 1
    assert all(np.ptp(points[front].sum(axis=1)) < 1e-12 for front in fronts)


@pytest.mark.parametrize("m", [2, 3, 15])
@pytest.mark.parametrize("separated", [False, True])
def test_only_a_separated_front_dominates_the_whole_of_the_next(m, separated):
    rows = fixed_fronts(70, m, 7, 0, separated=separated).tolist()
    for upper, lower in pairwise(brute_force(rows)):
        assert all(dominates(rows[p], rows[q]) for p, q in product(upper, lower)) == separated


def test_the_default_construction_keeps_its_seeded_points():
    assert fixed_fronts(3, 2, 3, rng=1).tolist() == [
        [0.25591081235012814, 0.24408918764987186],
        [0.42257747901679465, 0.4107558543165384],
        [0.5892441456834612, 0.5774225209832049],
    ]


def test_fixed_fronts_are_shuffled():
    sums = fixed_fronts(1000, 3, 10, 0).sum(axis=1)
    assert abs(np.corrcoef(sums, np.arange(1000))[0, 1]) < 0.1
    assert abs(np.corrcoef(sums[1:], sums[:-1])[0, 1]) < 0.1


def test_a_cloud_is_uniform_and_seeded():
    points = cloud(4000, 3, 0)
    assert np.array_equal(points, cloud(4000, 3, np.random.default_rng(0)))
    assert np.histogramdd(points, 2, [(0, 1)] * 3)[0] == pytest.approx(500, rel=0.15)


@pytest.mark.parametrize(
    ("make", "arguments", "name"),
    [
        (cloud, (-1, 2), "n"),
        (cloud, (2.5, 2), "n"),
        (cloud, (5, 0), "m"),
        (fixed_fronts, (5, 2, 0), "levels"),
        (fixed_fronts, (5, 2, 6), "n"),
    ],
)
def test_bad_sizes(make, arguments, name):
    with pytest.raises(ValueError, match=f"^{name} must be an integer of at least"):
        make(*arguments)
