"""Many objectives: NSGA-III on DTLZ2 with five, and the loop written out."""

import random

import numpy as np
from deap import algorithms, base, benchmarks, creator, tools

random.seed(7)
np.random.seed(7)
OBJECTIVES, GENES, SIZE = 5, 14, 212

creator.create("Costs", base.Fitness, weights=(-1.0,) * OBJECTIVES)
creator.create("Individual", list, fitness=creator.Costs)

toolbox = base.Toolbox()
toolbox.register("individual", tools.initRepeat, creator.Individual, random.random, GENES)
toolbox.register("evaluate", benchmarks.dtlz2, obj=OBJECTIVES)
toolbox.register("mate", tools.cxSimulatedBinaryBounded, low=0.0, up=1.0, eta=30.0)
toolbox.register("mutate", tools.mutPolynomialBounded, low=0.0, up=1.0, eta=20.0, indpb=1 / GENES)
toolbox.register("select", tools.selNSGA3, ref_points=tools.uniform_reference_points(OBJECTIVES, 6))

population, offspring = [], [toolbox.individual() for _ in range(SIZE)]
for _ in range(100):
    for individual in offspring:
        individual.fitness.values = toolbox.evaluate(individual)
    population = toolbox.select(population + offspring, SIZE)
    offspring = algorithms.varAnd(population, toolbox, 1.0, 1.0)
print([individual.fitness.values for individual in population])
