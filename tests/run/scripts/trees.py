"""Symbolic regression as DEAP's users write it: `trees.py START_METHOD`.

Or `trees.py serial CHECKPOINT NEVALS`, or `trees.py dask ADDRESS`. It also runs as a notebook's
cell. It prints a digest of each result.
"""

import multiprocessing
import operator
import random
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

from deap import base, creator, gp, tools

from deap_enlu.halloffame import ParetoFront
from deap_enlu.run import eaSteadyState


class Real:
    """A type of the script's own: strongly typed GP needs it to keep its identity."""


def evaluate(tree):
    assert isinstance(tree, creator.Tree) and tree.root.ret is Real
    assert all(type(node) is tree.pset.mapping["c"] for node in tree if node.name == "c")
    function = toolbox.compile(tree)
    return sum(abs(function(x) - x * x - 2) for x in range(-3, 4)), len(tree)


def set_up():
    global toolbox
    pset = gp.PrimitiveSetTyped("main", [Real], Real)
    pset.addPrimitive(operator.add, [Real, Real], Real)
    pset.addPrimitive(lambda a, b: a * b, [Real, Real], Real, name="times")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        pset.addEphemeralConstant("c", lambda: random.randint(-2, 2), Real)
        creator.create("TreeFitness", base.Fitness, weights=(-1.0, -1.0))
        creator.create("Tree", gp.PrimitiveTree, fitness=creator.TreeFitness, pset=pset)
    toolbox = base.Toolbox()
    toolbox.register("expr", gp.genHalfAndHalf, pset=pset, min_=1, max_=2)
    toolbox.register("individual", tools.initIterate, creator.Tree, toolbox.expr)
    toolbox.register("compile", gp.compile, pset=pset)
    toolbox.register("evaluate", lambda tree: evaluate(tree))
    toolbox.register("mate", gp.cxOnePoint)
    toolbox.register("mutate", gp.mutUniform, expr=toolbox.expr, pset=pset)
    toolbox.decorate("mate", gp.staticLimit(len, 30))
    toolbox.decorate("mutate", gp.staticLimit(len, 30))


def run(nevals=40, **options):
    set_up()
    random.seed(1)
    population, hall = [toolbox.individual() for _ in range(12)], ParetoFront()
    _, logbook = eaSteadyState(population, toolbox, 0.6, 0.4, nevals, halloffame=hall, **options)
    assert all(tree.fitness.values == evaluate(tree) for tree in [*population, *hall])
    print(sum(logbook.select("nevals")), *map(str, population), "|", *map(str, hall))


def main(how, *arguments):
    if how == "serial":
        run(int(arguments[1]), checkpoint=arguments[0])
    elif how == "dask":
        from distributed import Client

        with Client(arguments[0]) as client:
            run(executor=client)
            run(executor=client)
    else:
        multiprocessing.set_start_method(how, force=True)
        multiprocessing.set_forkserver_preload(["deap_enlu"])  # imported once for all workers
        run(workers=1 if how == "spawn" else 2)  # each spawned worker imports for a second
        with ProcessPoolExecutor(1) as executor:
            run(executor=executor)
            run(executor=executor)  # with new classes of the same names


if __name__ == "__main__" and "ipykernel" not in sys.modules:
    main(*sys.argv[1:])
