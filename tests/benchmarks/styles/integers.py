"""Integers: jobs given to machines. An overloaded machine gets an infinite penalty."""

import math
import random

from deap import algorithms, base, creator, tools

random.seed(2)
JOBS, MACHINES, SHIFT = 40, 8, 330
MINUTES = [[random.randint(10, 60) for _ in range(MACHINES)] for _ in range(JOBS)]
RATES = [random.uniform(1, 5) for _ in range(MACHINES)]


def evaluate(assignment):
    loads = [0] * MACHINES
    for job, machine in enumerate(assignment):
        loads[machine] += MINUTES[job][machine]
    if max(loads) > SHIFT:
        return math.inf, math.inf
    return max(loads), sum(load * rate for load, rate in zip(loads, RATES, strict=True))


creator.create("Costs", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", list, fitness=creator.Costs)

toolbox = base.Toolbox()
toolbox.register("machine", random.randrange, MACHINES)
toolbox.register("individual", tools.initRepeat, creator.Individual, toolbox.machine, JOBS)
toolbox.register("mate", tools.cxOnePoint)
toolbox.register("mutate", tools.mutUniformInt, low=0, up=MACHINES - 1, indpb=0.05)

population = [toolbox.individual() for _ in range(160)]
population = tools.selNSGA2(population, len(population))
for individual in population:
    individual.fitness.values = evaluate(individual)
for generation in range(150):
    parents = tools.selTournament(population, len(population), tournsize=2)
    offspring = algorithms.varAnd(parents, toolbox, cxpb=0.8, mutpb=0.6)
    for individual in offspring:
        if not individual.fitness.valid:
            individual.fitness.values = evaluate(individual)
    population = tools.selNSGA2(population + offspring, len(population))
    print(generation, tools.selBest(population, 1)[0].fitness.values)
print(tools.sortNondominated(population, len(population), first_front_only=True)[0])
