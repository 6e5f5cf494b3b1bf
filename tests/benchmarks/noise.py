"""What `noisy=True` gains on noisy problems, and what it costs on exact ones, at 100 evaluations.

The score is the true hypervolume of the reported front, as a share of that of the best front that
could be chosen from the same evaluations. The noise is 5% of each objective's range over the box.
"""

import logging
import random

import moocore
import numpy as np

from deap_enlu import Problem
from tests.benchmarks import tiny
from tests.benchmarks.design_problems import constrained, front_of, make, mixed
from tests.benchmarks.engineering import RE

NOISY = ["RE21", "RE34", "RE37", "car side", "disc brake"]
SEEDS = range(5)


def shares(case, reference, noise, seed):
    """Return the scores without and with `noisy`."""

    def evaluate(design):
        row = np.array(case.outputs(list(design.values())), dtype=float)
        row[: case.objectives] += [random.gauss(0, each) for each in noise]
        return dict(zip(objectives + limited, row.tolist(), strict=False))

    def true_front(rows):
        return front_of(case, [case.outputs(list(row["genes"].values())) for row in rows])

    objectives = [f"f{j}" for j in range(case.objectives)]
    limited = [f"g{j}" for j in range(case.limits)]
    variables = {f"x{i}": kind for i, kind in enumerate(case.variables)}
    options = {"minimize": objectives, "limits": dict.fromkeys(limited, (None, 0))}
    results = [
        Problem(variables, **options, noisy=noisy).optimize(
            evaluate, 100, seed=seed, on_error="skip"
        )
        for noisy in (False, True)
    ]
    if not results[0].front:
        return [1.0, 1.0]
    best = true_front(row for row in results[0].evaluations if row["values"])
    if reference is None:
        reference = best.max(axis=0) + 0.1 * np.ptp(best, axis=0) + 1e-9
    fronts = [best, *(true_front(result.front) for result in results)]
    whole, *volumes = (moocore.hypervolume(front, ref=reference) for front in fronts)
    return [volume / whole if whole else 1.0 for volume in volumes]


def ranges(case):
    problem = Problem({f"x{i}": kind for i, kind in enumerate(case.variables)}, minimize="f")
    with problem.start(seed=0, size=500) as run:
        rows = [case.outputs(list(run.ask().values())) for _ in range(500)]
    return np.ptp(np.array(rows)[:, : case.objectives], axis=0)


def main():
    print("\n| noisy problem | by the measurements | `noisy=True` |\n|---|---|---|")
    cases = [(case, reference) for case, reference, _ in tiny.CASES]
    found = []
    for case, reference in cases + [(make(name, 0), None) for name in NOISY]:
        noise = 0.05 * ranges(case)
        found.append(np.median([shares(case, reference, noise, seed) for seed in SEEDS], axis=0))
        print(f"| {case.name} | {found[-1][0]:.3f} | {found[-1][1]:.3f} |", flush=True)
    print("| median | {:.3f} | {:.3f} |".format(*np.median(found, axis=0)))
    exact = [make(name, 0) for name in RE if name not in ("RE61", "RE91")] + constrained() + mixed()
    kept = {case.name: shares(case, None, [0] * case.objectives, 0)[1] for case in exact}
    least = ", ".join(f"{name} {kept[name]:.3f}" for name in sorted(kept, key=kept.get)[:4])
    print(f"\nOn {len(kept)} exact ones, it keeps {np.mean([*kept.values()]):.4f}. Least: {least}.")


if __name__ == "__main__":
    logging.getLogger("deap_enlu").setLevel(logging.ERROR)
    main()
