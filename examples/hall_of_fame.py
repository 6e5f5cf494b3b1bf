"""Keep every non-dominated individual of a run, with NumPy arrays as individuals."""

import random

import numpy as np
from deap import base, benchmarks, creator, tools

from deap_enlu import ParetoFront, eaSteadyState

creator.create("Fitness", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", np.ndarray, fitness=creator.Fitness)

toolbox = base.Toolbox()
toolbox.register("evaluate", benchmarks.fonseca)
toolbox.register("mate", tools.cxBlend, alpha=0.3)
toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.05, indpb=0.5)

random.seed(1)
population = [creator.Individual(random.uniform(-2, 2) for _ in range(3)) for _ in range(20)]
hall = ParetoFront()
eaSteadyState(population, toolbox, cxpb=0.9, mutpb=0.3, nevals=3000, halloffame=hall, worst="auto")

print(f"{len(hall)} in the hall of fame, from a population of {len(population)}")
print("best in the first objective:", hall[0], hall[0].fitness)
print("best in the second:", hall[-1], hall[-1].fitness)
