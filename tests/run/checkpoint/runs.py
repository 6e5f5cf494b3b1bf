"""A small noisy run that can be stopped at any evaluation."""

import sys

import pytest

from deap_enlu import ParetoFront, eaSteadyState
from tests.run.problems import (
    Individual,
    make_population,
    make_stats,
    make_toolbox,
    noisy,
    outcome,
)

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and resource limits")


class Evaluator:
    """Counts its calls, and raises `error` in call number `stop`."""

    def __init__(self, stop=None, error=KeyboardInterrupt):
        self.calls, self.stop, self.error = 0, stop, error

    def __getstate__(self):
        return {}  # or another `stop` would have a resume evaluate a stored design again

    def __call__(self, individual):
        self.calls += 1
        values = noisy(individual)
        if self.calls == self.stop:
            raise self.error
        return values


def run(file, nevals=45, evaluate=None, seed=1, **options):
    hall, toolbox = ParetoFront(), make_toolbox(evaluate or Evaluator())
    population = make_population(seed=seed)
    result = eaSteadyState(
        population, toolbox, 0.9, 0.5, nevals, make_stats(), hall, checkpoint=file, **options
    )
    assert all(type(ind) is Individual for ind in [*population, *hall])
    return outcome(*result, hall)


def files(file):
    return {each.name: each.read_bytes() for each in file.parent.iterdir()}
