"""`Problem` against pymoo's C-TAEA and NSGA-II, where limits cut the space into pieces.

    python -m tests.benchmarks.islands [NEVALS] [NAME ...]

The score is the hypervolume of all feasible evaluations, as a share of that of the peers' runs
together, and the mean of three seeds. The peers' runs are kept in output/islands.
"""

import logging
import sys
from pathlib import Path

import moocore
import numpy as np
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

from tests.benchmarks.design_problems import from_pymoo, front_of
from tests.benchmarks.designs import run_ours

TUNED = ["MW1", "MW3", "MW5", "MW6", "MW9", "MW10", "MW11"]
TUNED += ["CTP2", "CTP8", "DASCMOP1", "DASCMOP5"]
FAMILIES = {"MW": 14, "CTP": 8, "DASCMOP": 9}
NAMES = [f"{family}{i + 1}" for family, count in FAMILIES.items() for i in range(count)]
PEERS, SEEDS, NEVALS = ["NSGA-II", "C-TAEA"], range(3), 20_000
STORE = Path("output/islands")


def make(name):
    if name.startswith("CTP"):
        return get_problem(name, n_var=5, option="multimodal")
    return get_problem(name, 8) if name.startswith("DAS") else get_problem(name)


def peer_front(peer, name, seed):
    path = STORE / f"{peer} - {name} - {seed}.npy"
    if not path.exists():
        problem, rows = make(name), []
        problem.callback = lambda _, out: rows.append(np.column_stack([out["F"], out["G"]]))
        parts = 99 if problem.n_obj == 2 else 12
        directions = get_reference_directions("das-dennis", problem.n_obj, n_partitions=parts)
        method = CTAEA(directions) if peer == "C-TAEA" else NSGA2(100)
        minimize(problem, method, ("n_eval", NEVALS), seed=seed)
        STORE.mkdir(parents=True, exist_ok=True)
        np.save(path, front_of(from_pymoo(name, problem), np.vstack(rows)[:NEVALS]))
    return np.load(path)


def our_front(name, nevals, seed):
    case = from_pymoo(name, make(name))
    return front_of(case, run_ours(case, nevals, seed))


def score(name, fronts):
    best = moocore.filter_dominated(
        np.vstack([peer_front(peer, name, seed) for peer in PEERS for seed in SEEDS])
    )
    ideal, span = best.min(axis=0), np.ptp(best, axis=0)

    def volume(front):
        return moocore.hypervolume((front - ideal) / span, ref=1.1) if len(front) else 0.0

    return np.mean(list(map(volume, fronts))) / volume(best)


def main(nevals, names):
    print(f"\nShares of the hypervolume. We have {nevals:,} evaluations, and the peers {NEVALS:,}.")
    print("\n| problem | NSGA-II | C-TAEA | ours | ours ÷ the better |\n|---|---|---|---|---|")
    ratios = {}
    for name in names:
        peers = [score(name, [peer_front(peer, name, seed) for seed in SEEDS]) for peer in PEERS]
        ours = score(name, [our_front(name, nevals, seed) for seed in SEEDS])
        ratios[name] = ours / max(peers)
        cells = [f"{x:.3f}" for x in (*peers, ours, ratios[name])]
        print("|", " | ".join([name, *cells]), "|", flush=True)
    for title, tuned in ("tuned on", True), ("held out", False):
        if found := [ratio for name, ratio in ratios.items() if (name in TUNED) == tuned]:
            print(f"\n{title}: median {np.median(found):.3f}, least {min(found):.3f}, ", end="")
            print(f"ahead on {sum(ratio > 1 for ratio in found)} of {len(found)}")


if __name__ == "__main__":
    logging.getLogger("deap_enlu").setLevel(logging.ERROR)
    main(int(sys.argv[1]) if sys.argv[1:] else NEVALS, sys.argv[2:] or NAMES)
