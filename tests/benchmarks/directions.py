"""The speed of the rules for many objectives: `python -m tests.benchmarks.directions`."""

import math
import random
import time
from statistics import median

import numpy as np
from deap import benchmarks, tools
from pymoo.algorithms.moo.nsga3 import NSGA3, ReferenceDirectionSurvival
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.problem import Problem as PymooProblem
from pymoo.optimize import minimize

from deap_enlu import (
    IncrementalFronts,
    eaSteadyState,
    reference_directions,
    selNSGA3,
    selNSGA3WithMemory,
    selSteadyNSGA2,
)
from deap_enlu.experiments.many.problems import Problem
from deap_enlu.experiments.many.runs import children, offspring
from deap_enlu.experiments.nsga2 import first_population
from tests.benchmarks.workloads import duration, individuals, print_table, ratio, seconds_per_call

SIZES = [(91, 3), (210, 5), (156, 8), (275, 10), (135, 15)]
ROUNDS = 5


def side_by_side(*contenders, rounds=ROUNDS):
    """Each one's median time. They take turns, so that a drifting machine is fair to all."""
    times = [[contender() for contender in contenders] for _ in range(rounds)]
    return [median(each) for each in zip(*times, strict=True)]


def stream(problem, n, m, count):
    """The members of a run by directions after 20 generations, and its next offspring."""
    random.seed(0)
    toolbox = Problem(problem, m).toolbox()
    archive = IncrementalFronts(first_population(toolbox, n), worst="directions")
    for child in children(toolbox, archive, 20 * n):
        archive.step(child)
    values = [member.fitness.values for member in archive]
    for child in children(toolbox, archive, count):
        archive.step(child)
        values.append(child.fitness.values)
    return np.array(values)


def steps(problem, n, m):
    points = stream(problem, n, m, max(3000, 2 * n))

    def archive_step(worst):
        members = individuals(points)
        archive = IncrementalFronts(members[:n], worst=worst)
        archive.step(members[n])
        return seconds_per_call(archive.step, members[n + 1 :])

    def list_step(worst):
        members = individuals(points[: n + 300])
        survivors = selSteadyNSGA2(members[: n + 1], n, worst=worst)

        def step(child):
            survivors[:] = selSteadyNSGA2([*survivors, child], n, worst=worst)

        return seconds_per_call(step, members[n + 1 :])

    row = [f"{problem} {n}×{m}"]
    for step in archive_step, list_step:
        crowding, directions = side_by_side(
            lambda step=step: step("crowding"), lambda step=step: step("directions")
        )
        row += [duration(crowding), duration(directions), ratio(directions / crowding)]
    return row


def selections(n, m):
    points, directions = stream("DTLZ2", n, m, n), reference_directions(m, n)
    members, pymoos = individuals(points), Population.new(F=points)
    problem, rng = PymooProblem(n_obj=m), np.random.default_rng(0)

    def pymoo(_):
        ReferenceDirectionSurvival(directions).do(problem, pymoos, n_survive=n, random_state=rng)

    times = side_by_side(
        lambda: seconds_per_call(lambda _: selNSGA3(members, n, directions), range(20)),
        lambda: seconds_per_call(lambda _: tools.selNSGA3(members, n, directions), range(1)),
        lambda: seconds_per_call(pymoo, range(5)),
    )
    return f"{2 * n} to {n}, m = {m}", *map(duration, times), ratio(min(times[1:]) / times[0])


def whole_runs(n, m, evaluations=10_000):
    """All three call one Python function for each individual: DEAP's own DTLZ2."""
    generations, directions = math.ceil(evaluations / n), reference_directions(m, n)
    toolbox = Problem("DTLZ2", m).toolbox()
    toolbox.register("evaluate", benchmarks.dtlz2, obj=m)

    class Elementwise(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"] = list(toolbox.evaluate(x.tolist()))  # on NumPy's scalars it would be slower

    def steady():
        first = toolbox.population(n)
        eaSteadyState(first, toolbox, 1.0, 1.0, (generations - 1) * n, worst="directions")

    def generational():
        select = selNSGA3WithMemory(directions)
        population = select(first_population(toolbox, n), n)
        for _ in range(generations - 1):
            population = select(population + offspring(toolbox, population), n)

    def pymoo():
        problem = Elementwise(n_var=m + 9, n_obj=m, xl=0.0, xu=1.0)
        minimize(problem, NSGA3(directions), ("n_gen", generations), seed=0)

    def evaluate_only():
        genes = toolbox.individual()
        for _ in range(generations * n):
            toolbox.evaluate(genes)

    def timed(run):
        random.seed(0)
        start = time.perf_counter()
        run()
        return time.perf_counter() - start

    runs = (evaluate_only, pymoo, steady, generational)
    alone, peer, *ours = side_by_side(*(lambda run=run: timed(run) for run in runs), rounds=3)
    cells = [f"{duration(each)} ({ratio(peer / each)})" for each in ours]
    return f"{n}×{m}", duration(alone), duration(peer), *cells


def main():
    cases = [("DTLZ2", n, m) for n, m in [*SIZES, (1000, 3), (1000, 10), (5000, 3)]]
    cases += [("WFG4", 210, 5), ("DTLZ7", 210, 5), ("DTLZ5", 210, 5)]
    header = ["archive, crowding", "directions", "ratio", "list, crowding", "directions", "ratio"]
    print_table("A step by directions", ["N×m", *header], (steps(*case) for case in cases))
    header = ["selection", "`selNSGA3`", "DEAP's", "pymoo's", "speed-up over the faster"]
    print_table("NSGA-III's selection", header, (selections(*size) for size in SIZES))
    header = ["N×m", "`evaluate` alone", "pymoo", "`eaSteadyState`", "`selNSGA3WithMemory`"]
    print_table("10,000 evaluations of DTLZ2", header, (whole_runs(*size) for size in SIZES))


if __name__ == "__main__":
    main()
