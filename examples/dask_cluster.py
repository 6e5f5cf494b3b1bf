"""Symbolic regression on a Dask cluster: the error of a tree against its size."""

import operator
import random

from deap import base, creator, gp, tools
from distributed import Client

from deap_enlu import ParetoFront, eaSteadyState

pset = gp.PrimitiveSet("main", 1)
pset.renameArguments(ARG0="x")
pset.addTerminal(1)
for primitive in operator.add, operator.sub, operator.mul:
    pset.addPrimitive(primitive, 2)

creator.create("Fitness", base.Fitness, weights=(-1.0, -1.0))
creator.create("Tree", gp.PrimitiveTree, fitness=creator.Fitness)


def evaluate(tree):
    function = toolbox.compile(tree)
    return sum(abs(function(x) - (x**3 + x)) for x in range(-5, 6)), len(tree)


toolbox = base.Toolbox()
toolbox.register("expr", gp.genHalfAndHalf, pset=pset, min_=1, max_=3)
toolbox.register("tree", tools.initIterate, creator.Tree, toolbox.expr)
toolbox.register("compile", gp.compile, pset=pset)
toolbox.register("evaluate", evaluate)
toolbox.register("mate", gp.cxOnePoint)
toolbox.register("mutate", gp.mutUniform, expr=toolbox.expr, pset=pset)

if __name__ == "__main__":
    random.seed(1)
    population = [toolbox.tree() for _ in range(30)]
    hall = ParetoFront(similar=lambda a, b: True)  # one tree for each trade-off
    # For a real cluster, give Client the address of its scheduler instead.
    with Client(n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0") as client:
        eaSteadyState(population, toolbox, 0.8, 0.3, 120, halloffame=hall, executor=client)
    for tree in hall:
        print(f"error {tree.fitness.values[0]:g}: {tree}")
