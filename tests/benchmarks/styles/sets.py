"""Sets: sites for sensors, chosen by SPEA2. The operators are the script's own."""

import math
import random

from deap import algorithms, base, creator, tools

random.seed(4)
SITES = [(random.random(), random.random()) for _ in range(80)]
PRICES = [random.uniform(1, 10) for _ in SITES]
TARGETS = [(random.random(), random.random()) for _ in range(150)]
SEEN = [{t for t, spot in enumerate(TARGETS) if math.dist(site, spot) < 0.15} for site in SITES]


def evaluate(sites):
    return sum(PRICES[site] for site in sites), len(set().union(*(SEEN[site] for site in sites)))


def mate(first, second):
    for site in first ^ second:
        if random.random() < 0.5:
            first ^= {site}
            second ^= {site}
    return first, second


def mutate(sites):
    sites ^= {random.randrange(len(SITES))}
    return (sites,)


creator.create("PriceAndCover", base.Fitness, weights=(-1.0, 1.0))
creator.create("Individual", set, fitness=creator.PriceAndCover)

toolbox = base.Toolbox()
toolbox.register("evaluate", evaluate)
toolbox.register("mate", mate)
toolbox.register("mutate", mutate)
toolbox.register("select", tools.selSPEA2)

population = [creator.Individual(random.sample(range(len(SITES)), 10)) for _ in range(100)]
algorithms.eaMuPlusLambda(population, toolbox, 100, 100, 0.6, 0.4, 80)
print([(sorted(sites), sites.fitness.values) for sites in population])
