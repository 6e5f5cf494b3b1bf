"""A rule for the worst member that may reach into an inner front, after MOEA/DD.

Each individual belongs to the nearest of some reference directions. The most crowded direction
gives up its worst member, so one that is alone in its direction stays even if it is dominated.
"""

import random
from collections import Counter

import numpy as np
from deap import base, benchmarks, creator, tools

from deap_enlu import eaSteadyState

creator.create("Fitness", base.Fitness, weights=(-1.0, -1.0, -1.0))
creator.create("Individual", list, fitness=creator.Fitness)

DIRECTIONS = tools.uniform_reference_points(nobj=3, p=6)
DIRECTIONS /= np.linalg.norm(DIRECTIONS, axis=1, keepdims=True)
removed = Counter()


def most_crowded(fronts):
    members = [individual for front in fronts for individual in front]
    ranks = np.repeat(range(len(fronts)), [len(front) for front in fronts])
    values = np.array([individual.fitness.values for individual in members])

    lengths = values @ DIRECTIONS.T  # DTLZ2's ideal point is the origin
    niches, along = lengths.argmax(axis=1), lengths.max(axis=1)
    aside = np.linalg.norm(values - along[:, None] * DIRECTIONS[niches], axis=1)
    crowds = np.bincount(niches)[niches]

    worst = max(range(len(members)), key=lambda i: (crowds[i], ranks[i], along[i] + 5 * aside[i]))
    removed["the last front" if ranks[worst] == len(fronts) - 1 else "an inner front"] += 1
    return members[worst]


toolbox = base.Toolbox()
toolbox.register("evaluate", benchmarks.dtlz2, obj=3)
toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=20, low=0, up=1)
toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=1 / 7)

random.seed(1)
population = [creator.Individual(random.random() for _ in range(7)) for _ in DIRECTIONS]
eaSteadyState(population, toolbox, cxpb=0.9, mutpb=1.0, nevals=2000, worst=most_crowded)

for where, count in sorted(removed.items()):
    print(f"removed from {where}: {count}")
niches = {np.argmax(DIRECTIONS @ individual.fitness.values) for individual in population}
print(f"directions covered: {len(niches)} of {len(DIRECTIONS)}")
