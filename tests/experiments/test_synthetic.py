"""What a synthetic run says of its fronts, against sorting them again."""

import numpy as np
import pytest

from deap_enlu.datasets import cloud
from deap_enlu.experiments import synthetic
from deap_enlu.experiments.seeds import seed_of
from tests.support import population, true_attributes


def ranks_of(points):
    return np.array([rank for rank, _ in true_attributes(population(points))])


@pytest.mark.parametrize("kind", [(), (1,), (30,), (30, True)])
@pytest.mark.parametrize("m", [2, 15])
def test_a_run_counts_the_fronts_before_the_newcomer(m, kind):
    points = synthetic.draw(100, m, 0, *kind)[0][:-1]
    assert synthetic.measure(100, m, 0, *kind)["fronts"] == ranks_of(points).max() + 1


def test_rank_changes_equal_those_of_sorting_again():
    points = cloud(70, 2, seed_of("rank changes", 50, 2))
    after = [ranks_of(points[[*range(50), newcomer]])[:50] for newcomer in range(50, 70)]
    assert synthetic.rank_changes(50, 2, 20) == (after != ranks_of(points[:50])).sum(1).tolist()
