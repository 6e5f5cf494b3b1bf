"""`Problem` against Optuna and pymoo, by the hypervolume of the front of all evaluations.

    python -m tests.benchmarks.designs [few] [many] [beam]

The peers' runs take half an hour in all, so each is kept in output/design_peers and made only once.
"""

import time

import numpy as np

from deap_enlu import Problem
from tests.benchmarks.design_problems import constrained, mixed
from tests.benchmarks.engineering import RE

SEEDS = range(5)
NAMES = RE + [case.name for case in constrained() + mixed()]


def run_ours(case, nevals, seed, **options):
    """Return the outputs of all evaluations, and the CPU seconds for each."""

    def evaluate(design):
        rows.append(row := case.outputs(list(design.values())))
        return dict(zip(objectives + limited, row, strict=False))

    rows = []
    objectives = [f"f{j}" for j in range(case.objectives)]
    limited = [f"g{j}" for j in range(case.limits)]
    problem = Problem(
        {f"x{i}": kind for i, kind in enumerate(case.variables)},
        minimize=objectives,
        limits=dict.fromkeys(limited, (None, 0)),
    )
    start = time.process_time()
    problem.optimize(evaluate, nevals, seed=seed, on_error="skip", **options)
    return np.array(rows), (time.process_time() - start) / nevals
