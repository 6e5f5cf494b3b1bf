"""Rules on the variables."""

import math
import pickle

import pytest

from deap_enlu import Choice, Integer, Problem, Real, load_run
from tests.problem.cooler import genes
from tests.problem.test_resume import FORCE, killed

SHARES = {name: Real(0, 1) for name in "abc"}
COATING = {"coated": Choice([False, True]), "size": Integer(2, 11, step=3), "depth": Real(0, 1)}
both = pytest.mark.parametrize("model", [False, True])


def to_one(design):
    total = sum(design.values())
    return {name: share / total for name, share in design.items()} if total else None


def bare(design):
    if not design["coated"]:
        del design["depth"]
    return design


def blend(design):
    return {"f": (design["a"] - 0.2) ** 2 + (design["b"] - 0.5) ** 2, "g": design["c"]}


def coat(design):
    return {
        "f": design["size"] + design.get("depth", -1),
        "g": -design["size"] - design.get("depth", 0),
    }


@both
def test_shares_sum_to_one(model):
    result = Problem(SHARES, minimize="f", repair=to_one).optimize(blend, 200, seed=1, model=model)
    assert all(math.isclose(sum(each.values()), 1) for each in genes(result.evaluations))
    assert len(result.evaluations) == 200 and result.pick()["values"][0] < 1e-3


@both
def test_a_rule_may_allow_a_thousandth_of_the_box(model):
    problem = Problem(SHARES, minimize="f", repair=lambda d: d if min(d.values()) > 0.9 else None)
    designs = genes(problem.optimize(blend, 60, seed=1, model=model).evaluations)
    assert len(designs) == 60 and all(min(each.values()) > 0.9 for each in designs)


@both
def test_a_deleted_variable_is_missing_and_wastes_no_evaluation(model, tmp_path):
    problem = pickle.loads(pickle.dumps(Problem(COATING, minimize=["f", "g"], repair=bare)))
    whole = killed(problem, tmp_path / "run", 33, coat, model=model)
    resumed = problem.optimize(coat, 70, seed=3, model=model, checkpoint=tmp_path / "run", **FORCE)
    assert genes(resumed.evaluations) == genes(whole.evaluations)
    uncoated = [
        each for each in genes(load_run(tmp_path / "run").evaluations) if not each["coated"]
    ]
    assert sorted(uncoated, key=str) == [{"coated": False, "size": n} for n in (11, 2, 5, 8)]
    frame = whole.to_frame()
    assert (frame.depth.isna() == ~frame.coated).all() and not frame.violation.any()
    with problem.start(first=frame) as run:
        run.tell_frame(run.ask_frame(1).assign(coated=False, depth=None, size=3, f=0, g=0))
        assert run.result().evaluations[0]["genes"] == {"coated": False, "size": 3}


def test_an_edited_rule_applies_to_the_rest_of_the_sample(tmp_path):
    for least in 0, 0.5:
        problem = Problem(SHARES, minimize="f", repair=lambda d: d if d["a"] > least else None)  # noqa: B023
        with problem.start(checkpoint=tmp_path / "lab", size=20, seed=1) as run:
            assert all(run.ask()["a"] > least for _ in range(8))


def test_a_finite_space_is_tried_whole(caplog):
    problem = Problem(
        {"n": Integer(0, 99)}, minimize="f", repair=lambda d: {"n": d["n"] // 10 * 20}
    )
    result = problem.optimize(lambda design: {"f": design["n"]}, 50)
    assert sorted(each["n"] for each in genes(result.evaluations)) == [0, 20, 40, 60, 80]
    assert "every design" in caplog.text


@pytest.mark.parametrize(
    ("repair", "message"),
    [
        (lambda design: None, "no design was found in 200 draws: repair returned None for all"),
        (lambda design: {"n": -1}, r"not allowed \(such as variable 'n': -1 is not allowed"),
        (lambda design: design["m"], r"repair failed on \{'n': \d\}: KeyError: 'm'"),
        (lambda design: True, "repair must return a design or None, not True"),
        (lambda design: {"N": 1}, "'N', which is not a variable"),
        ("no", "repair must be a function"),
    ],
)
def test_a_rule_that_fails_is_explained(repair, message, tmp_path):
    with pytest.raises((RuntimeError, TypeError, ValueError), match=message):
        problem = Problem({"n": Integer(0, 9)}, minimize="f", repair=repair)
        problem.optimize(pytest.fail, 9, checkpoint=tmp_path / "run")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("workers", [None, 1])
def test_an_evaluate_that_changes_its_design_gets_one_warning(workers, caplog):
    def rounding(design):
        design["a"] = round(design["a"])
        return blend(design)

    result = Problem(SHARES, minimize="f").optimize(rounding, 9, workers=workers)
    assert [("'a'" in text, "repair" in text) for text in caplog.messages] == [(True, True)]
    assert all(row["genes"]["a"] % 1 and list(row["extras"]) == ["g"] for row in result.evaluations)


@pytest.mark.parametrize(
    ("step", "message"), [(1.5, "whole number"), (0, "above zero"), (20, "longer")]
)
def test_a_bad_step(step, message):
    with pytest.raises(ValueError, match=message):
        Problem({"n": Integer(0, 9, step=step)}, minimize="f")
