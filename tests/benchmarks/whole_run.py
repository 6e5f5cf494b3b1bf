"""Whole runs beside DEAP, pymoo, pymoors and pygmo: `python -m tests.benchmarks.whole_run`.

All call the same Python `evaluate` with the same operators and settings, except that pymoors has no
polynomial mutation and gets its Gaussian one. In the last row `evaluate` takes a whole generation
as one NumPy array, and `SteadyState` is asked for a generation at a time.
"""

import argparse
import array
import random
import statistics
import time
from functools import partial
from typing import Any, NamedTuple

import moocore
import numpy as np
import pygmo
import pymoors
from deap import base, benchmarks, creator, tools
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize

import deap_enlu
from tests.benchmarks.workloads import print_table, ratio

OFFSPRING, CXPB, ETA = 10_000, 0.9, 20.0


class Problem(NamedTuple):
    name: str
    evaluate: Any
    m: int
    genes: int
    container: type
    size: int
    vectorised: bool = False

    @property
    def generations(self):
        return OFFSPRING // self.size

    def evaluate_all(self, individuals):
        """A list of values for a list of individuals."""
        if self.vectorised:
            return self.evaluate(np.array(individuals)).tolist()
        return list(map(self.evaluate, individuals))

    def evaluate_rows(self, rows):
        """An array of values for an array of genes."""
        return (
            self.evaluate(rows) if self.vectorised else np.array(self.evaluate_all(rows.tolist()))
        )


def zdt1_of_rows(rows):
    distance = 1 + 9 * rows[:, 1:].mean(axis=1)
    return np.column_stack([rows[:, 0], distance - np.sqrt(rows[:, 0] * distance)])


PROBLEMS = [
    Problem("ZDT1", benchmarks.zdt1, 2, 30, array.array, 100),
    Problem("ZDT3", benchmarks.zdt3, 2, 60, list, 400),
    Problem("ZDT6", benchmarks.zdt6, 2, 10, list, 200),
    Problem("DTLZ2", partial(benchmarks.dtlz2, obj=3), 3, 12, list, 92),
    Problem("DTLZ1", partial(benchmarks.dtlz1, obj=5), 5, 9, array.array, 212),
    Problem("ZDT1 in NumPy", zdt1_of_rows, 2, 30, array.array, 100, vectorised=True),
]


def deap_script(problem):
    random.seed(1)
    fitness = creator.MetaCreator("Costs", base.Fitness, {"weights": (-1.0,) * problem.m})
    parent = creator.class_replacers.get(problem.container, problem.container)
    kind = creator.MetaCreator("Genes", parent, {"fitness": fitness, "typecode": "d"})
    bounds = {"low": 0.0, "up": 1.0, "eta": ETA}
    toolbox = base.Toolbox()
    toolbox.register("evaluate", problem.evaluate)
    toolbox.register("parents", tools.selTournamentDCD)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, **bounds)
    toolbox.register("mutate", tools.mutPolynomialBounded, **bounds, indpb=1 / problem.genes)
    toolbox.register("select", tools.selNSGA2, nd="log")
    genomes = [[random.random() for _ in range(problem.genes)] for _ in range(problem.size)]
    return toolbox, list(map(kind, genomes))


def generational(problem, accelerated):
    toolbox, offspring = deap_script(problem)
    if accelerated:
        deap_enlu.accelerate(toolbox)
    population = []
    for generation in range(problem.generations + 1):
        if generation:
            offspring = [toolbox.clone(each) for each in toolbox.parents(population, problem.size)]
            for first, second in zip(offspring[::2], offspring[1::2], strict=True):
                if random.random() <= CXPB:
                    toolbox.mate(first, second)
                toolbox.mutate(first)
                toolbox.mutate(second)
                del first.fitness.values, second.fitness.values
        for each, values in zip(offspring, problem.evaluate_all(offspring), strict=True):
            each.fitness.values = values
        population = toolbox.select(population + offspring, problem.size)
    return [each.fitness.values for each in population]


def steady(problem):
    toolbox, population = deap_script(problem)
    if not problem.vectorised:
        deap_enlu.eaSteadyState(population, toolbox, CXPB, 1.0, problem.generations * problem.size)
        return [each.fitness.values for each in population]
    with deap_enlu.SteadyState(population, toolbox, CXPB, 1.0) as run:
        for _ in range(problem.generations + 1):
            batch = [run.ask() for _ in range(problem.size)]
            for each, values in zip(batch, problem.evaluate_all(batch), strict=True):
                run.tell(each, values)
    return [each.fitness.values for each in run.population]


