"""A choice keeps its label, whatever happens to the object, the list or the script."""

import enum
import functools
import math
import pickle
import sys

import pytest

from deap_enlu import CheckpointError, Choice, Problem, Real, load_run


class Material:
    def __init__(self, name, price):
        self.name, self.price, self.calls = name, price, 0

    @functools.cached_property
    def doubled(self):
        return 2 * self.price

    def __call__(self, x):
        self.calls += 1
        return self.doubled + x


class Anonymous:
    def __init__(self, price):
        self._function = lambda x: price + x

    def __call__(self, x):
        return self._function(x)


def add(price, x):
    return price + x


def cheap(x):
    return 1 + x


def dear(x):
    return 5 + x


def evaluate(design):
    return {"cost": design["law"](design["x"]), "loss": 1 - design["x"]}


def problem(values):
    return Problem({"x": Real(0, 1), "law": Choice(values)}, minimize=["cost", "loss"])


MAKERS = {
    "changing": lambda: [Material("gold", 5), Material("tin", 0.5)],
    "partial": lambda: [functools.partial(add, 5), functools.partial(add, 1)],
    "alike": lambda: [Anonymous(5), Anonymous(1)],
}


@pytest.mark.parametrize("name", MAKERS)
@pytest.mark.parametrize("again", ["new objects", "the same objects", "workers"])
def test_the_front_has_the_better_choice_in_every_sitting(name, again, tmp_path):
    values, options = MAKERS[name](), {"checkpoint": tmp_path / "run", "seed": 1}
    if again == "workers":
        options["workers"] = 1
    first = problem(values).optimize(evaluate, 30, **options)
    others = values if again == "the same objects" else MAKERS[name]()
    second = problem(others).optimize(evaluate, 40, **options)
    assert second.evaluations[:30] == first.evaluations
    assert len({str(row["genes"]["law"]) for row in second.evaluations}) == 2
    assert not any(row["violation"] for row in second.evaluations + second.population)
    assert len(first.front) > 9 and all(row["values"][0] <= 2 for row in second.front[:-1])


def test_an_object_that_changes_between_ask_and_tell_and_a_problem_pickled_after_that():
    stated = problem(MAKERS["changing"]())
    with stated.start(seed=1) as run:
        for _ in range(20):
            run.tell(design := run.ask(), evaluate(design))
    assert not any(row["violation"] for row in run.result().evaluations)
    (row,) = pickle.loads(pickle.dumps(stated)).optimize(evaluate, 1).evaluations
    assert row["genes"]["law"]["calls"] == 0


@pytest.mark.parametrize("members", ["WOOD ALU STEEL", "STEEL"])
def test_a_member_of_an_enumeration_goes_by_its_name(members, tmp_path, monkeypatch):
    def start(names):
        metal = enum.Enum("Metal", names, module=__name__)
        monkeypatch.setattr(sys.modules[__name__], "Metal", metal, raising=False)
        return problem(list(metal)).start(checkpoint=tmp_path / "lab", seed=1)

    def names(designs):
        return {run.trial(each): getattr(each["law"], "name", each["law"]) for each in designs}

    with start("ALU STEEL") as run:
        before = names(designs := [run.ask() for _ in range(8)])
        for design in designs[:4]:
            run.tell(design, {"cost": design["x"], "loss": -design["x"]})
    with start(members) as run:
        assert names(run.population + run.pending) == before
        front = {row["trial"] for row in run.result().front}
        assert front == {trial for trial in range(4) if before[trial] in members}


def test_a_deleted_function_leaves_its_designs_infeasible(tmp_path, monkeypatch):
    problem([cheap, dear]).optimize(evaluate, 20, checkpoint=tmp_path / "run")
    monkeypatch.delattr(sys.modules[__name__], "cheap")
    result = problem([dear]).optimize(evaluate, 30, checkpoint=tmp_path / "run")
    assert len(result.evaluations) == 30 and {row["genes"]["law"] for row in result.front} == {
        "dear"
    }


@pytest.mark.parametrize("edited", [cheap, dear])
def test_an_edited_function_is_noticed(edited, tmp_path, monkeypatch):
    problem([cheap, dear]).optimize(evaluate, 20, checkpoint=tmp_path / "run")
    monkeypatch.setattr(edited, "__code__", (lambda x: 3 + x).__code__)
    with pytest.raises(CheckpointError, match=f"{edited.__name__}.* there"):
        problem([cheap, dear]).optimize(evaluate, 30, checkpoint=tmp_path / "run")


@pytest.mark.parametrize("values", [[math.nan, 1.0], [{1: 2}, {1: 3}]])
@pytest.mark.parametrize("file", [None, "run"])
def test_odd_values_come_back_as_they_are(values, file, tmp_path):
    def flat(design):
        return {"cost": design["x"], "loss": -design["x"]}

    result = problem(values).optimize(flat, 10, checkpoint=file and tmp_path / file)
    for each in (
        result,
        pickle.loads(pickle.dumps(result)),
        *([load_run(tmp_path / file)] if file else []),
    ):
        assert len(each.front) == 10
        assert {repr(row["genes"]["law"]) for row in each.front} == set(map(repr, values))


def test_two_lambdas_are_refused():
    with pytest.raises(ValueError, match="cannot be told apart"):
        problem([lambda x: 1, lambda x: 2])
