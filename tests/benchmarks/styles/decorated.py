"""Decorated operators on NumPy genomes: Binh and Korn's problem, with a penalty and clipping."""

import random

import numpy as np
from deap import algorithms, base, creator, tools

random.seed(6)
LOW, UP = np.array([0.0, 0.0]), np.array([5.0, 3.0])


def evaluate(point):
    x, y = point
    return 4 * x**2 + 4 * y**2, (x - 5) ** 2 + (y - 5) ** 2


def is_feasible(point):
    x, y = point
    return (x - 5) ** 2 + y**2 <= 25 and (x - 8) ** 2 + (y + 3) ** 2 >= 7.7


def clipped(operator):
    def vary(*arguments, **settings):
        children = operator(*arguments, **settings)
        for child in children:
            np.clip(child, LOW, UP, out=child)
        return children

    return vary


creator.create("Costs", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", np.ndarray, fitness=creator.Costs)

toolbox = base.Toolbox()
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxBlend, alpha=0.5)
toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.3, indpb=0.5)
toolbox.register("select", tools.selNSGA2)
toolbox.decorate("evaluate", tools.DeltaPenalty(is_feasible, 1000.0))
toolbox.decorate("mate", clipped)
toolbox.decorate("mutate", clipped)

stats = tools.Statistics(lambda individual: individual.fitness.values)
stats.register("min", np.min, axis=0)
front = tools.ParetoFront(similar=np.array_equal)
population = [creator.Individual(map(random.uniform, LOW, UP)) for _ in range(100)]
algorithms.eaMuPlusLambda(population, toolbox, 100, 100, 0.6, 0.3, 40, stats, front)
print(len(front), [member.fitness.values for member in front[::20]])
