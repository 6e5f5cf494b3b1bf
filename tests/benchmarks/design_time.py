"""A `Problem`'s own CPU time for each evaluation, early and late in a run.

It is the time between two calls of `evaluate`, and the best of three runs.
"""

import time
from math import sqrt

import numpy as np

from deap_enlu import Choice, Integer, Problem, Real

# The numbers of variables and of limits.
SHAPES = [(4, 0), (10, 3), (30, 3), (100, 0)]
# With and without the model, the stretches of a run that are timed.
STRETCHES = {True: [(0, 100), (100, 500), (1600, 2000)], False: [(0, 10_000), (40_000, 50_000)]}


def problem(variables, limits):
    reals = {f"x{i}": Real(0, 1) for i in range(variables - 2)}
    return Problem(
        reals | {"count": Integer(0, 20), "kind": Choice(["a", "bb", "ccc"])},
        minimize=["a", "b"],
        limits={f"g{j}": (0.2, None) for j in range(limits)},
    )


def outputs(design, limits=0):
    *x, count, kind = design.values()
    distance = 1 + sum(x[1:]) / len(design) + count / 100 + len(kind) / 10
    found = {f"g{j}": x[j] + x[j + 1] for j in range(limits)}
    found["a"], found["b"] = x[0], distance - sqrt(x[0] * distance)
    return found


def own_times(variables, limits, model):
    """Return the microseconds for each evaluation in each stretch."""

    def evaluate(design):
        start = time.perf_counter()
        if len(spent) % 100 == 0:
            marks[len(spent)] = time.process_time()
        found = outputs(design, limits)
        spent.append(time.perf_counter() - start)
        return found

    spent, marks, stretches = [], {}, STRETCHES[model]
    problem(variables, limits).optimize(evaluate, stretches[-1][1] + 1, seed=1, model=model)
    inside = np.median(spent)  # which other processes do not disturb
    return [1e6 * ((marks[b] - marks[a]) / (b - a) - inside) for a, b in stretches]


if __name__ == "__main__":
    print(f"\nOwn µs for each evaluation, in these stretches: {[*STRETCHES.values()]}.\n")
    print("| variables | limits | with the model | without |\n|---|---|---|---|")
    for shape in SHAPES:
        best = [np.min([own_times(*shape, model) for _ in range(3)], axis=0) for model in STRETCHES]
        cells = [", ".join(f"{x:,.0f}" for x in each) for each in best]
        print("|", " | ".join([*map(str, shape), *cells]), "|", flush=True)
    for variables in 4, 10:
        start = time.perf_counter()
        problem(variables, 0).optimize(outputs, 100_000, seed=1)
        print(f"\n100,000 by default, {variables} variables: {time.perf_counter() - start:.1f} s")
