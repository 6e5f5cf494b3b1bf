"""A seeded DEAP run does not change when its selector is replaced."""

import random

import pytest
from deap import algorithms, base, benchmarks, creator, tools

import deap_enlu

creator.create("RunsContinuous", base.Fitness, weights=(-1.0, -1.0, -1.0))
creator.create("RunsVector", list, fitness=creator.RunsContinuous)
creator.create("RunsDiscrete", base.Fitness, weights=(1.0, -2.0))
creator.create("RunsBits", list, fitness=creator.RunsDiscrete)

SIZE = 40


def continuous(toolbox):
    toolbox.register("evaluate", benchmarks.dtlz2, obj=3)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=30, low=0, up=1)
    toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=0.1)
    return [creator.RunsVector(random.random() for _ in range(8)) for _ in range(SIZE)]


def knapsack(toolbox):
    items = [(random.randint(1, 4), random.randint(1, 4)) for _ in range(12)]

    def evaluate(bits):
        return [sum(bit * item[j] for bit, item in zip(bits, items, strict=True)) for j in (0, 1)]

    toolbox.register("evaluate", evaluate)
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutFlipBit, indpb=0.1)
    return [creator.RunsBits(random.randint(0, 1) for _ in items) for _ in range(SIZE)]


def mu_plus_lambda(population, toolbox):
    return algorithms.eaMuPlusLambda(population, toolbox, SIZE, SIZE, 0.5, 0.2, 25, verbose=False)[
        0
    ]


def tournament_dcd(population, toolbox):
    offspring, population = population, []
    for _ in range(25):
        for each in offspring:
            each.fitness.values = toolbox.evaluate(each)
        population = toolbox.select(population + offspring, SIZE)
        offspring = algorithms.varAnd(tools.selTournamentDCD(population, SIZE), toolbox, 0.9, 0.8)
    return population


@pytest.mark.parametrize("loop", [mu_plus_lambda, tournament_dcd])
@pytest.mark.parametrize("problem", [continuous, knapsack])
def test_the_same_population_as_with_deap(path, problem, loop):
    def run(select):
        random.seed(3)
        toolbox = base.Toolbox()
        toolbox.register("select", select)
        population = loop(problem(toolbox), toolbox)
        return [(list(each), each.fitness.crowding_dist) for each in population], random.random()

    assert run(deap_enlu.selNSGA2) == run(tools.selNSGA2)
