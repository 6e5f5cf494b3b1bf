"""`Problem.start`: ask and tell."""

import copy
import random

import numpy as np
import pandas as pd
import pytest

from deap_enlu import Choice, Integer, Problem, Real, SteadyState, load_run
from tests.problem.cooler import cooler, evaluate, genes

MINE = {"width": 7.0, "flow": 1.0, "gap": 0.3, "fins": 3, "metal": "Cu"}


def work(run, count):
    designs = []
    for _ in range(count):
        designs.append(dict(design := run.ask()))
        run.tell(design, evaluate(design))
    return designs


def test_it_is_the_run_of_optimize_whatever_the_caller_draws_and_however_often_it_stops(tmp_path):
    expected = genes(cooler().optimize(evaluate, 45, seed=1, size=10).evaluations)
    found = []
    for sitting in range(3):
        random.seed(sitting), np.random.seed(sitting)
        with cooler().start(checkpoint=tmp_path / "lab", seed=1, size=10) as run:
            assert isinstance(run, SteadyState)
            found += work(run, 15)
        assert random.random() == random.Random(sitting).random()
        assert np.random.random() == np.random.RandomState(sitting).random()
    assert found == expected


def test_any_number_can_be_pending_and_none_is_asked_twice():
    problem = Problem({"n": Integer(1, 20), "c": Choice(["a", "b"])}, minimize="f")
    with problem.start(size=5) as run:
        batch = [run.ask() for _ in range(12)]
        for design in batch:
            run.tell(design, {"f": design["n"]})
        batch += [run.ask() for _ in range(28)]
        assert len({tuple(design.values()) for design in batch}) == 40 and run.ask() is None


def test_a_result_is_told_by_design_number_or_copy(tmp_path):
    with cooler().start(checkpoint=tmp_path / "lab") as run:
        designs = [run.ask() for _ in range(5)]
        designs[0].sample = "A1"
        edited = copy.deepcopy(designs[4])
        edited["width"] /= 2
        with pytest.raises(ValueError, match="not pending"):
            run.tell(edited, evaluate(edited))
        with pytest.raises(ValueError, match="lacks the output 'cooling'"):
            run.tell(designs[0], {"cost": 1})
        run.tell(designs[0], evaluate(designs[0]))
        run.tell(run.trial(dict(designs[1])), pd.Series(evaluate(designs[1])))
        run.tell(pd.Series(designs[2]), pd.DataFrame([evaluate(designs[2])]))
        run.tell(copy.deepcopy(designs[3]), evaluate(designs[3]))
        run.fail(dict(designs[4]), "dropped")
    rows = load_run(tmp_path / "lab").evaluations
    assert genes(rows) == designs and rows[0]["extras"]["sample"] == "A1"
    assert [row["values"][0] for row in rows[:4]] == [evaluate(d)["cost"] for d in designs[:4]]


def test_what_was_really_made_is_what_counts(tmp_path):
    problem = Problem({"n": Integer(1, 4)}, minimize="f")
    with problem.start(checkpoint=tmp_path / "lab", size=1, first=[{"n": 1}]) as run:
        for made in 2, -5:
            design = run.ask()
            design["n"] = made
            run.tell(design, {"f": made})
        assert run.population == [{"n": 2}] and run.ask() in ({"n": 3}, {"n": 4})
        assert run.ask() is None
    assert genes(load_run(tmp_path / "lab").front) == [{"n": 2}]


@pytest.mark.parametrize("reopened", [False, True, None])
def test_submit_correct_and_withdraw(reopened, tmp_path):
    run = cooler().start(checkpoint=None if reopened is None else tmp_path / "lab", seed=1, size=8)
    work(run, 20)
    with pytest.raises(ValueError, match="'width'"):
        run.submit(MINE | {"width": 0})
    mistyped, failed = run.submit(MINE), run.submit(MINE | {"fins": 4})
    run.tell(mistyped, {"cost": 0.001, "cooling": 1e4, "stress": 1})
    run.fail(failed, "lost")
    if reopened:
        run.close()
        run = cooler({"stress": (None, 200)}).start(checkpoint=tmp_path / "lab", size=8)
    with run:
        assert MINE in run.population
        run.correct(MINE, {"cost": 0.001, "cooling": 1e4, "stress": 300})
        run.correct(failed, {"cost": 0.002, "cooling": 1e3, "stress": 1})
        assert MINE not in run.population and MINE | {"fins": 4} in run.population
        assert genes(run.result().front) == [MINE | {"fins": 4}]
        run.withdraw(failed)
        assert MINE | {"fins": 4} not in run.population
        work(run, 3)


def test_a_design_that_was_pending_when_the_bounds_changed_can_be_told(tmp_path):
    with cooler().start(checkpoint=tmp_path / "lab", seed=1, size=6) as run:
        work(run, 12)
        trials = run.submit(MINE), run.submit(MINE | {"fins": 4})
    revised = cooler(width=Real(10, 50), metal=Choice(["Ag", "Al", "Cu"]))
    with revised.start(checkpoint=tmp_path / "lab", size=6) as run:
        run.tell(trials[0], {"cost": 0, "cooling": 1e9, "stress": 0})
        run.fail(trials[1], "lost")
        assert all(design["width"] >= 10 for design in work(run, 20) + run.population)
