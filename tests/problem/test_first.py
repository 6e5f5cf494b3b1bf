"""Past results steer a run, and count once."""

import io

import numpy as np
import pandas as pd
import pytest

from deap_enlu import Choice, Integer, Problem, Real, load_run
from deap_enlu.__main__ import main
from tests.problem.cooler import cooler, evaluate, genes

BOWL = Problem({"x": Real(0, 1), "y": Real(0, 1)}, minimize="f")


def bowl(design):
    return {"f": (design["x"] - 0.7) ** 2 + (design["y"] - 0.2) ** 2}


def past(count=40):
    rows = [{"x": x, "y": y} for x, y in np.random.default_rng(1).random((count, 2)).tolist()]
    return [row | bowl(row) for row in rows]


@pytest.mark.parametrize("how", ["frame", "dicts", "submit", "sheet"])
def test_results_steer_the_very_next_design_however_they_come(how):
    first = {"frame": pd.DataFrame(past()), "dicts": past()}.get(how, ())
    with BOWL.start(first=first, seed=1) as run:
        if how == "sheet":
            run.tell_frame(pd.DataFrame(past()))
        for row in past() if how == "submit" else ():
            run.tell(run.submit({"x": row["x"], "y": row["y"]}), row)
        found = [bowl(run.ask())["f"] for _ in range(5)]
    assert np.median(found) < np.quantile([row["f"] for row in past()], 0.15)


@pytest.mark.parametrize("by_hand", [False, True])
def test_only_what_is_untried_is_asked_for(by_hand):
    rows = [{"n": n, "f": n} for n in range(1, 5)]
    with Problem({"n": Integer(1, 5)}, minimize="f").start(first=() if by_hand else rows) as run:
        for row in rows if by_hand else ():
            run.tell(run.submit({"n": row["n"]}), row)
        assert [run.ask(), run.ask()] == [{"n": 5}, None]


def test_past_results_do_not_count_and_a_resume_adds_only_what_the_file_lacks(tmp_path):
    def run(rows, nevals):
        text = pd.DataFrame(rows).to_csv(float_format=f"%.{15 + nevals % 2}g")
        first = pd.read_csv(io.StringIO(text))
        return BOWL.optimize(bowl, nevals, first=first, checkpoint=tmp_path / "run")

    twice = [{"x": 1 / 3, "y": 0.5, "note": "again"}] * 2
    rows = [*past(9), past(9)[0], *twice]
    result = run(rows, 5)
    assert genes(result.evaluations[:2]) == [pytest.approx({"x": 1 / 3, "y": 0.5})] * 2
    assert result.evaluations[1]["extras"] == {"note": "again"}
    frame = run([*rows, past(10)[9], {"x": 0.25, "y": 0.25}], 8).to_frame()
    assert frame.trial.tolist() == [*range(8), *range(-1, -12, -1)] and frame.x[5] == 0.25
    assert "evaluations: 8 of 8" in str(load_run(tmp_path / "run"))


@pytest.mark.parametrize("form", ["frame", "csv", "command"])
def test_our_own_table_comes_back_whole(form, tmp_path):
    def fragile(design):
        return {"rank": design["x"], "error": 1 / (design["x"] < 0.8), "note": "-a"}

    variables = {"x": Real(0, 1), "c": Choice([None, "007", True, (1, 2), "=a", 2.5])}
    problem = Problem(variables, minimize="rank", limits={"error": (None, 2)})
    result = problem.optimize(fragile, 20, checkpoint=tmp_path / "run", on_error="skip", seed=1)
    table = result.to_frame()
    if form == "csv":
        table.to_csv(tmp_path / "table.csv")
    elif form == "command":
        main([str(tmp_path / "run"), "--csv", str(tmp_path / "table.csv")])
    if form != "frame":
        table = pd.read_csv(tmp_path / "table.csv", float_precision="round_trip").sort_values(
            "number"
        )
    again = problem.optimize(pytest.fail, 0, first=table).to_frame()
    ours = ["trial", "number", "run_rank"]
    assert again.drop(columns=ours).equals(result.to_frame().drop(columns=ours))
    assert (
        len(problem.optimize(fragile, 0, first=table, checkpoint=tmp_path / "run").to_frame()) == 20
    )


def test_results_outside_the_space_teach_the_model_and_are_counted(caplog):
    rows = [{"x": x + 0.003, "f": (x - 0.6) ** 2} for x in np.arange(0, 1.3, 0.1).tolist()]
    problem = Problem({"x": Real(0, 1, step=0.01)}, minimize="f")
    with problem.start(first=[*rows, {"x": 0.1, "f": 0.25}], seed=1, size=1) as run:
        run.tell(design := run.ask(), {"x": 0.503, "f": 0.3})
    assert design == {"x": 0.503} and genes(run.result().front) == [{"x": 0.1}]
    assert caplog.text.count("does not allow") == 1 and "13 of the past results" in caplog.text
    assert "choices: 14 (1 would be on the front)" in str(run.result())
    assert len(run._run._search.learner.surrogate.get_state()["memory"]["allowed"][0]) >= 14


def test_a_variable_that_was_pinned_for_one_sitting_is_free_again(tmp_path):
    for width in Real(7, 7), Real(1, 50):
        with cooler(width=width).start(checkpoint=tmp_path / "lab", seed=1, size=30) as run:
            run.tell(design := run.ask(), evaluate(design))
            widths = {run.ask()["width"] for _ in range(5)}
    assert len(widths) == 5


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"x": 2, "y": 0}, "row 0: variable 'x': 2 is not allowed"),
        ({"x": 0, "f": 1}, "lacks the column 'y'"),
        ({"x": 0, "y": None, "f": 1}, "row 0, column 'y': the cell is empty"),
        ({"x": 0, "y": 0, "f": "n.d."}, "row 0, column 'f': 'n.d.' is not a number"),
        ({"x;y;f": "0;0;1"}, "separator"),
    ],
)
def test_a_bad_table_is_refused_before_any_file_is_made(row, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        BOWL.start(first=pd.DataFrame([row]), checkpoint=tmp_path / "lab")
    assert not list(tmp_path.iterdir())


def test_a_table_that_is_edited_between_sittings(tmp_path, caplog):
    def sitting(choices, **limits):
        problem = Problem({"c": Choice(choices)}, minimize="f", limits=limits)
        with problem.start(first=table, checkpoint=tmp_path / "lab", size=1) as run:
            return run.ask_frame(not run.result().evaluations), run.result().to_frame()

    table = pd.DataFrame({"c": list("abcd"), "f": [1, 2, None, None]})
    assert sitting(list("abcde"))[0].c.tolist() == ["c"]
    table["f"] = [1, 2, 3, 4]  # one of the two was pending, and the other not yet asked for
    pending, frame = sitting(list("bcde"))
    assert pending.empty and dict(zip(frame.c, frame.trial, strict=True)) == {
        "c": 0,
        "a": -1,
        "b": -2,
        "d": -3,
    }
    table["g"] = [0, 9, 0, 0]
    assert sitting(list("bcde"), g=(None, 1))[1].violation.tolist() == [0, 1, 8, 0]
    table.loc[1, "c"] = "e"
    assert len(sitting(list("bcde"), g=(None, 1))[1]) == 5 and "past trials [-2]" in caplog.text


def test_a_heading_with_a_unit_is_not_passed_over():
    with pytest.raises(ValueError, match="lacks the column 'f'"):
        BOWL.start(first=pd.DataFrame(past()).rename(columns={"f": "F (EUR)"}))
