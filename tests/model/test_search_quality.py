"""The model finds better designs sooner, and copes with what could mislead it."""

import math
import random
import zlib

import moocore
import pytest
import threadpoolctl

from deap_enlu import Integer, Problem, Real
from deap_enlu.model.regression import Regression
from deap_enlu.run.variations.screening import Learner

PROBLEM = Problem({f"x{i}": Real(0, 1) for i in range(6)}, minimize=["a", "b"])
WHOLE = 1.1 * 1.1 - 1 / 3  # the hypervolume of the true front


def smooth(design):
    first, *others = design.values()
    distance = 1 + 9 * sum((x - 0.3) ** 2 for x in others)
    return {"a": first, "b": distance - math.sqrt(first * distance)}


def troubled(outcome):
    def evaluate(design):
        return smooth(design) | ({"b": outcome} if design["x1"] + design["x2"] > 0.8 else {})

    return evaluate


def noisy(design):
    return {name: value + random.gauss(0, 0.02) for name, value in smooth(design).items()}


def shortfall(rows):
    points = [list(smooth(row["genes"]).values()) for row in rows if not row["error"]]
    return WHOLE - moocore.hypervolume(points, ref=[1.1, 1.1])


@pytest.mark.parametrize(
    "evaluate", [smooth, noisy, troubled(1e9), troubled(math.inf), troubled(math.nan)]
)
def test_the_model_halves_what_is_missing_from_the_front(evaluate):
    missing = {
        model: sum(
            shortfall(
                PROBLEM.optimize(evaluate, 150, seed=seed, model=model, on_error="skip").evaluations
            )
            for seed in range(2)
        )
        for model in (False, True)
    }
    assert missing[True] < missing[False] / 2


def test_designs_that_are_pending_are_not_picked_again():
    problem = Problem({"x": Real(0, 1)}, minimize=["a", "b"])
    with problem.start(seed=1, size=6) as run:
        for design in [run.ask() for _ in range(6)]:
            run.tell(design, {"a": design["x"], "b": 1 - design["x"]})
        batch = sorted(run.ask()["x"] for _ in range(12))
    assert len({int(x * 10) for x in batch}) >= 7


def test_a_model_that_predicts_nothing_loses_its_say(monkeypatch):
    def by_lot(design):
        draws = [zlib.crc32(repr(item).encode()) for item in design.items()]
        return {"a": sum(draw % 1000 for draw in draws), "b": sum(draw % 997 for draw in draws)}

    says, has_a_say = [], Learner.has_a_say
    monkeypatch.setattr(Learner, "has_a_say", lambda *a: says.append(has_a_say(*a)) or says[-1])
    PROBLEM.optimize(smooth, 300, seed=1)
    trusted = sum(says) / len(says)
    says.clear()
    problem = Problem({f"x{i}": Integer(0, 30) for i in range(6)}, minimize=["a", "b"])
    for seed in range(3):
        problem.optimize(by_lot, 300, seed=seed)
    assert sum(says) / len(says) < 0.7 < trusted


def test_the_linear_algebra_keeps_to_one_thread_and_gives_the_others_back(monkeypatch):
    def threads():
        return {each.num_threads for each in blas.lib_controllers}

    def spy(*arguments):
        inside.update(threads())
        return kernel(*arguments)

    blas = threadpoolctl.ThreadpoolController().select(user_api="blas")
    inside, outside, kernel = set(), set(), Regression._kernel
    monkeypatch.setattr(Regression, "_kernel", spy)
    monkeypatch.setattr("deap_enlu.model.surrogate._blas", lambda: blas)
    with blas.limit(limits=2):
        if threads() != {2}:
            pytest.skip("this linear algebra has no threads to control")
        PROBLEM.optimize(lambda design: outside.update(threads()) or smooth(design), 20)
    assert (inside, outside) == ({1}, {2})
