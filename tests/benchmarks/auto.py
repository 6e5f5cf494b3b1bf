"""The speed of `worst="auto"`: `python -m tests.benchmarks.auto`. Times are processor times."""

import random
import time
from functools import partial
from statistics import median

import moocore
import numpy as np
import pygmo
from deap import benchmarks

from deap_enlu import IncrementalFronts, eaSteadyState, selSteadyNSGA2
from deap_enlu.experiments.many.problems import Problem
from tests.benchmarks.workloads import duration, individuals, no_collection, print_table, ratio

N, ROUNDS, SEEDS = 100, 3, 5


def seconds(call):
    with no_collection():
        start = time.process_time()
        call()
        return time.process_time() - start


def run(m, evaluate, worst, nevals, seed=0, stop=None):
    """Without `evaluate`, DTLZ2 is compiled, so that the run's own work is nearly all."""
    random.seed(seed)
    toolbox = Problem("DTLZ2", m).toolbox()
    if evaluate is not None:
        toolbox.register("evaluate", evaluate)
    eaSteadyState(toolbox.population(N), toolbox, 0.9, 1.0, nevals, worst=worst, stop=stop)


def whole_runs(m):
    row = [m]
    for evaluate in partial(benchmarks.dtlz2, obj=m), None:
        calls = [partial(run, m, evaluate, worst, 10_000) for worst in ("crowding", "auto")]
        crowding, auto = np.min([list(map(seconds, calls)) for _ in range(ROUNDS)], axis=0)
        row += [duration(crowding), duration(auto), f"{auto / crowding:.2f}×"]
    return row


def steps(n, m):
    """One front, the worst case. The archive's steps include an estimate of the scales."""
    points = np.abs(np.random.default_rng(0).normal(size=(n + max(n, 2000) + 1, m)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    members = individuals(points)
    archive = IncrementalFronts(members[:n], worst="auto")
    first, later = seconds(lambda: archive.step(members[n])), members[n + 1 :]
    step = seconds(lambda: list(map(archive.step, later))) / len(later)

    members = individuals(points[: n + 501])
    survivors = selSteadyNSGA2(members[: n + 1], n, worst="auto")

    def select():
        for child in members[n + 1 :]:
            survivors[:] = selSteadyNSGA2([*survivors, child], n, worst="auto")

    return f"{n:,}×{m}", *map(duration, (first, step, seconds(select) / 500))


def race(m, evaluate, seed):
    """pygmo's seconds for 20,000 evaluations, and our seconds and evaluations to its volume."""

    class InPython:
        def fitness(self, genes):
            return evaluate(genes.tolist())

        def get_bounds(self):
            return [0] * (m + 9), [1] * (m + 9)

        def get_nobj(self):
            return m

    def evolve():
        problem = pygmo.dtlz(2, m + 9, m) if evaluate is None else InPython()
        nsga2 = pygmo.nsga2(20_000 // N - 1, cr=0.9, eta_c=30, m=1 / (m + 9), eta_m=20, seed=seed)
        last.append(pygmo.algorithm(nsga2).evolve(pygmo.population(problem, N, seed=seed)))

    def reached(population, logbook):
        rows.append(len(logbook))
        return volume([member.fitness.values for member in population]) >= target

    volume, last, rows = partial(moocore.hypervolume, ref=[1.1] * m), [], []
    theirs = seconds(evolve)
    target = volume(last[0].get_f())
    run(m, evaluate, "auto", 100_000, seed, reached)  # finds the length, and is not timed
    ours = min(seconds(partial(run, m, evaluate, "auto", N * rows[-2], seed)) for _ in range(2))
    return theirs, ours, N * rows[-1]


def races(m, compiled):
    evaluate = None if compiled else partial(benchmarks.dtlz2, obj=m)
    results = [race(m, evaluate, seed) for seed in range(SEEDS)]
    theirs, ours, evaluations = map(median, zip(*results, strict=True))
    times = duration(theirs), duration(ours), ratio(theirs / ours)
    return m, "compiled" if compiled else "DEAP's", f"{evaluations:,}", *times


def main():
    header = ["m", "DEAP's DTLZ2: crowding", "auto", "ratio", "compiled: crowding", "auto", "ratio"]
    print_table("10,000 offspring, N = 100", header, map(whole_runs, (2, 3, 5, 8, 10)))
    rows = (steps(n, m) for m in (3, 10) for n in (100, 1000, 10_000))
    header = ["N×m", "first step", "archive", "`selSteadyNSGA2`"]
    print_table('A step with `worst="auto"`', header, rows)
    rows = (races(m, compiled) for m in (2, 3, 5) for compiled in (False, True))
    header = ["m", "DTLZ2", "our evaluations", "pygmo", "auto", "speed-up"]
    title = f"Time to the hypervolume of pygmo's NSGA-II after 20,000 evaluations, {SEEDS} seeds"
    print_table(title, header, rows)


if __name__ == "__main__":
    main()
