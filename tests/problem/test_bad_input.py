"""Bad input is refused by name, and before any evaluation where that is possible."""

import math

import numpy as np
import pytest

from deap_enlu import Choice, EvaluationError, Integer, Problem, Real
from tests.problem.cooler import cooler, evaluate

DESIGN = {"width": 7, "flow": 1, "gap": 0.3, "fins": 3, "metal": "Cu"}


@pytest.mark.parametrize(
    ("variable", "cause"),
    [
        (Real(2, 1), "reversed"),
        (Integer(2, 1), "reversed"),
        (Real(0, math.inf), "finite"),
        (Real(math.nan, 1), "finite"),
        (Integer(0, 10**400), "finite"),
        (Real("0", 1), "a number"),
        (Real(0, 1, log=True), "log scale"),
        (Integer(-1, 5, log=True), "log scale"),
        (Real(0, 1, step=0), "above zero"),
        (Real(0, 1, step=2), "longer than its range"),
        (Integer(0.5, 3), "whole numbers"),
        (Choice([]), "no values"),
        (Choice("abc"), "a list"),
        (Choice({"a", "b"}), "a set"),
        (Choice([1, 2, 1.0]), "positions 0 and 2"),
        ((0, 1), r"Real\(low, up\)"),
    ],
)
def test_a_bad_variable(variable, cause):
    with pytest.raises((TypeError, ValueError), match=f"variable 'depth': .*{cause}"):
        cooler(depth=variable)


@pytest.mark.parametrize(
    ("goals", "message"),
    [
        ({}, "needs an objective"),
        ({"minimize": ["a", "a"]}, "'a' is named twice"),
        ({"minimize": "a", "maximize": "a"}, "'a' is named twice"),
        ({"minimize": "x"}, "'x' is the name of a variable and of an output"),
        ({"minimize": {"a", "b"}}, "a set"),
        ({"minimize": "a", "limits": {"g": 5}}, "limit on 'g' must be"),
        ({"minimize": "a", "limits": {"g": (2, 1)}}, "no value of 'g'"),
        ({"minimize": "a", "limits": {"g": (math.nan, 1)}}, "no value of 'g'"),
    ],
)
def test_bad_objectives_or_limits(goals, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Problem({"x": Real(0, 1)}, **goals)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nevals": None}, "when the run is to end"),
        ({"nevals": 2.5}, "nevals"),
        ({"size": 0}, "size"),
        ({"seed": "one"}, "seed"),
        ({"model": "yes"}, "model"),
        ({"first": DESIGN}, "a list of dicts"),
        ({"first": [DESIGN, DESIGN | {"width": 51}]}, r"first\[1\]: variable 'width'"),
        ({"first": [DESIGN | {"fins": 2.5}]}, "'fins'"),
        ({"first": [DESIGN | {"metal": "Fe"}]}, "'metal': 'Fe' is not one of"),
        ({"first": [DESIGN | {"depth": 1}]}, "'depth', which is not a variable"),
        ({"first": [{"Width": 7}]}, "lacks the variable 'width'; is 'Width'"),
    ],
)
def test_a_bad_argument(options, message, tmp_path):
    with pytest.raises((TypeError, ValueError), match=message):
        cooler().optimize(pytest.fail, **{"nevals": 9, "checkpoint": tmp_path / "run"} | options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("result", "message"),
    [
        ((1.0, 2.0), r"a dict with the keys \['cost', 'cooling', 'stress'\]"),
        (None, "a dict with the keys"),
        ({"cost": 1, "cooling": 2, "stres": 3}, "lacks the output 'stress'; is 'stres'"),
        ({"cost": 1, "stress": 3}, "lacks the output 'cooling'"),
        (evaluate(DESIGN) | {"stress": math.nan}, "'stress' must be a number, not nan"),
        (evaluate(DESIGN) | {"cost": "3"}, "'cost' must be a number"),
        (evaluate(DESIGN) | {"cost": [1, 2]}, "'cost' must be a number"),
        (evaluate(DESIGN) | {"cost": np.ma.masked}, "'cost' must be a number"),
        (evaluate(DESIGN) | {"cost": 1j}, "'cost' must be a number"),
    ],
)
def test_a_bad_result_ends_the_run_at_once(result, message):
    calls = []
    with pytest.raises(EvaluationError, match=message):
        cooler().optimize(lambda design: calls.append(design) or result, 9)
    assert len(calls) == 1


def test_a_misspelt_output_is_not_skipped_for_long():
    with pytest.raises(EvaluationError, match="'stres' a misspelling") as caught:
        cooler().optimize(lambda _: {"cost": 1, "cooling": 2, "stres": 3}, 300, on_error="skip")
    assert len(caught.value.result.evaluations) == 3