def with_pymoo(problem):
    class Wrapped(PymooProblem):
        def _evaluate(self, rows, out):
            out["F"] = problem.evaluate_rows(rows)

    algorithm = NSGA2(
        problem.size,
        crossover=SBX(prob=CXPB, eta=ETA),
        mutation=PM(prob=1.0, prob_var=1 / problem.genes, eta=ETA),
        eliminate_duplicates=False,
    )
    wrapped = Wrapped(n_var=problem.genes, n_obj=problem.m, xl=0.0, xu=1.0)
    return minimize(wrapped, algorithm, ("n_gen", problem.generations + 1), seed=1).pop.get("F")


def with_pymoors(problem):
    algorithm = pymoors.Nsga2(
        sampler=pymoors.RandomSamplingFloat(min=0.0, max=1.0),
        crossover=pymoors.SimulatedBinaryCrossover(distribution_index=ETA),
        mutation=pymoors.GaussianMutation(gene_mutation_rate=1 / problem.genes, sigma=0.05),
        fitness_fn=problem.evaluate_rows,
        constraints_fn=pymoors.Constraints(lower_bound=0.0, upper_bound=1.0),
        num_vars=problem.genes,
        population_size=problem.size,
        num_offsprings=problem.size,
        num_iterations=problem.generations,
        mutation_rate=1.0,
        crossover_rate=CXPB,
        keep_infeasible=True,
        verbose=False,
        seed=1,
    )
    algorithm.run()
    return algorithm.population.fitness


def with_pygmo(problem):
    evaluate = problem.evaluate

    class Wrapped:
        def fitness(self, genes):
            return evaluate(genes.tolist())  # which is faster than on NumPy's scalars

        def batch_fitness(self, genes):
            return evaluate(genes.reshape(-1, problem.genes)).ravel()

        def get_bounds(self):
            return [0.0] * problem.genes, [1.0] * problem.genes

        def get_nobj(self):
            return problem.m

    nsga2 = pygmo.nsga2(problem.generations, CXPB, ETA, 1 / problem.genes, ETA, seed=1)
    batches = pygmo.bfe(pygmo.member_bfe()) if problem.vectorised else None
    if problem.vectorised:
        nsga2.set_bfe(batches)
    first = pygmo.population(Wrapped(), problem.size, b=batches, seed=1)
    return pygmo.algorithm(nsga2).evolve(first).get_f()


def evaluate_alone(problem):
    _, population = deap_script(problem)
    for _ in range(problem.generations + 1):
        values = problem.evaluate_all(population)
    return values


CONTENDERS = {
    "`evaluate`": evaluate_alone,
    "DEAP log": partial(generational, accelerated=False),
    "pymoo": with_pymoo,
    "pymoors": with_pymoors,
    "pygmo": with_pygmo,
    "`accelerate`": partial(generational, accelerated=True),
    "steady state": steady,
}


def race(problem, rounds):
    """The median microseconds per evaluation of each contender, and its last points."""
    times, points = {name: [] for name in CONTENDERS}, {}
    for _ in range(rounds):
        for name, run in CONTENDERS.items():
            start = time.perf_counter()
            points[name] = run(problem)
            times[name].append(time.perf_counter() - start)
    if points["DEAP log"] != points["`accelerate`"]:
        raise SystemExit(f"accelerate changed the run on {problem.name}")
    evaluations = (problem.generations + 1) * problem.size
    return {name: statistics.median(t) / evaluations * 1e6 for name, t in times.items()}, points


def main(rounds):
    rows, volumes, leads = [], [], []
    searches = ["pymoo", "pymoors", "pygmo", "`accelerate`", "steady state"]
    for problem in PROBLEMS:
        times, points = race(problem, rounds)
        peers = min(times["DEAP log"], times["pymoo"]), times["pymoors"], times["pygmo"]
        leads.append([peer / times["`accelerate`"] for peer in peers])
        figures = [f"{value:.1f}" for value in times.values()]
        name = f"{problem.name}, {problem.size}×{problem.m}"
        rows.append([name, *figures, *(f"**{ratio(x)}**" for x in leads[-1])])
        found = [points[name] for name in searches]
        reference = 1.1 * np.median([np.max(each, axis=0) for each in found], axis=0)
        shares = [moocore.hypervolume(each, ref=reference) / reference.prod() for each in found]
        volumes.append([problem.name, *(f"{share:.3f}" for share in shares)])
    means = [f"**{ratio(statistics.geometric_mean(x))}**" for x in zip(*leads[:-1], strict=True)]
    rows.insert(-1, ["geometric mean", *[""] * len(CONTENDERS), *means])
    ratios = ["lead over DEAP and pymoo", "over pymoors", "over pygmo"]
    print_table("Whole runs, µs per offspring", ["problem", *CONTENDERS, *ratios], rows)
    title = "Their hypervolume, as a share of the reference box"
    print_table(title, ["problem", *searches], volumes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    main(parser.parse_args().rounds)
