"""Many thin fronts, and offspring that change nearly every rank, beside the fastest peer."""

import random
import statistics
from collections import deque
from itertools import repeat

import numpy as np
from deap import tools

from deap_enlu import IncrementalFronts, selTournamentCrowded
from tests.benchmarks.contenders import Archive, MoocoreStep, Steady
from tests.benchmarks.peers import check_ranks, race
from tests.benchmarks.workloads import (
    STEPS,
    Workload,
    duration,
    individual_class,
    individuals,
    print_table,
    seconds_per_call,
)

GENES = 10
CONTENDERS = {"moocore": MoocoreStep, "step": Archive, "selector": Steady}


def agreeing(genes):
    squares = sum(gene * gene for gene in genes)
    return squares, 2 * squares


def counting(genes):
    return sum((gene - 0.5) ** 2 for gene in genes), sum(gene > 0.4 for gene in genes)


def steady_run(name, evaluate, n):
    """The population of a steady-state run after half a generation, and its next offspring."""
    random.seed(0)
    kind = individual_class(2)

    def evaluated(each):
        each.fitness.values = evaluate(each)
        return each

    def step():
        child, other = map(kind, selTournamentCrowded(archive, 2))
        tools.cxSimulatedBinaryBounded(child, other, 20, 0, 1)
        tools.mutPolynomialBounded(child, 20, 0, 1, 1 / GENES)
        archive.step(evaluated(child))
        return child.fitness.values

    genomes = ([random.random() for _ in range(GENES)] for _ in range(n))
    archive = IncrementalFronts(evaluated(kind(genes)) for genes in genomes)
    for _ in range(min(n // 2, 2000)):
        step()
    start = np.array([each.fitness.values for each in archive])
    return Workload(name, start, np.array([step() for _ in range(STEPS)]))


def bad_cases(n):
    rng = np.random.default_rng(0)
    x, later = np.arange(n, dtype=float), np.arange(STEPS, dtype=float)
    line = rng.random(n + STEPS).cumsum()
    line = np.column_stack([line, -line])
    yield Workload("each offspring a new extreme", line[:n], line[n:])
    chain = np.column_stack([x, x])
    yield Workload("one chain, offspring anywhere", chain, n * rng.random((STEPS, 1)) * [1, 1])
    yield Workload("one chain, each offspring the best", chain, -1 - later[:, None] * [1, 1])
    yield Workload("all points equal", np.ones((n, 2)), np.ones((STEPS, 2)))


def only_writing_ranks(workload):
    """The seconds per step that `setattr` takes for just the ranks that change, in a C loop."""
    archive, seconds = Archive(workload.start).archive, []
    for child in individuals(workload.offspring[:40]):
        before = {id(each): each.fitness.rank for each in archive}
        archive.step(child)
        changed = [each.fitness for each in archive if before.get(id(each)) != each.fitness.rank]
        changed.sort(key=lambda fitness: fitness.rank)

        def write(ranks, changed=changed):
            deque(map(setattr, changed, repeat("rank"), ranks), 0)

        ranks = [[fitness.rank + shift for fitness in changed] for shift in (1, 0)]
        seconds.append(seconds_per_call(write, ranks) / max(len(changed), 1))
    counts = []
    archive = Archive(workload.start).archive
    for child in individuals(workload.offspring):
        counts.append(len(archive) - archive.add(child))
        archive.pop()
    return statistics.median(seconds) * statistics.mean(counts)


def leads(times):
    return [f"**{times['moocore'] / times[name]:,.2f}×**" for name in ("step", "selector")]


def run_rows():
    runs = [("(s, 2s)", agreeing, n) for n in (1000, 10_000, 30_000)]
    runs += [("s and a count", counting, n) for n in (1000, 10_000)]
    for name, evaluate, n in runs:
        workload = steady_run(name, evaluate, n)
        check_ranks(CONTENDERS, workload)
        times = race(CONTENDERS, workload.start, np.split(workload.offspring, STEPS))
        fronts = max(MoocoreStep.ranks(workload.start)) + 1
        yield [name, f"{n:,}", f"{fronts:,}", *map(duration, times.values()), *leads(times)]


def two_fronts_times(n):
    """The paper's worst case: a point displaces all but one of each of two fronts of N/2.

    Adding it and removing it again count as two steps.
    """
    x = np.arange(n // 2, dtype=float)
    first = np.column_stack([x, -x])
    start, child = np.vstack([first, first + 0.5]), np.array([[0.75, -n]])
    archive, steady = Archive(start).archive, Steady(start)
    member, entry = individuals(np.vstack([child, child]))

    def add_and_remove(_):
        archive.add(member)
        archive.remove(member)

    def select_with_and_without(_):
        steady.selector([*steady.population, entry], n + 1)
        steady.selector(steady.population, n)

    rounds = [
        [
            race({"moocore": MoocoreStep}, start, [child] * 10)["moocore"],
            seconds_per_call(add_and_remove, range(10)) / 2,
            seconds_per_call(select_with_and_without, range(10)) / 2,
        ]
        for _ in range(5)
    ]
    return dict(zip(CONTENDERS, np.median(rounds, axis=0), strict=True))


def bad_case_rows(n):
    for workload in bad_cases(n):
        times = race(CONTENDERS, workload.start, np.split(workload.offspring, STEPS))
        floor = duration(only_writing_ranks(workload)) if "chain" in workload.name else ""
        yield [workload.name, *map(duration, times.values()), *leads(times), floor]
    times = two_fronts_times(n)
    yield [
        "two fronts of N/2, nearly all displaced",
        *map(duration, times.values()),
        *leads(times),
        "",
    ]


if __name__ == "__main__":
    columns = ["moocore", "`step`", "`selSteadyNSGA2`", "lead of `step`", "lead of selector"]
    print_table("Many thin fronts", ["objectives", "N", "fronts", *columns], run_rows())
    header = ["N = 10,000, m = 2", *columns, "only writing the ranks"]
    print_table("Bad cases", header, bad_case_rows(10_000))
