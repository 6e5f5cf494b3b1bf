"""An archive's memory beyond the individuals: per member, and over ten million steps."""

import ctypes
import gc
import multiprocessing
from contextlib import suppress

import numpy as np
import psutil

from deap_enlu import IncrementalFronts
from tests.benchmarks.workloads import individuals, print_table
from tests.support import SHAPES

MEMBERS = 200_000


def bytes_in_use():
    """Resident memory, after the C allocator has returned what it can."""
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
    return psutil.Process().memory_info().rss


def ranked_individuals(shape, n, m, rng):
    """Individuals with room for the two attributes, which any NSGA-II selector gives them."""
    [first] = individuals(np.zeros((1, m)))
    first.fitness.rank = first.fitness.crowding_dist = 0
    made = individuals(SHAPES[shape](rng, n, m))
    for each in made:
        each.fitness.rank = each.fitness.crowding_dist = 0
    return made


def per_member(shape, n, m):
    rng = np.random.default_rng(0)
    population = ranked_individuals(shape, n, m, rng)
    offspring = ranked_individuals(shape, 200, m, rng)
    before = bytes_in_use()
    archive = IncrementalFronts(population)
    for child in offspring:
        archive.step(child)
    used = (bytes_in_use() - before) / n
    return [f"{shape} {n:,}×{m}", f"**{used:.0f}**", 200 + 48 * m]


def long_run(n=1000, m=3):
    rng = np.random.default_rng(0)
    archive = IncrementalFronts(individuals(SHAPES["shell"](rng, n, m)))
    [child], readings = individuals(np.zeros((1, m))), []
    for _ in range(10):
        for _ in range(100):
            for values in SHAPES["shell"](rng, 10_000, m).tolist():
                child.fitness.values = values
                child = archive.step(child)
        readings.append(bytes_in_use())
    return [f"shell {n}×{m}", *(f"{readings[i] / 2**20:.2f} MiB" for i in (0, 4, 9))]


def main():
    cases = [(shape, MEMBERS, m) for shape in ("front", "cloud", "chain") for m in (2, 3)]
    cases += [("front", 50_000, 10), ("front", 20_000, 20)]
    # A new process for each, so that none lives on the memory that another has freed.
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = pool.starmap(per_member, cases, chunksize=1)
        print_table("Memory", ["workload", "bytes per member", "200 + 48m"], rows)
        header = ["whole process", "after 1 million steps", "5 million", "10 million"]
        print_table("A long run", header, [pool.apply(long_run)])


if __name__ == "__main__":
    main()
