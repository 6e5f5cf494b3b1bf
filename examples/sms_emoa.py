"""SMS-EMOA beside steady-state NSGA-II and the rule "auto", on DTLZ2 with three objectives.

"auto" comes close to SMS-EMOA at a fraction of its cost, and serves any number of objectives.
"""

import random

import moocore
from deap import base, benchmarks, creator, tools

from deap_enlu import eaSteadyState

creator.create("Fitness", base.Fitness, weights=(-1.0, -1.0, -1.0))
creator.create("Individual", list, fitness=creator.Fitness)

toolbox = base.Toolbox()
toolbox.register("evaluate", benchmarks.dtlz2, obj=3)
toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=20, low=0, up=1)
toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=1 / 7)

for worst in "crowding", "hypervolume", "auto":
    random.seed(1)
    population = [creator.Individual(random.random() for _ in range(7)) for _ in range(40)]
    eaSteadyState(population, toolbox, cxpb=0.9, mutpb=1.0, nevals=2500, worst=worst)
    volume = moocore.hypervolume([ind.fitness.values for ind in population], ref=[1.1] * 3)
    print(f"{worst}: {volume:.4f}")
