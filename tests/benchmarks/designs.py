"""`Problem` against Optuna and pymoo, by the hypervolume of the front of all evaluations.

    python -m tests.benchmarks.designs few | many | gaussian | beam | hazards

The peers' runs take an hour in all, so each is kept in output/design_peers and made only once.
`gaussian` needs torch.
"""

import functools
import logging
import sys

import moocore
import numpy as np

from deap_enlu import Problem
from tests.benchmarks.design_hazards import hazards as hazardous_cases
from tests.benchmarks.design_peers import peer_result
from tests.benchmarks.design_problems import constrained, front_of, make, mixed
from tests.benchmarks.engineering import RE, REFERENCE, Benchmark, engineering

SEEDS = range(5)
NAMES = RE + [case.name for case in constrained() + mixed()]
PYMOO = ["NSGA-II", "GDE3", "AGE-MOEA"]


def run_ours(case, nevals, seed, **options):
    """Return the outputs of all evaluations. One that divides by zero on a bound is spent."""

    def evaluate(design):
        rows.append(row := case.outputs(list(design.values())))
        return dict(zip(objectives + limited, row, strict=False))

    rows = []
    objectives = [f"f{j}" for j in range(case.objectives)]
    limited = [f"g{j}" for j in range(case.limits)]
    problem = Problem(
        {f"x{i}": kind for i, kind in enumerate(case.variables)},
        minimize=objectives,
        limits=dict.fromkeys(limited, (None, 0)),
    )
    problem.optimize(evaluate, nevals, seed=seed, on_error="skip", **options)
    return np.array(rows)


@functools.cache
def scorer(name):
    """Where no corners are published, those of the front of pymoo's ten long runs set the scale."""
    if name in RE:
        return engineering(name)
    fronts = [peer_result(peer, name, seed)[0] for peer in ("NSGA-II", "GDE3") for seed in SEEDS]
    front = moocore.filter_dominated(np.vstack(fronts))
    return Benchmark(name, None, [], [], front.min(axis=0), front.max(axis=0))


def volume(name, front):
    """Beyond four objectives, such large fronts allow only moocore's deterministic estimate."""
    scale = scorer(name)
    if scale.m <= 4:
        return scale.hypervolume(front)
    points, corner = scale.scaled(front) / REFERENCE, np.ones(scale.m)
    return moocore.hv_approx(
        points[(points < 1).all(axis=1)], ref=corner, nsamples=8192, method="DZ2019-HW"
    )


def median_volume(name, fronts):
    return np.median([volume(name, front) for front in fronts])


def our_fronts(name, nevals, seeds):
    cases = {seed: make(name, seed) for seed in seeds}
    return [front_of(case, run_ours(case, nevals, seed)) for seed, case in cases.items()]


def compare(nevals, peers, names=NAMES, seeds=SEEDS):
    print(f"\nOur hypervolume after {nevals:,} evaluations, divided by the peer's.")
    print(f"Medians of {len(seeds)} seeds.\n")
    print("| problem | ours |", " | ".join(peers), "|\n|---|---|" + "---|" * len(peers))
    ratios, seconds = [], []
    for name in names:
        ours = median_volume(name, our_fronts(name, nevals, seeds))
        runs = [[peer_result(peer, name, seed) for seed in seeds] for peer in peers]
        ratios.append([ours / median_volume(name, [run[0] for run in each]) for each in runs])
        seconds.append([np.median([run[1] for run in each]) for each in runs])
        print(
            f"| {name} | {ours:.4f} |", " | ".join(f"{x:.4f}" for x in ratios[-1]), "|", flush=True
        )
    ratios = np.array(ratios)
    for title, figures in [
        ("median", np.median(ratios, axis=0)),
        ("mean", ratios.mean(axis=0)),
        ("least", ratios.min(axis=0)),
        (f"ahead, of {len(names)}", (ratios > 1 + 1e-9).sum(axis=0)),
        ("peer's ms for each evaluation", 1e3 * np.median(seconds, axis=0)),
    ]:
        print(f"| **{title}** | |", " | ".join(f"{x:.4g}" for x in figures), "|")
    best = ratios.min(axis=1)
    print(f"\nTo each problem's best peer: mean {best.mean():.4f}, median {np.median(best):.4f}.")


def few():
    print("\nOptuna has 300 evaluations, and pymoo's NSGA-II 1,200.")
    names = [name for name in NAMES if name != "RE91"]  # Optuna is slow with many objectives
    compare(300, ["Optuna TPE", "NSGA-II of 30", "NSGA-II of 100"], names)
    compare(300, ["NSGA-II of 30", "NSGA-II of 100"], ["RE91"])


def many():
    compare(10_000, PYMOO)


def gaussian():
    compare(100, ["Optuna GP"], ["RE21", "RE37", "welded beam", "clutch"], range(3))


def beam():
    case = make("welded beam", 0)
    print("\nThe welded beam's least cost after 5,000 evaluations. The best known is 2.38.\n")
    for model in True, False:
        fronts = [front_of(case, run_ours(case, 5000, seed, model=model)) for seed in SEEDS]
        print(f"- model={model}:", ", ".join(f"{front[:, 0].min():.3f}" for front in fronts))


def hazards():
    print("\nHypervolume after 300 evaluations with the model, divided by that without it.")
    print("Means of 10 seeds, with the standard error.\n\n| problem | ratio |\n|---|---|")
    for case, truth, reference in hazardous_cases():
        screened, plain = (
            np.array([_true_volume(case, truth, reference, seed, model) for seed in range(10)])
            for model in (True, False)
        )
        error = np.hypot(screened.std(ddof=1), plain.std(ddof=1)) / np.sqrt(10) / plain.mean()
        print(f"| {case.name} | {screened.mean() / plain.mean():.2f} ± {error:.2f} |", flush=True)


def _true_volume(case, truth, reference, seed, model):
    def recorded(values):
        designs.append(values)
        return case.outputs(values)

    designs = []
    run_ours(case._replace(outputs=recorded), 300, seed, model=model)
    return moocore.hypervolume(list(map(truth, designs)), ref=reference)


if __name__ == "__main__":
    logging.getLogger("deap_enlu").setLevel(logging.ERROR)
    for part in sys.argv[1:]:
        {each.__name__: each for each in (few, many, gaussian, beam, hazards)}[part]()
