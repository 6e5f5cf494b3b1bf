"""The compiled NSGA-II against DEAP's operators and the textbook's ENLU."""

import random

import numpy as np
import pytest
from deap import base, benchmarks, tools

pytest.importorskip("deap_enlu.experiments.native", exc_type=ImportError)

from deap_enlu.experiments import evolution, quality
from deap_enlu.experiments.native import Nsga2, breed, dtlz
from deap_enlu.experiments.seeds import seed_of
from deap_enlu.experiments.synthetic import baseline_counts
from deap_enlu.textbook import Levels, Rows

PROBLEMS = {
    1: benchmarks.dtlz1,
    2: benchmarks.dtlz2,
    3: benchmarks.dtlz3,
    4: lambda x, m: benchmarks.dtlz4(x, m, 100),
}


class Member:
    def __init__(self, birth, values):
        self.birth = birth
        self.fitness = FITNESS[len(values)](tuple(values))


FITNESS = {m: type("Fitness", (base.Fitness,), {"weights": (-1.0,) * m}) for m in range(2, 16)}


def members(run):
    return list(map(Member, run.arrivals(), run.objectives().tolist()))


def splitmix(state):
    while True:
        z = state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield ((z ^ z >> 31) >> 11) / 2**53


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("m", [2, 3, 10, 15])
def test_objectives_equal_deaps(problem, m):
    run = Nsga2(problem, m, 20, seed=m)
    run.steps(300)
    assert run.variables().shape == (20, m + (4 if problem == 1 else 9))
    for x, values in zip(run.variables().tolist(), run.objectives().tolist(), strict=True):
        assert values == dtlz(problem, x, m) == pytest.approx(PROBLEMS[problem](x, m), 1e-11, 0)


def test_variation_equals_deaps_on_the_same_random_numbers(monkeypatch):
    rng = np.random.default_rng(0)
    for seed in range(300):
        first, second = rng.random((2, 12)).round(rng.choice([1, 16])).tolist()
        monkeypatch.setattr(random, "random", splitmix(seed).__next__)
        child, _ = tools.cxSimulatedBinaryBounded(first[:], second[:], 30, 0.0, 1.0)
        tools.mutPolynomialBounded(child, 20, 0.0, 1.0, 1 / 12)
        assert breed(first, second, seed) == pytest.approx(child, abs=1e-14)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("m", [2, 3, 10])
@pytest.mark.parametrize(("brood", "rounds"), [(1, 600), (24, 40)])
def test_counts_equal_the_textbooks_and_survivors_follow_deaps_crowding(problem, m, brood, rounds):
    run, rows, alive = Nsga2(problem, m, 24, seed=m), [], {}
    levels = Levels(Rows(rows))
    for _ in range(rounds):
        run.add_offspring(brood)
        for member in members(run):
            if member.birth not in alive:
                alive[member.birth] = member
                rows.append(member.fitness.values)
                levels.insert(member.birth)
        while len(alive) > 24:
            last = [alive[birth] for birth in sorted(levels.fronts()[-1])]
            tools.emo.assignCrowdingDist(last)
            worst = min(reversed(last), key=lambda member: member.fitness.crowding_dist)
            levels.remove(alive.pop(worst.birth).birth)
        run.truncate()
        assert run.arrivals() == list(alive)
        assert run.levels == len(levels.fronts())
        assert run.count == (levels.dominance.comparisons, levels.dominance.pairs)


@pytest.mark.parametrize(("model", "brood"), [("steady", 1), ("generational", 12)])
def test_exact_baseline_totals_are_the_textbooks_sorts_added_up(model, brood):
    run, totals = Nsga2(2, 3, 12, seed_of(model, "DTLZ2", 3, 12, 0)), 0
    for _ in range(5 * 12 // brood):
        run.add_offspring(brood)
        totals += np.array(list(baseline_counts(run.objectives()).values()))
        run.truncate()
    options = {"exact": True} if model == "steady" else {}
    counts = getattr(evolution, model)("DTLZ2", 3, 12, 5, 0, **options)["counts"]
    assert list(counts.values()) == [run.count, *map(tuple, totals.tolist())]


def test_sampling_changes_only_the_baselines_and_those_little():
    sampled, exact = (evolution.steady("DTLZ2", 3, 40, 60, 0, exact) for exact in (False, True))
    assert sampled["igd"] == exact["igd"] < sampled["igd_start"] / 3
    assert sampled["counts"]["enlu"] == exact["counts"]["enlu"]
    assert sampled["counts"]["fnds"][1] == exact["counts"]["fnds"][1] == 60 * 40 * (41 * 40 // 2)
    for method, count in exact["counts"].items():
        assert sampled["counts"][method] == pytest.approx(count, rel=0.03)


@pytest.mark.parametrize(("m", "size"), [(3, 91), (5, 210), (8, 156), (10, 275), (15, 135)])
def test_reference_points_lie_on_the_front(m, size):
    plane, sphere = quality.reference_front(1, m), quality.reference_front(2, m)
    assert len(np.unique(plane, axis=0)) == size
    assert plane.sum(axis=1) == pytest.approx(0.5)
    assert (sphere**2).sum(axis=1) == pytest.approx(1)
    assert quality.igd(2, np.zeros((1, m))) == pytest.approx(1)


def test_bad_arguments():
    with pytest.raises(ValueError, match="no DTLZ5"):
        Nsga2(5, 3, 10, 0)
    with pytest.raises(ValueError, match="no room"):
        Nsga2(1, 3, 10, 0).add_offspring(11)
    with pytest.raises(ValueError, match="expected 7 variables"):
        dtlz(1, [0.5], 3)
