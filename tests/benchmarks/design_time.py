"""A `Problem`'s own CPU time for each evaluation, early and late in a run.

It is the time between two calls of `evaluate`, and the best of three runs.
"""

import time
from math import sqrt

from deap_enlu import Choice, Integer, Problem, Real

# The numbers of variables and of limits.
SHAPES = [(4, 0), (10, 3), (30, 3), (100, 0)]
LENGTHS = {True: 2000, False: 50_000}


def own_times(variables, limits, model):
    """Return the microseconds for each evaluation in the first and in the last fifth of a run."""

    def evaluate(design):
        start = time.perf_counter()
        if len(spent) % fifth == 0:
            marks.append(time.process_time())
        *x, count, kind = design.values()
        distance = 1 + sum(x[1:]) / variables + count / 100 + len(kind) / 10
        outputs = {f"g{j}": x[j] + x[j + 1] for j in range(limits)}
        outputs["a"], outputs["b"] = x[0], distance - sqrt(x[0] * distance)
        spent.append(time.perf_counter() - start)
        return outputs

    spent, marks, fifth = [], [], LENGTHS[model] // 5
    reals = {f"x{i}": Real(0, 1) for i in range(variables - 2)}
    Problem(
        reals | {"count": Integer(0, 20), "kind": Choice(["a", "bb", "ccc"])},
        minimize=["a", "b"],
        limits={f"g{j}": (0.2, None) for j in range(limits)},
    ).optimize(evaluate, 5 * fifth + 1, seed=1, model=model)
    inside = sorted(spent)[len(spent) // 2]  # the median, which other processes do not disturb
    return [1e6 * ((marks[i + 1] - marks[i]) / fifth - inside) for i in (0, 4)]


if __name__ == "__main__":
    print("\nOwn µs for each evaluation, in the first and the last fifth of a run.\n")
    print("| variables | limits | with the model, 2,000 | without, 50,000 |\n|---|---|---|---|")
    for shape in SHAPES:
        cells = []
        for model in True, False:
            early, late = map(min, zip(*(own_times(*shape, model) for _ in range(3)), strict=True))
            cells.append(f"{early:.0f}, {late:.0f}")
        print("|", " | ".join([*map(str, shape), *cells]), "|", flush=True)
