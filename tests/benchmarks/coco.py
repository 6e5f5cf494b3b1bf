"""`Problem` on COCO's suite bbob-biobj, against the best of the 15 optimisers of its 2016 archive.

    python -m tests.benchmarks.coco [tuned]

The gap is COCO's own indicator: the best known hypervolume, less that of all evaluations. The
search was tuned on instance 1 of `TUNED`. By default this runs instance 2 of other functions.
"""

import contextlib
import importlib.util
import sys
import tarfile
import tempfile
from pathlib import Path

import cocoex
import numpy as np

from deap_enlu import Problem, Real

TUNED = [1, 2, 10, 11, 14, 20, 22, 28, 30, 35, 36, 41, 46, 50, 54]
HELD_OUT = [function for function in range(1, 56) if function not in TUNED][::2]
BUDGETS = 20, 100, 2000  # evaluations for each variable


def best_gaps(function, variables):
    """Interpolate the archive's record of when each gap is reached."""
    # Importing cocopp would look for its online archive.
    home = Path(importlib.util.find_spec("cocopp").origin).parent
    name = f"best2016-bbob-biobj/bbob-bestalg_f{function:02}_d{variables:02}.dat"
    with tarfile.open(home / "refalgs" / "best2016-bbob-biobj.tar.gz") as archive:
        counts, gaps = np.loadtxt(archive.extractfile(name), comments="%", usecols=(0, 1)).T
    wanted = np.log(np.multiply(BUDGETS, variables))
    return np.exp(np.interp(wanted, np.log(counts[gaps > 0]), np.log(gaps[gaps > 0])))


def our_gaps(function, variables, instance, budgets=BUDGETS):
    """A longer run begins as a shorter one does, so one run serves all budgets."""
    choice = f"dimensions:{variables} function_indices:{function}"
    suite = cocoex.Suite("bbob-biobj", f"instances:{instance}", choice)
    problem = Problem({f"x{i}": Real(-5, 5) for i in range(variables)}, minimize=["a", "b"])
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        task = suite.get_problem(0, cocoex.Observer("bbob-biobj", "log_nondominated: none"))
        problem.optimize(
            lambda design: dict(zip("ab", task(list(design.values())).tolist(), strict=True)),
            budgets[-1] * variables,
            seed=function,
        )
        task.free()
        gaps = dict(np.loadtxt(next(Path().rglob("*.tdat")), comments="%"))
    return np.array([max(gaps[budget * variables], 1e-8) for budget in budgets])


def main(functions, instance):
    cocoex.log_level("error")
    print(f"\nThe archive's gap ÷ ours, in the geometric mean of {len(functions)} functions.\n")
    print("| variables | 20n | 100n | 2,000n |\n|---|---|---|---|")
    for variables in 5, 20:
        leads = [best_gaps(f, variables) / our_gaps(f, variables, instance) for f in functions]
        means, ahead = np.exp(np.log(leads).mean(axis=0)), np.greater(leads, 1).sum(axis=0)
        cells = [f"{mean:.2f} (ahead on {n})" for mean, n in zip(means, ahead, strict=True)]
        print(f"| {variables} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(*((TUNED, 1) if sys.argv[1:] == ["tuned"] else (HELD_OUT, 2)))
