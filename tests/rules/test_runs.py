"""Whole runs by directions, as a user makes them."""

import random

import numpy as np
import pytest
from deap import base, benchmarks, creator, tools

from deap_enlu import Directions, eaSteadyState, reference_directions, selNSGA3WithMemory
from deap_enlu.experiments.many.problems import Problem
from deap_enlu.experiments.many.runs import last_values
from tests.support import converging, population

M, N, GENES = 5, 35, 8
FACTORS, OFFSETS = np.array([1e4, -1e-3, 1, -50, 0.2]), np.array([3e5, 2, -7, 0, 100])

creator.create("ManyFitness", base.ConstrainedFitness, weights=tuple(-np.sign(FACTORS)))
creator.create("ManyIndividual", list, fitness=creator.ManyFitness)


def in_mixed_units(individual):
    return tuple(benchmarks.dtlz2(individual, M) * FACTORS + OFFSETS)


def constrained(individual):
    individual.fitness.constraint_violation = (max(individual[0] - 0.5, 0),)
    return in_mixed_units(individual)


def run(nevals, evaluate=in_mixed_units, worst="directions", **options):
    """The last population's objectives, in DTLZ2's own units."""
    toolbox = base.Toolbox()
    toolbox.register("evaluate", evaluate)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=30, low=0, up=1)
    toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=1 / GENES)
    random.seed(1)
    first = [creator.ManyIndividual(random.random() for _ in range(GENES)) for _ in range(N)]
    last, _ = eaSteadyState(first, toolbox, 1.0, 1.0, nevals, worst=worst, **options)
    return (np.array([each.fitness.values for each in last]) - OFFSETS) / FACTORS


def igd(points):
    targets = reference_directions(M, N)
    targets /= np.linalg.norm(targets, axis=1, keepdims=True)
    return np.linalg.norm(targets[:, None] - points, axis=2).min(axis=1).mean()


def test_five_objectives_in_mixed_units_need_directions_and_their_normalisation():
    assert igd(run(6000)) < 0.03
    assert igd(run(6000, worst="crowding")) > 0.2
    assert igd(run(6000, worst=Directions(normalize=False))) > 0.2


@pytest.mark.parametrize(
    ("method", "weight"),
    [("directions", 1e4), ("directions", 1e6), ("nsga3", 1e6), ("nsga3", 1e12)],
)
def test_a_penalty_that_varies_does_not_collapse_the_scales(method, weight):
    problem = Problem("DTLZ2", 3)
    problem.generations, dtlz2 = 60, problem.evaluate

    def penalised(x):
        first, *others = dtlz2(x)
        return first + weight * max(0, 0.5 - x[4]), *others

    penalised.genes, problem.evaluate = dtlz2.genes, penalised
    for seed in range(2):
        assert problem.igd(last_values(problem, method, seed)) < 0.03


def test_a_constrained_run_ends_feasible_and_on_the_front():
    points = run(4000, constrained)
    radii = np.linalg.norm(points, axis=1)
    assert (points[:, -1] / radii).max() <= 0.5**0.5 + 1e-9
    assert np.median(radii) < 1.02


@pytest.mark.parametrize("evaluate", [in_mixed_units, constrained])
def test_a_resumed_run_is_the_uninterrupted_one(evaluate, tmp_path):
    for nevals in (0, 1, 52, 301):
        run(nevals, evaluate, checkpoint=tmp_path / "run")
    assert np.array_equal(run(500, evaluate, checkpoint=tmp_path / "run"), run(500, evaluate))


def test_the_fallback_makes_the_same_run(monkeypatch):
    compiled = run(150, constrained)
    monkeypatch.setattr("deap_enlu.ranking.compiled", None)
    assert np.array_equal(run(150, constrained), compiled)


def test_it_runs_on_workers():
    assert igd(run(2500, workers=2)) < 0.2 < igd(run(0))


def test_directions_of_the_wrong_width_cost_no_evaluation():
    with pytest.raises(ValueError, match="3 columns, but the individuals have 5 objectives"):
        run(10, lambda _: pytest.fail("evaluated"), worst=Directions(np.eye(3)))


def test_a_population_far_larger_than_its_directions_is_told_once(recwarn):
    run(50, worst=Directions(reference_directions(M, N // 2 + 3)))
    assert not recwarn
    run(50, worst=Directions(reference_directions(M, 12)))
    select = selNSGA3WithMemory(reference_directions(3, 12))
    for seed in range(3):
        select(population(converging(seed, 182, 3)), 91)
    assert [str(each.message).split(", so")[0] for each in recwarn] == [
        "the population has 35 members, but the number of directions is 10",
        "the population has 91 members, but the number of directions is 10",
    ]
    assert {each.filename for each in recwarn} == {__file__}
