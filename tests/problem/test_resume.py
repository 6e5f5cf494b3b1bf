"""A `Problem`'s checkpoint: the same run goes on, or a revised problem keeps its evaluations."""

import itertools
import random
import shutil
from pathlib import Path

import pytest

from deap_enlu import CheckpointError, Choice, EvaluationError, Integer, Problem, Real, load_run
from tests.problem.cooler import VARIABLES, cooler, evaluate, genes, undominated

FORCE = {"resume": "force"}  # the tests' stand-ins for `evaluate` count their calls


def fragile(design):
    if design["fins"] % 7 == 0:
        raise RuntimeError("no mesh")
    return evaluate(design) | {"area": random.random()}


def killed(problem, path, after, function=evaluate, **options):
    """Leave the file as it is in the middle of an evaluation, and return the whole run's result."""

    def copying(design):
        if next(calls) == after:
            shutil.copy(path.with_suffix(".whole"), path)
        return function(design)

    calls = itertools.count()
    return problem.optimize(copying, 70, seed=3, checkpoint=path.with_suffix(".whole"), **options)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("original") / "run"
    killed(cooler(), path, 60)
    return path


@pytest.fixture
def file(original, tmp_path):
    return shutil.copy(original, tmp_path / "run")


@pytest.mark.parametrize("model", [False, True])
@pytest.mark.parametrize("after", [0, 4, 33, 61])
def test_a_killed_run_resumes_to_the_same_end(model, after, tmp_path, monkeypatch):
    if after == 61:  # from a late snapshot, where the others repeat all results
        monkeypatch.setattr("deap_enlu.records.file.writer.CheckpointFile.has_long_tail", True)
    options = {"model": model, "on_error": "skip"}
    whole = killed(cooler(), tmp_path / "run", after, fragile, **options)
    resumed = cooler().optimize(
        fragile, 70, seed=3, checkpoint=tmp_path / "run", **options, **FORCE
    )
    without_file = cooler().optimize(fragile, 70, seed=3, **options)
    assert any(row["error"] for row in whole.evaluations)
    for other in resumed, without_file:
        assert genes(other.evaluations) == genes(whole.evaluations)
        assert genes(other.population) == genes(whole.population)


def test_nevals_counts_what_the_file_has(tmp_path):
    for nevals, expected in (4, 4), (25, 25), (10, 25), (150, 150):
        result = cooler().optimize(evaluate, nevals, checkpoint=tmp_path / "run")
        assert len({tuple(design.values()) for design in genes(result.evaluations)}) == expected
    assert len(result.evaluations) == 150 and len(result.population) == 20


def test_failures_that_stopped_the_run_do_not_count(tmp_path):
    def outage(design):
        return evaluate(design) if next(calls) < 15 else None

    calls, options = itertools.count(), {"checkpoint": tmp_path / "run", "on_error": "skip"}
    with pytest.raises(EvaluationError):
        cooler().optimize(outage, 120, model=False, **options)
    result = cooler().optimize(evaluate, 120, model=False, **options, **FORCE)
    assert sum(not row["error"] for row in result.evaluations) == 120


REVISIONS = {
    "narrower": (cooler(width=Real(20, 30)), lambda d: 20 <= d["width"] <= 30),
    "elsewhere": (cooler(width=Real(60, 70)), lambda d: d["width"] >= 60),
    "other choices": (cooler(metal=Choice(["Ag", "Cu"])), lambda d: d["metal"] != "Al"),
    "other steps": (cooler(gap=Real(0.1, 0.7, step=0.3)), lambda d: d["gap"] in (0.1, 0.4, 0.7)),
    "tighter": (cooler({"stress": (None, 60)}), lambda d: evaluate(d)["stress"] <= 60),
    "new limits": (
        cooler({"stress": (None, 250), "area": (50, None), "cost": (None, 900)}),
        lambda d: evaluate(d)["area"] >= 50 and evaluate(d)["cost"] <= 900,
    ),
}


