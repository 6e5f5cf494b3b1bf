"""Bits: two knapsacks filled at once, with `eaMuPlusLambda`, statistics and a `ParetoFront`."""

import random
from itertools import compress

import numpy as np
from deap import algorithms, base, creator, tools

random.seed(1)
ITEMS = 100
PROFITS = [[random.randint(10, 100) for _ in range(ITEMS)] for _ in range(2)]
WEIGHTS = [random.randint(10, 100) for _ in range(ITEMS)]
CAPACITY = sum(WEIGHTS) // 2


def evaluate(packed):
    excess = sum(compress(WEIGHTS, packed)) - CAPACITY
    if excess > 0:
        return -excess, -excess
    return sum(compress(PROFITS[0], packed)), sum(compress(PROFITS[1], packed))


creator.create("Profits", base.Fitness, weights=(1.0, 1.0))
creator.create("Individual", list, fitness=creator.Profits)

toolbox = base.Toolbox()
toolbox.register("bit", random.randint, 0, 1)
toolbox.register("individual", tools.initRepeat, creator.Individual, toolbox.bit, ITEMS)
toolbox.register("population", tools.initRepeat, list, toolbox.individual)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.02)
toolbox.register("select", tools.selNSGA2)

stats = tools.Statistics(lambda individual: individual.fitness.values)
stats.register("avg", np.mean, axis=0)
stats.register("max", np.max, axis=0)
front = tools.ParetoFront()
algorithms.eaMuPlusLambda(toolbox.population(100), toolbox, 100, 200, 0.6, 0.3, 200, stats, front)
print([member.fitness.values for member in front])
