"""The parts of the search that only a long run uses. They start early here, to keep this quick."""

import math
import random

import numpy as np
import pytest

from deap_enlu import Choice, Integer, Problem, Real
from deap_enlu.model.cma import Cma
from deap_enlu.problem import search
from tests.problem.cooler import VARIABLES, cooler, evaluate, genes
from tests.problem.test_resume import FORCE, fragile, killed

BOX = {f"x{i}": Real(-5, 5) for i in range(8)}


@pytest.fixture
def early(monkeypatch):
    for kind in search.VARIATIONS:
        monkeypatch.setattr(kind, "start", 0)
    monkeypatch.setattr(search, "FIRST", 12)
    monkeypatch.setattr(search, "_REVIEWS", 5)
    monkeypatch.setattr("deap_enlu.problem.run._MOST_WITH_MODEL", 45)


def without(monkeypatch, *names):
    kinds = [kind for kind in search.VARIATIONS if kind.__name__ not in names]
    monkeypatch.setattr(search, "VARIATIONS", kinds)


def thin(design):
    if design["metal"] == "Al":
        del design["gap"]
    return design if design["fins"] % 5 else None


@pytest.mark.parametrize("snapshots", [False, True])
@pytest.mark.parametrize("after", [30, 62])
def test_every_variation_resumes_exactly(after, snapshots, early, tmp_path, monkeypatch):
    def function(design):
        return fragile({"gap": 0.3} | design)

    monkeypatch.setattr("deap_enlu.records.file.writer.CheckpointFile.has_long_tail", snapshots)
    options = {"minimize": "cost", "maximize": "cooling", "limits": {"stress": (None, 250)}}
    problem = Problem(VARIABLES, **options, repair=thin)
    killed(problem, tmp_path / "run", after, function, on_error="skip")
    resumed = problem.optimize(
        function, 200, seed=3, checkpoint=tmp_path / "run", on_error="skip", **FORCE
    )
    whole = problem.optimize(function, 200, seed=3, on_error="skip")
    assert genes(resumed.evaluations) == genes(whole.evaluations)
    assert all(each["fins"] % 5 for each in genes(whole.evaluations))


def test_a_longer_run_begins_as_a_shorter_one_also_from_a_checkpoint(early, tmp_path):
    whole = genes(cooler().optimize(evaluate, 300, seed=1).evaluations)
    for nevals in 7, 40, 170, 300:
        for file in None, tmp_path / "run":
            result = cooler().optimize(evaluate, nevals, seed=1, checkpoint=file)
            assert genes(result.evaluations) == whole[:nevals]


def test_every_variation_takes_batches_corrections_and_reopening(early, tmp_path):
    def campaign(file):
        rng, run, sources = random.Random(1), cooler().start(checkpoint=file, seed=1), set()
        for batch in range(20):
            designs = [run.ask() for _ in range(9)]
            sources.update(trial.source for trial in run._optimizer.pending.values())
            told = {run.trial(each): evaluate(each) for each in rng.sample(designs, 8)}
            if file:
                run.close()
                run = cooler().start(checkpoint=file)
            for trial, outputs in told.items():
                run.tell(trial, outputs | ({"cost": math.inf} if trial % 17 == 0 else {}))
            if batch % 7 == 6:
                run.correct(trial, outputs)
        run.close()
        assert len(sources - {None}) >= 6
        return genes(run.result().evaluations)

    assert campaign(tmp_path / "lab") == campaign(None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "variables",
    [
        {"a": Real(0, 1)},
        {"a": Real(1, 1), "b": Choice(range(500))},
        {"a": Integer(0, 20), "b": Integer(1, 10**9, log=True)},
    ],
)
@pytest.mark.parametrize("values", [[0.0], [1e308, -1e308, 1e-320], [math.inf, 1.0, -math.inf]])
def test_odd_spaces_and_values(variables, values, early):
    def odd(design):
        return {name: random.choice(values) for name in "fgh"}

    problem = Problem(variables, minimize=["f", "g"], limits={"h": (None, 0)})
    assert len(problem.optimize(odd, 250, seed=1).evaluations) == 250


def test_cma_learns_a_rotated_ellipsoid():
    rng, cma = np.random.default_rng(1), Cma(6)
    axes = np.linalg.qr(rng.normal(size=(6, 6)))[0] * np.logspace(0, 3, 6)
    cma.restart(np.ones(6), 1.0)
    for _ in range(200):
        points = np.array([cma.point(rng.normal(size=6), 1) for _ in range(cma.size)])
        cma.update(points[((points @ axes) ** 2).sum(axis=1).argsort()])
    assert ((cma.mean @ axes) ** 2).sum() < 1e-12


def test_the_strategy_follows_a_narrow_valley(monkeypatch):
    def valley(design):
        return {"f": ((np.subtract(list(design.values()), 1) @ axes) ** 2).sum()}

    def best():
        return (
            Problem(BOX, minimize="f")
            .optimize(valley, 12_000, seed=1, model=False)
            .pick()["values"][0]
        )

    axes = np.linalg.qr(np.random.default_rng(1).normal(size=(8, 8)))[0] * np.logspace(0, 3, 8)
    with_it = best()
    without(monkeypatch, "Strategy")
    assert with_it < best() / 10


def test_the_second_population_crosses_infeasible_bands(monkeypatch):
    def banded(design):
        x, *others = design.values()
        distance = math.hypot(*others)
        return {"a": x + distance, "b": distance - x, "band": abs(distance - 2.5)}

    def crossings():
        results = (problem.optimize(banded, 2000, seed=seed, model=False) for seed in range(12))
        return sum(min(sum(row["values"]) for row in each.front) < 2 for each in results)

    problem = Problem(
        dict(list(BOX.items())[:5]), minimize=["a", "b"], limits={"band": (1.6, None)}
    )
    with_it = crossings()
    without(monkeypatch, "Unlimited")
    assert with_it > crossings()
