"""Slips that must not cost a long run."""

import pickle

import numpy as np
import pytest
from deap import tools

from deap_enlu import eaSteadyState
from tests.run.problems import (
    make_class,
    make_population,
    make_stats,
    make_toolbox,
    totals,
    two_spheres,
)


def run(evaluate=two_spheres, nevals=20, population=None, **options):
    population = population or make_population()
    return eaSteadyState(population, make_toolbox(evaluate), 0.9, 0.5, nevals, **options)


class Tensor:
    def __float__(self):
        return 1.0

    def __mul__(self, weight):
        return self


def test_a_value_that_only_converts_to_a_float_is_one_failure(tmp_path):
    calls = iter(range(100))

    def evaluate(individual):
        return (Tensor(), 1.0) if next(calls) == 15 else two_spheres(individual)

    for nevals in (20, 30):
        _, logbook = run(evaluate, nevals, on_error="skip", checkpoint=tmp_path / "run")
        assert totals(logbook) == (10 + nevals, 1)


@pytest.mark.filterwarnings("ignore:A class named")
def test_sums_of_numpy_individuals_become_plain_numbers():
    population = make_population(kind=make_class(np.ndarray))
    run(lambda genes: (np.sum(genes**2), np.sum(genes)), population=population)
    assert (
        pickle.loads(pickle.dumps(population[0].fitness.wvalues)) == population[0].fitness.wvalues
    )
    assert {type(value) for each in population for value in each.fitness.wvalues} == {float}


def test_a_resumed_run_may_have_other_statistics(tmp_path):
    chapters = tools.MultiStatistics(cost=make_stats())
    for nevals, stats in [(20, None), (40, chapters), (60, None)]:
        _, logbook = run(nevals=nevals, stats=stats, verbose=True, checkpoint=tmp_path / "run")
    assert [bool(row) for row in logbook.chapters["cost"].select("min")] == [0, 0, 0, 1, 1, 0, 0]


def test_too_many_objectives_for_hypervolume_are_refused_before_any_evaluation():
    population = make_population(kind=make_class(weights=(-1.0,) * 40))
    with pytest.raises(ValueError, match="at most 31"):
        run(pytest.fail, population=population, worst="hypervolume")
