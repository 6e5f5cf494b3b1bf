"""What a `Problem`'s bookkeeping costs: ask and tell, long runs, large fronts and large extras."""

import logging
import random
import resource
import sys
import time

import moocore
import numpy as np

from deap_enlu import Integer, Problem, Real

PROBLEM = Problem({f"x{i}": Real(0, 1) for i in range(5)}, minimize=["a", "b"])


def evaluate(design):
    x, *others = design.values()
    return {"a": x, "b": 1 - x**0.5 + sum((y - 0.3) ** 2 for y in others)}


def seconds(function, *arguments, **options):
    start = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - start


def by_hand(count):
    with PROBLEM.start(seed=1, model=False) as run:
        for _ in range(count):
            run.tell(design := run.ask(), evaluate(design))


def noisy(design):
    """Its front has few rows, where that of `evaluate` has half of all evaluations."""
    return {name: value + random.random() for name, value in evaluate(design).items()}


def long_run(function):
    result = PROBLEM.optimize(function, 10**6, seed=1, model=False)
    taken = seconds(lambda: result.front)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e9 if sys.platform == "darwin" else 1e6
    )
    return f"{taken:.2f} s for {len(result.front):,} rows; {peak:.2f} GB"


def many_objectives():
    names, rng = [f"f{j}" for j in range(20)], np.random.default_rng(1)
    rows = iter(table := rng.random((100_000, 20)) + 3 * rng.random((100_000, 1)))
    problem = Problem({"x": Real(0, 1)}, minimize=names)
    result = problem.optimize(
        lambda _: dict(zip(names, next(rows).tolist(), strict=True)),
        len(table),
        model=False,
        size=5,
    )
    ours, theirs = seconds(lambda: result.front), seconds(moocore.is_nondominated, table)
    return f"{ours:.2f} s for {len(result.front):,} rows; {ours / theirs:.2f}× moocore's filter"


def untold(count):
    with PROBLEM.start(seed=1, size=10) as run:
        for _ in range(10):
            run.tell(design := run.ask(), evaluate(design))
        return seconds(lambda: [run.ask() for _ in range(count)])


def exhausted(count):
    problem = Problem({"n": Integer(1, count)}, minimize="f")
    return seconds(problem.optimize, lambda design: {"f": design["n"]}, 2 * count, model=False)


def large_extra():
    extra = {"fields": {"heat": np.zeros(10**7)}}
    return seconds(PROBLEM.optimize, lambda design: evaluate(design) | extra, 10, model=False) / 10


def main():
    print("\n| case | cost |\n|---|---|")
    rounds = [
        (seconds(by_hand, 20_000), seconds(PROBLEM.optimize, evaluate, 20_000, seed=1, model=False))
        for _ in range(5)
    ]
    hand, loop = np.min(rounds, axis=0) * 50
    print(f"| `ask` and `tell` | {hand:.1f} µs, {hand / loop:.2f}× `optimize` |")
    print(f"| `front` of 100,000 rows with 20 objectives | {many_objectives()} |")
    print(f"| 2,000 and 4,000 asks with none told | {untold(2000):.2f} s, {untold(4000):.2f} s |")
    times = f"{exhausted(50_000):.2f} s, {exhausted(100_000):.2f} s"
    print(f"| trying all of 50,000 and of 100,000 integers | {times} |")
    print(f"| an array of 10**7 inside an extra | {1e3 * large_extra():.2f} ms each |")
    for function in noisy, evaluate:
        cost = long_run(function)
        print(f"| `front` of a million evaluations, and the peak memory | {cost} |", flush=True)


if __name__ == "__main__":
    logging.getLogger("deap_enlu").setLevel(logging.ERROR)
    main()
