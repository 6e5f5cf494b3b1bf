"""`Problem.optimize`, as its caller sees it."""

import itertools
import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from deap_enlu import Choice, Converged, EvaluationError, Integer, Problem, Real, load_run
from tests.problem.cooler import cooler, evaluate, genes, undominated

both = pytest.mark.parametrize("model", [False, True])


@both
def test_every_design_is_allowed_new_and_recorded_with_its_outputs(model):
    seen = []
    result = cooler().optimize(lambda d: seen.append(d) or evaluate(d), 150, seed=1, model=model)
    assert genes(result.evaluations) == seen and len({tuple(d.values()) for d in seen}) == 150
    for design, row in zip(seen, result.evaluations, strict=True):
        assert list(map(type, design.values())) == [float, float, float, int, str]
        assert 1 <= design["width"] <= 50 and 1e-3 <= design["flow"] <= 10
        assert design["gap"] in (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7) and 2 <= design["fins"] <= 40
        outputs = evaluate(design)
        assert row["values"] == [outputs.pop("cost"), outputs.pop("cooling")]
        assert row["extras"] == outputs and row["violation"] == max(outputs["stress"] - 250, 0)
    feasible = [row for row in result.evaluations if row["extras"]["stress"] <= 250]
    assert {row["trial"] for row in result.front} == undominated(feasible)


def test_the_first_sample_has_the_given_designs_and_is_spread():
    mine = {"metal": "Cu", "width": 7, "flow": 1, "gap": 0.1 + 0.2, "fins": 3.0}
    first, *sample = genes(cooler().optimize(evaluate, 21, size=21, first=[mine]).evaluations)
    assert first == {**mine, "gap": 0.3} and type(first["fins"]) is int
    assert sorted(int((d["width"] - 1) / 49 * 20) for d in sample) == list(range(20))
    assert sorted(int((math.log10(d["flow"]) + 3) * 5) for d in sample) == list(range(20))
    assert [d["metal"] for d in sample].count("Al") == 10


@both
def test_a_seed_repeats_the_run_and_leaves_the_global_generators_alone(model):
    def noisy(design):
        return evaluate(design) | {"cost": random.random(), "cooling": np.random.random()}

    def run(seed):
        return genes(cooler().optimize(noisy, 40, seed=seed, model=model).evaluations)

    before = random.getstate(), pickle.dumps(np.random.get_state())
    first = run(1)
    assert run(None) != run(None) and run(-1) != first
    assert (random.getstate(), pickle.dumps(np.random.get_state())) == before
    random.random(), np.random.random()
    assert run(1) == first


@both
@pytest.mark.parametrize("size", [None, 3, 50])
def test_a_small_space_is_tried_whole_and_ends_the_run(model, size, caplog):
    variables = {"n": Integer(-2, 2), "c": Choice([None, "a", 2.5]), "x": Real(0, 1, step=0.5)}
    problem = Problem(variables | {"fixed": Real(3, 3)}, minimize="f")
    result = problem.optimize(lambda d: {"f": d["n"] + d["x"]}, 500, seed=1, size=size, model=model)
    found = [tuple(design.values()) for design in genes(result.evaluations)]
    assert len(found) == 45
    assert set(found) == set(itertools.product(range(-2, 3), [None, "a", 2.5], [0, 0.5, 1], [3]))
    assert "every design" in caplog.text


@pytest.mark.parametrize("nevals", [0, 3, 11])
def test_nevals_counts_the_first_sample(nevals):
    assert len(cooler().optimize(evaluate, nevals, size=10).evaluations) == nevals


def test_other_reasons_to_end():
    assert not cooler().optimize(evaluate, time_limit=0).evaluations
    result = cooler().optimize(evaluate, size=10, stop=lambda _, logbook: len(logbook) == 3)
    assert len(result.evaluations) == 30
    result = cooler().optimize(evaluate, 50_000, seed=1, size=20, stop=Converged())
    assert 100 < len(result.evaluations) < 50_000


