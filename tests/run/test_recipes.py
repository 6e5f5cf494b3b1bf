"""The recipes that CONTRIBUTING.md shows."""

import re

from deap_enlu import Problem, load_run
from deap_enlu.run.run import Run
from deap_enlu.space import variable
from tests.run.problems import ROOT, make_population, two_spheres


def recipe(name):
    samples = re.findall(r"```python\n(.*?)```", (ROOT / "CONTRIBUTING.md").read_text(), re.S)
    names = {}
    exec(next(sample for sample in samples if f"class {name}(" in sample), names)
    return names[name]


def test_a_variation_and_a_listener_work_together_across_a_resume(tmp_path):
    joined = 0
    for _ in range(2):
        successes = recipe("Successes")()
        run = Run(make_population(), recipe("Differential")(), "crowding", listeners=[successes])
        run.open(tmp_path / "run", None, "check")
        run.plan(None)
        for _ in range(40):
            trial = run.optimizer.ask()
            run.optimizer.assigner.assign(trial.individual, two_spheres(trial.individual))
            run.optimizer.tell(trial)
            joined += trial.position is None and trial.individual in run.optimizer.archive
        run.close()
    assert 0 < successes.count == joined < 70


def test_a_kind_of_variable_is_searched_recorded_and_resumed(tmp_path):
    def solve(sizes, nevals):
        problem = Problem({"size": ordinal(sizes)}, minimize="error")
        return problem.optimize(evaluate, nevals, seed=1, checkpoint=tmp_path / "run")

    def evaluate(design):
        return {"error": (int(design["size"][1:]) - 617) ** 2}

    ordinal, sizes = recipe("Ordinal"), [f"M{i}" for i in range(1000)]
    try:
        assert solve(sizes, 80).pick()["genes"] == {"size": "M617"}
        solve(sizes[:600], 150)
        assert load_run(tmp_path / "run").pick()["genes"] == {"size": "M599"}
    finally:
        del variable.KINDS["ordinal"]
