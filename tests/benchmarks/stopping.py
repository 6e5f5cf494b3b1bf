"""Where `Converged()` stops a run: `python -m tests.benchmarks.stopping [RULE [SEEDS]]`.

Each run goes on to ten times the evaluations at which it would have stopped, to show what stopping
has cost.
"""

import sys
from statistics import median

from deap_enlu import Converged
from deap_enlu.experiments.many.problems import Problem
from tests.benchmarks.quality import N, benchmark, steady_state
from tests.benchmarks.workloads import print_table

PROBLEMS = ["ZDT3", "RE21", "RE33", "RE37", "RE42", "RE61", "RE91"]
PROBLEMS += ["DTLZ2/3", "DTLZ7/3", "DTLZ1/4", "DTLZ5/5", "DTLZ2/8"]


def stop_and_go_on(name, worst, seed):
    """Return the evaluations at the stop, and the hypervolume there as a share of the later one."""

    def stop(population, logbook):
        if not stopped and converged(population, logbook):
            values = [member.fitness.values for member in population]
            stopped.extend([len(logbook), problem.hypervolume(values)])
        return stopped and len(logbook) == 10 * stopped[0]

    problem, converged, stopped = benchmark(name, seed), Converged(), []
    if name.startswith("DTLZ"):  # the same problem, compiled
        problem = problem._replace(evaluate=Problem(name[:5], problem.m).evaluate)
    last, _ = steady_state(problem, worst, seed, None, stop=stop)
    return N * stopped[0], stopped[1] and stopped[1] / problem.hypervolume(last)


def row(name, worst, seeds):
    counts, shares = zip(*(stop_and_go_on(name, worst, seed) for seed in range(seeds)), strict=True)
    spread = f"{min(counts):,} to {max(counts):,}"
    return name, f"{median(counts):,.0f}", spread, f"{median(shares):.1%}", f"{min(shares):.1%}"


def main(worst="auto", seeds=5):
    header = ["problem", "stops at, median", "range", "hypervolume kept, median", "least"]
    rows = (row(name, worst, int(seeds)) for name in PROBLEMS)
    print_table(f'{Converged()}, `worst="{worst}"`, N = {N}, {seeds} seeds', header, rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