@pytest.mark.parametrize("where", ["workers", "executor"])
def test_evaluations_in_parallel(where, tmp_path):
    with ThreadPoolExecutor(3) as threads:
        options = {"workers": 2} if where == "workers" else {"executor": threads}
        result = cooler().optimize(evaluate, 40, checkpoint=tmp_path / "run", **options)
    assert len({tuple(design.values()) for design in genes(result.evaluations)}) == 40
    assert all(row["values"][0] == evaluate(row["genes"])["cost"] for row in result.evaluations)
    assert result == load_run(tmp_path / "run")


def test_evaluate_may_change_its_argument_and_return_anything_beside_its_outputs(tmp_path):
    def untidy(design):
        x = design.pop("x")
        extras = {"items": np.arange(2), "codes": (n for n in ()), "long": np.zeros(10**4)}
        return {"fitness": np.float32(x), "values": np.array([x]), **extras}

    problem = Problem({"x": Integer(1, 99)}, maximize="fitness", limits={"values": (None, 60)})
    for checkpoint in None, tmp_path / "run":
        (best,) = problem.optimize(untidy, 40, seed=1, checkpoint=checkpoint).front
        assert best["genes"] == {"x": 60} and best["extras"]["items"] == [0, 1]


def test_an_error_names_the_design_and_keeps_the_results_so_far():
    def fragile(design):
        return evaluate(design) if next(calls) < 25 else 1 / 0

    calls = itertools.count()
    with pytest.raises(EvaluationError, match=r"'width': .* 'fins': .* 'metal': ") as caught:
        cooler().optimize(fragile, 50)
    assert len(caught.value.result.evaluations) >= 25 and caught.value.result.front


def test_if_nothing_is_feasible_it_says_how_near_it_came(caplog):
    result = cooler({"stress": (None, 5), "area": (1, None)}).optimize(evaluate, 80, seed=1)
    least = min(row["extras"]["stress"] for row in result.evaluations)
    assert not result.front and least < 10.1
    assert f"'stress' is never met: at best it is {least:.6g}" in caplog.text


@both
def test_the_units_of_a_limit_do_not_matter(model):
    def run(unit):
        problem = cooler({"stress": (None, 25 * unit), "area": (1000, None)})
        scaled = lambda d: evaluate(d) | {"stress": evaluate(d)["stress"] * unit}  # noqa: E731
        return problem.optimize(scaled, 120, seed=2, model=model)

    plain, scaled = run(1), run(2**30)
    assert plain.front and genes(plain.evaluations) == genes(scaled.evaluations)


def test_a_problem_can_be_pickled():
    runs = [
        each.optimize(evaluate, 20, seed=1)
        for each in (cooler(), pickle.loads(pickle.dumps(cooler())))
    ]
    assert genes(runs[0].evaluations) == genes(runs[1].evaluations)


def test_a_first_sample_that_fails_is_no_reason_to_give_up():
    def late(design):
        return evaluate(design) if next(calls) >= 20 else None

    calls = itertools.count()
    assert cooler().optimize(late, 60, size=10, on_error="skip").front
    with pytest.raises(EvaluationError) as caught:
        cooler().optimize(lambda design: None, 500, size=10, on_error="skip")
    assert len(caught.value.result.evaluations) == 30


@pytest.mark.parametrize("by_hand", [False, True])
def test_changing_a_chosen_container_changes_no_other_design(by_hand):
    def evaluate(design):
        design["layers"].append(1)
        design["mix"]["shares"] *= 2
        return {"f": sum(design["layers"]) + design["mix"]["shares"].sum() + design["x"]}

    layers, mixes = [[8], [8, 4]], [{"shares": np.ones(2)}, {"shares": np.ones(3)}]
    problem = Problem(
        {"layers": Choice(layers), "mix": Choice(mixes), "x": Real(0, 1)}, minimize="f"
    )
    if by_hand:
        with problem.start(seed=1) as run:
            for _ in range(10):
                design = run.ask()
                assert design["layers"] in ([8], [8, 4])
                evaluate(design)
    else:
        for row in problem.optimize(evaluate, 40, seed=1).evaluations:
            genes = row["genes"]
            assert genes["layers"] in ([8], [8, 4]) and set(genes["mix"]["shares"]) == {1}
            total = sum(genes["layers"]) + 1 + 2 * len(genes["mix"]["shares"]) + genes["x"]
            assert row["values"] == [total]
    assert layers == [[8], [8, 4]] and [mix["shares"].sum() for mix in mixes] == [2, 3]
