"""Slow and uneven evaluations on eight workers, some of which fail, crash or hang."""

import logging
import os
import random
import time

from deap import base, benchmarks, creator, tools

from deap_enlu import eaSteadyState

creator.create("Fitness", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", list, fitness=creator.Fitness)


def simulate(individual):
    luck = random.random()
    if luck < 0.01:
        raise ArithmeticError("the solver diverged")
    if luck < 0.02:
        os._exit(1)  # a crash
    time.sleep(3600 if luck < 0.03 else random.uniform(0.003, 0.03))
    return benchmarks.zdt1(individual)


toolbox = base.Toolbox()
toolbox.register("evaluate", simulate)
toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=20, low=0, up=1)
toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=0.2)

if __name__ == "__main__":
    logging.basicConfig(format="skipped: %(message)s")
    population = [creator.Individual(random.random() for _ in range(5)) for _ in range(40)]
    population, logbook = eaSteadyState(
        population, toolbox, 0.9, 1.0, 200, worst="auto", workers=8, timeout=0.5, on_error="skip"
    )
    print(logbook)