@pytest.mark.parametrize("name", REVISIONS)
def test_a_revised_problem_keeps_every_evaluation_and_the_front_follows_it(name, file):
    problem, allows = REVISIONS[name]
    before = genes(load_run(file).evaluations)
    for nevals in 60, 100:
        result = problem.optimize(evaluate, nevals, checkpoint=file)
        designs = genes(result.evaluations)
        assert designs[:60] == before and len({tuple(d.values()) for d in designs}) == nevals
        feasible = [
            row
            for row in result.evaluations
            if allows(row["genes"]) and row["extras"]["stress"] <= 250
        ]
        assert {row["trial"] for row in result.front} == undominated(feasible)
        members = [row for row in result.population if not row["violation"]]
        assert len(members) == min(len(feasible), 20)
    assert len(members) == 20
    if name not in ("tighter", "new limits"):
        assert all(map(allows, designs[60:]))


def test_a_wider_problem_is_sampled_where_it_is_new(file):
    problem = cooler({}, width=Real(1, 500), metal=Choice(["Ag", "Al", "Cu"]))
    result = problem.optimize(evaluate, 63, checkpoint=file)
    new = genes(result.evaluations[60:])
    assert max(d["width"] for d in new) > 333 and "Ag" in {d["metal"] for d in new}
    assert {row["trial"] for row in result.front} == undominated(result.evaluations)


def test_no_design_is_repeated_after_variables_and_choices_change_places(tmp_path):
    def run(variables, nevals):
        problem = Problem(variables, minimize="f")
        return problem.optimize(lambda d: {"f": d["n"]}, nevals, checkpoint=tmp_path / "run")

    run({"n": Integer(0, 5), "c": Choice(["a", (1, 2)])}, 9)
    result = run({"c": Choice([None, (1, 2), "a"]), "n": Integer(-1, 5)}, 99)
    found = [(design["n"], str(design["c"])) for design in genes(result.evaluations)]
    assert len(found) == len(set(found)) == 21


def test_a_limit_on_an_output_that_was_not_recorded(file):
    def with_mass(design):
        return evaluate(design) | {"mass": design["width"]}

    result = cooler({"mass": (None, 20)}).optimize(with_mass, 90, checkpoint=file)
    assert result.front and all(row["number"] >= 60 for row in result.front)
    assert all(row["genes"]["width"] <= 20 for row in result.front)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (cooler(depth=Real(0, 1)), "'depth' is only here"),
        (cooler(fins=Real(2, 40)), "'fins' is Integer there and Real here"),
        (Problem(VARIABLES, minimize="area", maximize="cooling"), r"\['cost'\] there and \['area'"),
        (Problem(VARIABLES, minimize=["cost", "cooling"]), "maximize is"),
    ],
)
def test_other_variables_or_objectives_are_refused(problem, message, file):
    before = file.read_bytes()
    with pytest.raises(CheckpointError, match=message):
        problem.optimize(evaluate, 99, checkpoint=file, **FORCE)
    assert file.read_bytes() == before


def test_another_evaluate_is_refused_on_a_design_that_is_still_allowed(file):
    def heavier(design):
        assert design["metal"] == "Al"
        return evaluate(design) | {"stress": 1.0}

    with pytest.raises(CheckpointError, match=r"evaluate has changed.* stress 1.0 here"):
        cooler(metal=Choice(["Al"])).optimize(heavier, 99, checkpoint=file)


def test_the_stored_sample_opens_and_resumes(tmp_path):
    """The sample is `killed(cooler(), path, 14, fragile, on_error="skip")`. Never make it anew."""
    file = shutil.copy(Path(__file__).with_name("cooler.checkpoint"), tmp_path / "run")
    before = load_run(file).evaluations
    assert len(before) == 14 and any(row["error"] for row in before)
    result = cooler(width=Real(1, 60)).optimize(evaluate, 30, checkpoint=file)
    assert len(result.evaluations) == 30 and result.evaluations[:14] == before
    assert {row["trial"] for row in result.population} & set(range(14))
