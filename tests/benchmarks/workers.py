"""How busy the workers are kept: `python -m tests.benchmarks.workers`.

An evaluation sleeps for 20 to 200 ms, uniformly. The share in use is the sum of the sleeps asked
for, over workers × the time of the whole call, start and shutdown included.
"""

import multiprocessing
import random
import time
from concurrent.futures import ProcessPoolExecutor

from deap import algorithms, base, creator, tools

from deap_enlu.run import eaSteadyState

N = 64
GENERATIONS = {8: 10, 64: 180}  # about 10 and 20 seconds of sleep for each worker

creator.create("Fitness", base.Fitness, weights=(-1.0, -1.0, -1.0))
creator.create("Individual", list, fitness=creator.Fitness)


def instant(genes):
    return genes[0], 1 - genes[0] + genes[1], random.uniform(0.02, 0.2)


def sleepy(genes):
    values = instant(genes)
    time.sleep(values[-1])
    return values


class SleepTotal:
    """Stands in for a hall of fame, which is shown every evaluated individual."""

    seconds = 0.0

    def update(self, individuals):
        self.seconds += sum(individual.fitness.values[-1] for individual in individuals)


def problem(evaluate):
    random.seed(1)
    toolbox = base.Toolbox()
    toolbox.register("evaluate", evaluate)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=20, low=0, up=1)
    toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=0.5)
    return [creator.Individual([random.random(), random.random()]) for _ in range(N)], toolbox


def steady(workers, total):
    nevals = N * GENERATIONS[workers]
    eaSteadyState(*problem(sleepy), 0.9, 1.0, nevals, halloffame=total, workers=workers)


def generational(workers, total):
    population, toolbox = problem(sleepy)
    toolbox.register("select", tools.selNSGA2)
    with multiprocessing.Pool(workers, random.seed) as pool:
        # Plain lists, one at a time: the best case for map.
        toolbox.register("map", lambda f, batch: pool.map(f, map(list, batch), chunksize=1))
        algorithms.eaMuPlusLambda(
            population, toolbox, N, N, 0.5, 0.5, GENERATIONS[workers], None, total, False
        )


def share_in_use(run, workers):
    total, start = SleepTotal(), time.perf_counter()
    run(workers, total)
    return total.seconds / (workers * (time.perf_counter() - start))


def top_rate(nevals, **options):
    start = time.perf_counter()
    eaSteadyState(*problem(instant), 0.9, 1.0, nevals, **options)
    return f"{(N + nevals) / (time.perf_counter() - start):.0f} evaluations per second"


def main():
    for workers in GENERATIONS:
        ours, theirs = share_in_use(steady, workers), share_in_use(generational, workers)
        print(f"{workers} workers: {ours:.1%} in use; with a generational map {theirs:.1%}")
    print("with evaluations that take no time:")
    for workers in GENERATIONS:
        print(f"  workers={workers}:", top_rate(6000, workers=workers))
    with ProcessPoolExecutor(8) as executor:
        print("  ProcessPoolExecutor(8):", top_rate(4000, executor=executor))
    from distributed import Client  # only now: it would make every fork above slower

    with Client(n_workers=2, threads_per_worker=4, dashboard_address="127.0.0.1:0") as client:
        top_rate(0, executor=client)  # the workers' imports
        print("  Dask, 2 processes of 4 threads:", top_rate(400, executor=client))


if __name__ == "__main__":
    main()
