"""Large archives: how a step scales, and how long a build takes."""

import statistics
import sys
import time

import moocore
import numpy as np
from matplotlib.figure import Figure

from deap_enlu import IncrementalFronts
from tests.benchmarks.contenders import Archive, MoocoreStep, Steady, read_costs
from tests.benchmarks.peers import race
from tests.benchmarks.workloads import (
    STEPS,
    duration,
    individuals,
    no_collection,
    print_table,
    ratio,
    seconds_per_call,
    synthetic,
)

LONG_RUN = 10_000  # steps; enough to include the rare new extreme, which rewrites a whole front


def scaling_rows():
    for m in (2, 3, 4):
        times = []
        for n in (10_000, 100_000):
            workload = synthetic("front", n, m, LONG_RUN)
            rounds = [(workload.start, workload.offspring)] * 3
            times.append(statistics.median(step_time(*each) for each in rounds))
        yield [f"front, m = {m}", *map(duration, times), f"**{ratio(times[1] / times[0])}**"]


def step_time(start, offspring):
    return seconds_per_call(Archive(start).select, individuals(offspring))


def build_rows():
    for shape in ("cloud", "front"):
        workload = synthetic(shape, 1_000_000, 3, STEPS)
        with no_collection():
            population = individuals(workload.start)
            start = time.perf_counter()
            ranks = moocore.pareto_rank(read_costs(population))
            peer = time.perf_counter() - start
            archive = IncrementalFronts(population)
            ours = time.perf_counter() - start - peer
        if ranks.tolist() != [each.fitness.rank for each in population]:
            raise SystemExit(f"moocore ranks {workload.name} differently")
        step = seconds_per_call(archive.step, individuals(workload.offspring))
        yield [shape, duration(peer), duration(ours), f"**{ours / peer:.2f}×**", duration(step)]


def plot_scaling(path):
    contenders = {"moocore + NumPy": MoocoreStep, "selSteadyNSGA2": Steady, "archive.step": Archive}
    sizes = [100, 300, 1000, 3000, 10_000, 30_000, 100_000]
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for axes, shape in zip(figure.subplots(1, 2, sharey=True), ("front", "cloud"), strict=True):
        workloads = [synthetic(shape, n, 3, STEPS) for n in sizes]
        times = [race(contenders, w.start, np.split(w.offspring, STEPS)) for w in workloads]
        for name, marker in zip(contenders, "s^o", strict=True):
            axes.loglog(sizes, [1e6 * each[name] for each in times], marker=marker, label=name)
        axes.set(title=f"{shape}, 3 objectives", xlabel="members, N")
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("time per step (µs)")
    figure.axes[0].legend()
    figure.savefig(path, dpi=110)


def main(picture=None):
    print_table("Scaling", ["workload", "N = 10,000", "N = 100,000", "growth"], scaling_rows())
    header = ["m = 3", "read + moocore", "build", "build ÷ moocore", "then a step"]
    print_table("A million members", header, build_rows())
    if picture:
        plot_scaling(picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
