"""Draw fronts in two, three and five objectives, and a run's progress, to output/plots.png."""

import random
from pathlib import Path

import numpy as np
from deap import base, benchmarks, creator, tools
from matplotlib import pyplot

from deap_enlu import eaSteadyState, plot


def evolve(m, nevals):
    """Run DTLZ2 with m objectives."""
    creator.create(f"Fitness{m}", base.Fitness, weights=(-1.0,) * m)
    creator.create(f"Individual{m}", list, fitness=getattr(creator, f"Fitness{m}"))
    individual = getattr(creator, f"Individual{m}")

    toolbox = base.Toolbox()
    toolbox.register("evaluate", benchmarks.dtlz2, obj=m)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=20, low=0, up=1)
    toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, low=0, up=1, indpb=0.1)
    stats = tools.Statistics(lambda ind: np.linalg.norm(ind.fitness.values) - 1)
    for name, function in ("max", np.max), ("median", np.median), ("min", np.min):
        stats.register(name, function)

    population = [individual(random.random() for _ in range(10)) for _ in range(80)]
    return eaSteadyState(population, toolbox, 0.9, 1.0, nevals, stats, worst="auto")


random.seed(1)
figure = pyplot.figure(figsize=(10, 7.5), layout="constrained")

ax = plot.fronts(evolve(2, nevals=80)[0], figure.add_subplot(2, 2, 1))
ax.set_title("Two objectives, early in a run")

population, logbook = evolve(3, nevals=3000)
ax = plot.fronts(population, figure.add_subplot(2, 2, 2, projection="3d"))
ax.set_title("Three objectives, converged")
ax.view_init(elev=25, azim=45)

ax = plot.fronts(evolve(5, nevals=0)[0], figure.add_subplot(2, 2, 3))
ax.set_title("Five objectives, at the start")

ax = plot.progress(logbook, figure.add_subplot(2, 2, 4))
ax.set(title="Three objectives", ylabel="distance to the true front", yscale="log")

Path("output").mkdir(exist_ok=True)
figure.savefig("output/plots.png", dpi=90)
