"""Trees: symbolic regression for a small error and a small formula, with a limit on height."""

import operator
import random

import numpy as np
from deap import algorithms, base, creator, gp, tools

random.seed(5)
X = np.linspace(-2, 2, 50)
Y = X**3 - np.sin(3 * X) + 0.5

primitives = gp.PrimitiveSet("formula", 1)
for function in np.add, np.subtract, np.multiply:
    primitives.addPrimitive(function, 2)
primitives.addPrimitive(np.sin, 1)
for constant in 0.5, 1.0, 2.0:
    primitives.addTerminal(constant)


def evaluate(tree):
    return float(np.mean((gp.compile(tree, primitives)(X) - Y) ** 2)), len(tree)


creator.create("ErrorAndSize", base.Fitness, weights=(-1.0, -1.0))
creator.create("Individual", gp.PrimitiveTree, fitness=creator.ErrorAndSize)

toolbox = base.Toolbox()
toolbox.register("tree", gp.genHalfAndHalf, primitives, 1, 4)
toolbox.register("individual", tools.initIterate, creator.Individual, toolbox.tree)
toolbox.register("evaluate", evaluate)
toolbox.register("branch", gp.genFull, min_=0, max_=2)
toolbox.register("mate", gp.cxOnePoint)
toolbox.register("mutate", gp.mutUniform, expr=toolbox.branch, pset=primitives)
toolbox.register("select", tools.selNSGA2)
for alias in "mate", "mutate":
    toolbox.decorate(alias, gp.staticLimit(operator.attrgetter("height"), 10))

stats = tools.MultiStatistics(
    error=tools.Statistics(lambda tree: tree.fitness.values[0]), size=tools.Statistics(len)
)
stats.register("min", np.min)
stats.register("avg", np.mean)
front = tools.ParetoFront()
population = [toolbox.individual() for _ in range(200)]
algorithms.eaMuPlusLambda(population, toolbox, 200, 200, 0.6, 0.3, 100, stats, front)
for tree in front:
    print(tree.fitness.values, tree)
