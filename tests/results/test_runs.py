"""The results of real runs."""

from deap_enlu import Choice, Problem, Real, SteadyState, load_run
from tests.results.runs import trials
from tests.run.problems import make_population, make_toolbox


def test_a_problem_has_the_same_result_with_and_without_a_checkpoint(tmp_path):
    def evaluate(design):
        x, (a, b) = design["x"], design["shape"]
        return {"cost": a * x, "life": b * x, "stress": 1 / x, "note": [1 / (x < 0.9)]}

    variables = {"x": Real(0.1, 1), "shape": Choice([(1, 2), (2, 3)])}
    problem = Problem(variables, minimize="cost", maximize="life", limits={"stress": (None, 4)})
    options = {"nevals": 60, "seed": 1, "model": False, "on_error": "skip"}
    kept = problem.optimize(evaluate, checkpoint=tmp_path / "run", **options)
    held = problem.optimize(evaluate, **options)
    frame = kept.to_frame().drop(columns="seconds")
    assert frame.equals(held.to_frame().drop(columns="seconds")) and kept.logbook == held.logbook
    assert frame.error.any() and ((frame.stress > 4) == (frame.violation > 0)).all()
    assert trials(kept.population) == trials(held.population)


def test_the_front_and_the_report_follow_corrections(tmp_path):
    file = tmp_path / "run"
    with SteadyState(make_population(), make_toolbox(), 0.9, 0.5, checkpoint=file) as run:
        for values in (0.002, 0.001), (1, 2), (0, 0), (3, 3):
            run.tell(run.ask(), values)
        run.correct(0, (2, 1))
        run.withdraw(2)
    result = load_run(file)
    assert trials(result.front) == [0, 1]
    assert "0 failed, 1 withdrawn, 1 corrected" in str(result) and "failures" not in str(result)


def test_a_corrected_design_keeps_its_former_entry_without_a_checkpoint():
    problem = Problem({"x": Real(0, 1)}, minimize="cost", limits={"stress": (None, 250)})
    with problem.start() as run:
        run.tell(run.ask(), {"cost": 1, "stress": 2500})
        run.correct(0, {"cost": 2, "stress": 25})
    (row,) = run.result().front
    (former,) = row["replaced"]
    assert (row["values"], former["values"]) == ([2], [1]) and former["violation"] > 0
