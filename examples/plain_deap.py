"""NSGA-II on ZDT1 in plain DEAP. `accelerate.py` runs it twice, and changes nothing in it."""

import random

import numpy as np
from deap import algorithms, base, benchmarks, creator, tools
from deap.benchmarks.tools import hypervolume

GENES, SIZE, GENERATIONS = 30, 100, 200

creator.create("Costs", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", list, fitness=creator.Costs)

toolbox = base.Toolbox()
toolbox.register("individual", tools.initRepeat, creator.Individual, random.random, GENES)
toolbox.register("evaluate", benchmarks.zdt1)
toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=20, low=0, up=1)
toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=0.1)
toolbox.register("select", tools.selNSGA2)

if __name__ == "__main__":
    random.seed(1)
    stats = tools.Statistics(lambda individual: individual.fitness.values)
    stats.register("mean", np.mean, axis=0)
    front = tools.ParetoFront()
    population = [toolbox.individual() for _ in range(SIZE)]
    _, logbook = algorithms.eaMuPlusLambda(
        population, toolbox, SIZE, SIZE, 0.7, 0.3, GENERATIONS, stats, front, verbose=False
    )
    print("mean costs of the last generation:", logbook[-1]["mean"])
    print(f"a front of {len(front)}, with a hypervolume of {hypervolume(front, [1.1, 1.1])!r}")
    print("the next random number:", random.random())
