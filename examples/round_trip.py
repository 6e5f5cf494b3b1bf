"""The best trade-offs between the length and the tolls of a round trip. A tour is a permutation."""

import random

from deap import base, creator, tools

import deap_enlu

random.seed(1)
TOWNS = [complex(random.random(), random.random()) for _ in range(25)]
TOLLS = {(a, b): random.random() for a in range(len(TOWNS)) for b in range(a)}

creator.create("Costs", base.Fitness, weights=(-1.0, -1.0))
creator.create("Tour", list, fitness=creator.Costs)


def evaluate(tour):
    legs = list(zip(tour, tour[1:] + tour[:1], strict=True))
    length = sum(abs(TOWNS[a] - TOWNS[b]) for a, b in legs)
    return length, sum(TOLLS[max(leg), min(leg)] for leg in legs)


toolbox = base.Toolbox()
toolbox.register("evaluate", evaluate)
toolbox.register("mate", tools.cxOrdered)
toolbox.register("mutate", tools.mutInversion)

population = [creator.Tour(random.sample(range(len(TOWNS)), len(TOWNS))) for _ in range(40)]
deap_enlu.eaSteadyState(population, toolbox, 0.3, 0.8, 20_000, worst="auto", unique=True)
for tour in sorted(population, key=lambda tour: tour.fitness.values)[::8]:
    print("length {:5.2f}, tolls {:5.2f}".format(*tour.fitness.values))
