"""A run that survives any stop: `python examples/checkpoint.py [NEVALS]`.

Kill it and start it again, or give it a larger NEVALS. Delete output/zdt1.checkpoint to begin anew.
"""

import random
import sys
from pathlib import Path

import numpy as np
from deap import base, benchmarks, creator, tools

from deap_enlu import eaSteadyState

creator.create("Fitness", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", list, fitness=creator.Fitness)

toolbox = base.Toolbox()
toolbox.register("evaluate", benchmarks.zdt1)
toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=20, low=0, up=1)
toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=0.1)

stats = tools.Statistics(lambda individual: individual.fitness.values)
stats.register("min", np.min, axis=0)

random.seed(1)
nevals = int(sys.argv[1]) if len(sys.argv) > 1 else 2000
population = [creator.Individual(random.random() for _ in range(10)) for _ in range(100)]
Path("output").mkdir(exist_ok=True)
file = "output/zdt1.checkpoint"
eaSteadyState(
    population, toolbox, 0.9, 1.0, nevals, stats, verbose=True, worst="auto", checkpoint=file
)
