"""The variation and the listener that CONTRIBUTING.md shows."""

import re

from deap_enlu.run.core import Run
from tests.run.problems import ROOT, make_population, two_spheres


def recipe(name):
    samples = re.findall(r"```python\n(.*?)```", (ROOT / "CONTRIBUTING.md").read_text(), re.S)
    names = {}
    exec(next(sample for sample in samples if f"class {name}(" in sample), names)
    return names[name]()


def test_they_work_together_across_a_resume(tmp_path):
    joined = 0
    for _ in range(2):
        successes = recipe("Successes")
        run = Run(make_population(), recipe("Differential"), "crowding", listeners=[successes])
        run.open(tmp_path / "run", None, "check")
        for _ in range(40):
            trial = run.optimizer.ask()
            run.optimizer.assigner.assign(trial.individual, two_spheres(trial.individual))
            run.optimizer.tell(trial)
            joined += trial.position is None and trial.individual in run.optimizer.archive
        run.close()
    assert 0 < successes.count == joined < 70
