"""The data that the contenders get, and how they are timed."""

import gc
import random
import time
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

import numpy as np
from deap import base, benchmarks, creator, tools

from deap_enlu import IncrementalFronts, selTournamentCrowded
from tests.support import SHAPES

STEPS = 200
GENERATIONS = 10

SIZES = {
    "shell": [(100, 2), (92, 3), (212, 5), (156, 8), (276, 10), (136, 15), (1000, 3), (1000, 10)],
    "cloud": [(1000, 5), (5000, 2), (5000, 5)],
}


class Workload(NamedTuple):
    name: str
    start: np.ndarray
    offspring: np.ndarray


@cache
def individual_class(m):
    creator.create(f"BenchFitness{m}", base.Fitness, weights=(-1.0,) * m)
    creator.create(f"Bench{m}", list, fitness=getattr(creator, f"BenchFitness{m}"))
    return getattr(creator, f"Bench{m}")


def individuals(points):
    kind = individual_class(points.shape[1])
    made = [kind() for _ in range(len(points))]
    for each, values in zip(made, points.tolist(), strict=True):
        each.fitness.values = values
    return made


def synthetic(shape, n, m, offspring):
    points = SHAPES[shape](np.random.default_rng([n, m]), n + offspring, m)
    return Workload(f"{shape} {n}×{m}", points[:n], points[n:])


def dtlz2_stream(n=92, m=3, warm_up=50):
    """A steady-state run's population after `warm_up` generations, and its next offspring."""
    random.seed(0)
    kind, genes = individual_class(m), m + 9

    def evaluated(each):
        each.fitness.values = benchmarks.dtlz2(each, m)
        return each

    archive = IncrementalFronts(
        evaluated(kind(random.random() for _ in range(genes))) for _ in range(n)
    )

    def step():
        child, other = map(kind, selTournamentCrowded(archive, 2))
        tools.cxSimulatedBinaryBounded(child, other, 30, 0, 1)
        tools.mutPolynomialBounded(child, 20, 0, 1, 1 / genes)
        archive.step(evaluated(child))
        return child.fitness.values

    for _ in range(warm_up * n):
        step()
    start = np.array([each.fitness.values for each in archive])
    return Workload(f"DTLZ2 run {n}×{m}", start, np.array([step() for _ in range(GENERATIONS * n)]))


def standard_workloads():
    for shape, sizes in SIZES.items():
        for n, m in sizes:
            yield synthetic(shape, n, m, GENERATIONS * n)
    yield dtlz2_stream()


@contextmanager
def no_collection():
    """As in `timeit`: a collection would charge one contender for another's objects."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def seconds_per_call(call, arguments):
    with no_collection():
        start = time.perf_counter()
        for argument in arguments:
            call(argument)
        return (time.perf_counter() - start) / len(arguments)


def duration(seconds):
    value, unit = next(
        (seconds / scale, unit)
        for scale, unit in [(1, "s"), (1e-3, "ms"), (1e-6, "µs")]
        if seconds >= scale or unit == "µs"
    )
    return f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2}f} {unit}"


def ratio(value):
    return f"{value:,.{0 if value >= 100 else 1}f}×"


def print_table(title, header, rows):
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
