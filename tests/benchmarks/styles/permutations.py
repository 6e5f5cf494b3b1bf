"""Permutations: a tour with two lengths. Only `clone` comes from the toolbox."""

import random

from deap import base, creator
from deap.tools import ParetoFront, cxOrdered, mutShuffleIndexes, selNSGA2, selTournamentDCD

random.seed(3)
CITIES, SIZE = 50, 120
KILOMETRES, TOLLS = (
    [[random.randint(1, 99) for _ in range(CITIES)] for _ in range(CITIES)] for _ in range(2)
)


def evaluate(tour):
    legs = list(zip(tour, tour[1:] + tour[:1], strict=True))
    return sum(KILOMETRES[a][b] for a, b in legs), sum(TOLLS[a][b] for a, b in legs)


creator.create("Lengths", base.Fitness, weights=(-1.0, -1.0))
creator.create("Tour", list, fitness=creator.Lengths)
toolbox = base.Toolbox()

front, population = ParetoFront(), []
offspring = [creator.Tour(random.sample(range(CITIES), CITIES)) for _ in range(SIZE)]
for _ in range(200):
    for tour in offspring:
        tour.fitness.values = evaluate(tour)
    front.update(offspring)
    population = selNSGA2(population + offspring, SIZE)
    offspring = [toolbox.clone(tour) for tour in selTournamentDCD(population, SIZE)]
    for first, second in zip(offspring[::2], offspring[1::2], strict=True):
        if random.random() < 0.8:
            cxOrdered(first, second)
        mutShuffleIndexes(first, 0.01)
        mutShuffleIndexes(second, 0.01)
for tour in front:
    print(tour.fitness.values, tour)
