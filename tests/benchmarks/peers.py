"""The archive and the selectors against moocore, pygmo, pymoo and DEAP."""

import argparse
import statistics
from collections import deque
from itertools import product, repeat

import numpy as np

from tests.benchmarks.contenders import GENERATION_PEERS, STEP_PEERS, Archive, Generational, Steady
from tests.benchmarks.workloads import (
    GENERATIONS,
    STEPS,
    duration,
    individuals,
    print_table,
    ratio,
    seconds_per_call,
    standard_workloads,
    synthetic,
)

ROUNDS = 7
PATIENCE = 0.5  # seconds; a slower contender is timed on fewer calls and rounds


def check_ranks(contenders, workload):
    points = np.vstack([workload.start, workload.offspring[:STEPS]])
    expected = Archive.ranks(points)
    for name, contender in contenders.items():
        if contender.ranks(points) != expected:
            raise SystemExit(f"{name} ranks {workload.name} differently")


def one_round(contender, start, batches):
    """Seconds per call, from a fresh start."""
    running = contender(start)
    arguments = [contender.convert(batch) for batch in batches]
    first = seconds_per_call(running.select, arguments[:1])
    rest = arguments[1 : int(4 * PATIENCE / first)]
    later = seconds_per_call(running.select, rest) * len(rest) if rest else 0
    return (first + later) / (1 + len(rest))


def race(contenders, start, batches):
    """The median time per call of each contender. They take turns, to share any disturbance."""
    times = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name, contender in contenders.items():
            if sum(times[name]) * len(batches) < PATIENCE:
                times[name].append(one_round(contender, start, batches))
    return {name: statistics.median(found) for name, found in times.items()}


def write_floor(workload):
    """The attributes that must change per step, and the time it takes just to set that many."""
    running, writes = Archive(workload.start), 0
    for child in individuals(workload.offspring[:STEPS]):
        fitnesses = [each.fitness for each in running.archive]
        before = np.array([(each.rank, each.crowding_dist) for each in fitnesses])
        running.select(child)
        writes += 2 + (before != [(each.rank, each.crowding_dist) for each in fitnesses]).sum()

    def write_all(numbers):
        deque(map(setattr, fitnesses, repeat("crowding_dist"), numbers), 0)

    numbers = memoryview(np.random.default_rng(0).random(len(fitnesses)))  # yields new floats
    one_write = seconds_per_call(write_all, [numbers] * 200) / len(fitnesses)
    return writes / STEPS, writes / STEPS * one_write


def step_rows(workloads, peers):
    for workload in workloads:
        check_ranks({**peers, "selSteadyNSGA2": Steady}, workload)
        contenders = {**peers, "step": Archive, "steady": Steady}
        times = race(contenders, workload.start, np.split(workload.offspring[:STEPS], STEPS))
        best = min(times[name] for name in peers)
        writes, floor = write_floor(workload)
        yield [
            workload.name,
            *map(duration, times.values()),
            f"**{ratio(best / times['step'])}**",
            f"**{ratio(best / times['steady'])}**",
            f"{writes:.0f}",
            ratio(times["step"] / floor),
        ]


def generation_rows(workloads, peers):
    leads = []
    for workload in workloads:
        if len(workload.start) <= 1000:
            batches = np.split(workload.offspring, GENERATIONS)
            times = race({**peers, "ours": Generational}, workload.start, batches)
            leads.append(min(times[name] for name in peers) / times["ours"])
            yield [workload.name, *map(duration, times.values()), f"**{ratio(leads[-1])}**"]
    mean = statistics.geometric_mean(leads)
    yield ["geometric mean", *[""] * (len(peers) + 1), f"**{ratio(mean)}**"]


def large_rows():
    for shape, n, m in product(("shell", "cloud"), (10_000, 50_000), (2, 3)):
        workload = synthetic(shape, n, m, 3 * n)
        contenders = {"moocore": GENERATION_PEERS["moocore"], "ours": Generational}
        if contenders["moocore"].ranks(workload.start) != Generational.ranks(workload.start):
            raise SystemExit(f"moocore ranks {workload.name} differently")
        rounds = [
            [
                one_round(each, workload.start, np.split(workload.offspring, 3))
                for each in contenders.values()
            ]
            for _ in range(3)
        ]
        theirs, ours = np.median(rounds, axis=0)
        yield [workload.name, duration(theirs), duration(ours), f"**{ratio(theirs / ours)}**"]


def main(names=tuple(STEP_PEERS)):
    workloads = list(standard_workloads())
    ours = ["`step`", "`selSteadyNSGA2`", "lead of `step`", "lead of selector"]
    print_table(
        "One steady-state step",
        ["workload", *names, *ours, "writes", "`step` ÷ floor"],
        step_rows(workloads, {name: STEP_PEERS[name] for name in names}),
    )
    print_table(
        "One generation",
        ["workload", *names, "`selNSGA2`", "lead"],
        generation_rows(workloads, {name: GENERATION_PEERS[name] for name in names}),
    )
    print_table("One large generation", ["workload", "moocore", "`selNSGA2`", "lead"], large_rows())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", nargs="+", choices=STEP_PEERS, default=list(STEP_PEERS))
    main(parser.parse_args().peers)
