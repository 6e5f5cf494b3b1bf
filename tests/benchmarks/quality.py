"""The fronts of `worst="auto"` beside pymoo's: `python -m tests.benchmarks.quality`.

All methods have 100 members, the same operators and the same number of evaluations. The peers'
runs take about half an hour, so their results are kept in a folder and used again.
"""

import argparse
import random
from pathlib import Path

import moocore
import numpy as np
from deap import base, tools
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize

from deap_enlu import eaSteadyState, reference_directions
from tests.benchmarks.engineering import CORNERS, RE, RWA, engineering
from tests.benchmarks.synthetic import pieces, synthetic, true_front
from tests.benchmarks.workloads import individual_class, print_table

N, CXPB, ETA = 100, 0.9, 20.0
LOST = 0.05  # of an objective's range; an end that is missed by more is lost
KINDS = "DTLZ1", "DTLZ2", "DTLZ5", "DTLZ7", "inverted", "convex"
SUITES = {
    "RE": RE,
    "DTLZ": [f"{kind}/{m}" for kind in KINDS for m in (3, 5, 8)],
    "other": [
        *RWA,
        *("WFG2/3", "WFG9/3", "WFG6/5"),
    ],
}


def benchmark(name, seed=0):
    return engineering(name, seed) if name in CORNERS else synthetic(name)


def budget(name):
    """Evaluations. With fewer, it is luck which method gets past DTLZ1's local fronts."""
    return 30_000 if name.startswith("DTLZ1") else 10_000


def peers(m):
    return ["NSGA-II", "NSGA-III", "AGE-MOEA", *(["SMS-EMOA"] if m <= 3 else [])]


def pymoo_run(method, problem, seed):
    from pymoo.algorithms.moo.age import AGEMOEA  # it needs numba, which is slow to import

    class Wrapped(PymooProblem):
        def _evaluate(self, rows, out):
            out["F"] = np.array(list(map(problem.evaluate, rows.tolist())))

    genes = len(problem.low)
    settings = {
        "pop_size": N,
        "crossover": SBX(prob=CXPB, eta=ETA),
        "mutation": PM(prob=1.0, prob_var=1 / genes, eta=ETA),
    }
    if method == "NSGA-III":
        algorithm = NSGA3(reference_directions(problem.m, N), **settings)
    else:
        algorithm = {"NSGA-II": NSGA2, "AGE-MOEA": AGEMOEA, "SMS-EMOA": SMSEMOA}[method](**settings)
    wrapped = Wrapped(
        n_var=genes, n_obj=problem.m, xl=np.array(problem.low), xu=np.array(problem.up)
    )
    return minimize(wrapped, algorithm, ("n_eval", budget(problem.name)), seed=seed).pop.get("F")


def peer_run(method, name, seed, cache: Path):
    path = cache / f"{name.replace('/', '-')}.{method}.{seed}.npy"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        np.save(path, pymoo_run(method, benchmark(name, seed), seed))
    return np.load(path)


def steady_state(problem, worst, seed, nevals, **options):
    """The last population's values, and the logbook."""
    random.seed(seed)
    kind, toolbox = individual_class(problem.m), base.Toolbox()
    settings = {"eta": ETA, "low": problem.low, "up": problem.up}
    toolbox.register("evaluate", problem.evaluate)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, **settings)
    toolbox.register("mutate", tools.mutPolynomialBounded, indpb=1 / len(problem.up), **settings)
    first = [kind(map(random.uniform, problem.low, problem.up)) for _ in range(N)]
    members, logbook = eaSteadyState(first, toolbox, CXPB, 1.0, nevals, worst=worst, **options)
    return np.array([member.fitness.values for member in members]), logbook


def compare(name, seeds, cache):
    """Our medians beside the best peer's, which is found for each measure on its own."""
    problem = benchmark(name)
    runs = {
        method: [peer_run(method, name, seed, cache) for seed in seeds]
        for method in peers(problem.m)
    }
    ours = [
        steady_state(benchmark(name, seed), "auto", seed, budget(name) - N)[0] for seed in seeds
    ]
    front = true_front(name)
    if front is None:
        front = moocore.filter_dominated(np.vstack([*ours, *map(np.vstack, runs.values())]))
    front = problem.scaled(front)

    def medians(populations):
        """Hypervolume, IGD⁺, and by how much each objective's best value is missed."""
        rows = [
            (
                problem.hypervolume(values),
                moocore.igd_plus(problem.scaled(values), front),
                *(problem.scaled(values).min(axis=0) - front.min(axis=0)),
            )
            for values in populations
        ]
        volume, igd, *misses = np.median(rows, axis=0)
        return volume, igd, sum(miss > LOST for miss in misses)

    volume, igd, lost = medians(ours)
    theirs = {method: medians(populations) for method, populations in runs.items()}
    best = max(theirs, key=lambda method: theirs[method][0])
    found = [pieces(name, values) for values in ours]
    return {
        "problem": name,
        "hypervolume": volume,
        "best peer": best,
        "ratio": volume / theirs[best][0],
        "IGD⁺": igd,
        "least of a peer": min(each[1] for each in theirs.values()),
        "ends lost": lost,
        "by that peer": theirs[best][2],
        "pieces, each seed": f"{[count for count, _ in found]} of {found[0][1]}"
        if found[0]
        else "",
    }


def summary(suite, rows):
    ratios = np.array([row["ratio"] for row in rows])
    igd, peer = (np.array([row[key] for row in rows]) for key in ("IGD⁺", "least of a peer"))
    lost = (sum(row[key] > 0 for row in rows) for key in ("ends lost", "by that peer"))
    figures = ratios.mean(), np.median(ratios), ratios.min(), igd.mean(), peer.mean()
    return [f"{suite} ({len(rows)})", *(f"{each:.3f}" for each in figures), *lost]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", default=list(SUITES), help=", ".join(SUITES))
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--cache", type=Path, default=Path("output/peers"))
    arguments, summaries = parser.parse_args(), []
    for suite in arguments.suites:
        rows = [compare(name, range(arguments.seeds), arguments.cache) for name in SUITES[suite]]
        cells = [[f"{v:.4f}" if isinstance(v, float) else v for v in row.values()] for row in rows]
        print_table(f"{suite}: medians of {arguments.seeds} seeds", list(rows[0]), cells)
        summaries.append(summary(suite, rows))
    header = ["problems", "hypervolume ÷ the best peer's, mean", "median", "least", "mean IGD⁺"]
    header += ["the best peer's", "problems with an end lost", "by the best peer"]
    print_table('`worst="auto"` beside the best peer of each problem', header, summaries)


if __name__ == "__main__":
    main()
