"""Replicates, noise, and a result that can be shown."""

import pickle
import random
import subprocess
import sys

import moocore
import numpy as np
import pytest

from deap_enlu import Choice, Problem, Real, SteadyState, load_run
from tests.results.runs import described, result_of
from tests.run.problems import make_population, make_toolbox, two_spheres

LINE = {"x": Real(0, 1), "y": Real(0, 1)}


def truth(design):
    return {"a": design["x"] + design["y"], "b": (1 - design["x"]) ** 2 + design["y"]}


def test_replicates_are_one_row_with_their_mean():
    rows = [{"x": 0.5, "f": f, "g": 1} for f in (92.8, 80, 78.7, 81, 83)]
    rows += [{"x": 0.2, "f": 85, "g": 1}, {"x": 0.9, "f": 99, "g": 1}, {"x": 0.9, "f": 99, "g": 5}]
    problem = Problem({"x": Real(0, 1)}, maximize="f", limits={"g": (None, 2)})
    with problem.start(first=rows) as run:
        assert run.result().pick()["genes"] == {"x": 0.2}
        run.withdraw(-6)
    (row,) = run.result().front
    assert row["values"] == [pytest.approx(83.1)] and "measured" not in row
    assert run.result().to_frame().on_front.tolist() == [True] * 5 + [False] * 3


def test_a_noisy_front_goes_by_estimates(tmp_path):
    def evaluate(design):
        return {name: value + random.gauss(0, 0.1) for name, value in truth(design).items()}

    problem = Problem(LINE, minimize=["a", "b"], noisy=True)
    result = problem.optimize(evaluate, 80, seed=1, checkpoint=tmp_path / "run")
    assert (
        result.front == load_run(tmp_path / "run").front == pickle.loads(pickle.dumps(result)).front
    )
    true = np.array([list(truth(row["genes"]).values()) for row in result.front])
    errors = [
        np.abs([row[key] for row in result.front] - true).mean() for key in ("values", "measured")
    ]
    assert errors[0] < errors[1] / 2 and result.pick() in result.front
    assert all(
        row["measured"] == result.evaluations[row["number"]]["values"] for row in result.front
    )


def test_noisy_leaves_exact_results_as_they_are():
    front = Problem(LINE, minimize=["a", "b"], noisy=True).optimize(truth, 60, seed=1).front
    assert all(row["values"] == pytest.approx(row["measured"], abs=1e-3) for row in front)


@pytest.mark.parametrize("reference", [{"life": 1, "cost": 80}, [80, 1]])
def test_a_reference_gives_volumes_in_the_objectives_own_units(reference):
    values = np.random.default_rng(1).random((50, 2)) * [100, 5]
    counts, volumes = result_of(values.tolist(), problem=described()).hypervolume(reference)
    expected = [
        moocore.hypervolume(values[:n], ref=[80, 1], maximise=[False, True]) for n in counts
    ]
    assert volumes == pytest.approx(expected)


@pytest.mark.parametrize("reference", [{"cost": 1}, [1], {"cost": 1, "lfie": 1}, [1, np.inf]])
def test_a_bad_reference_is_refused(reference):
    with pytest.raises(ValueError, match="'life'"):
        result_of([(1, 1)], problem=described()).hypervolume(reference)


def test_a_toolbox_has_the_same_result_with_and_without_a_checkpoint(tmp_path):
    frames = []
    for file in None, tmp_path / "run":
        first = make_population()
        first[0].fitness.values = 9, 9
        with SteadyState(first, make_toolbox(), 0.9, 0.5, checkpoint=file) as run:
            for number in range(30):
                (individual := run.ask()).label = [number]
                run.tell(individual, two_spheres(individual)) if number % 7 else run.fail(
                    individual, "no"
                )
                individual.label.clear() if number == 29 else None
            run.correct(0, (1, 1))
        frames.append(run.result().to_frame().drop(columns="seconds"))
    assert frames[0].equals(frames[1]) and frames[0].label_0[29] == 29


def test_the_report_shows_limited_outputs_and_what_differs_between_long_designs():
    def evaluate(design):
        taken = [i for i, chosen in enumerate(design.values()) if chosen]
        return {"count": len(taken), "worth": sum(taken), "odd": sum(i % 2 for i in taken)}

    variables = {f"item{i}": Choice([False, True]) for i in range(30)}
    problem = Problem(variables, minimize="count", maximize="worth", limits={"odd": (None, 9)})
    result = problem.optimize(evaluate, 300, seed=1, model=False)
    table, _, shown = str(result).partition("the pick:")
    pick, first = result.pick()["genes"], result.front[0]["genes"]
    assert " odd " in table and all(f"{name}={value}" in shown for name, value in pick.items())
    assert next(f"{n}={v}" for n, v in first.items() if v != pick[n]) in table


def failing_program(design):
    command = [sys.executable, "-c", "import sys; sys.exit('no ' + 'licence')"]
    subprocess.run(command, capture_output=True, check=True)


@pytest.mark.parametrize("workers", [None, 1])
def test_the_error_output_of_a_subprocess_is_kept(workers):
    result = Problem(LINE, minimize="a").optimize(
        failing_program, 1, on_error="skip", workers=workers
    )
    assert "no licence" in result.evaluations[0]["error"]


def test_after_ctrl_c_a_line_says_where_the_work_is(tmp_path, caplog):
    def evaluate(design):
        if calls.append(design) or len(calls) > 7:
            raise KeyboardInterrupt
        return truth(design)

    calls = []
    with pytest.raises(KeyboardInterrupt):
        Problem(LINE, minimize="a").optimize(evaluate, 20, checkpoint=tmp_path / "run")
    assert f"7 evaluations are saved in {(tmp_path / 'run').resolve()}" in caplog.text


def test_too_few_results_for_estimates_are_pooled_and_so_is_an_explanation():
    rows = [
        {"x": 0.1, "f": 92.8, "g": 11},
        {"x": 0.1, "f": 73.4, "g": 3},
        {"x": 0.5, "f": 80, "g": 9},
    ]
    for most, expected in (10, "83.1"), (5, "at best it is 7"):
        problem = Problem({"x": Real(0, 1)}, maximize="f", limits={"g": (None, most)}, noisy=True)
        assert expected in str(problem.start(first=rows).result())
