"""Optuna and pymoo on a `Case`. Each returns the outputs of all its evaluations, in order."""

import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import optuna
from pymoo.algorithms.moo.gde3 import GDE3
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core import mixed, variable
from pymoo.core.duplicate import DuplicateElimination
from pymoo.core.problem import Problem
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.optimize import minimize

from deap_enlu.problem import Choice, Integer, Real
from tests.benchmarks.design_problems import front_of, make

STORE = Path("output/design_peers")

optuna.logging.set_verbosity(optuna.logging.ERROR)


def run_optuna(case, nevals, seed, sampler="TPESampler"):
    def suggest(trial, name, kind):
        if isinstance(kind, Choice):
            return trial.suggest_categorical(name, kind.values)
        draw = trial.suggest_int if isinstance(kind, Integer) else trial.suggest_float
        return draw(name, kind.low, kind.up, log=kind.log)

    def objective(trial):
        row = case.outputs([suggest(trial, f"x{i}", kind) for i, kind in enumerate(case.variables)])
        rows.append(row)
        for j, excess in enumerate(row[case.objectives :]):
            trial.set_constraint(f"g{j}", excess)
        return row[: case.objectives]

    rows = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        optuna.create_study(
            directions=["minimize"] * case.objectives,
            sampler=getattr(optuna.samplers, sampler)(seed=seed),
        ).optimize(objective, n_trials=nevals)
    return np.array(rows)


class _Recorded(Problem):
    """With `by_name`, as pymoo's manual treats mixed variables; else as it treats integers."""

    def __init__(self, case, by_name):
        self.case, self.rows = case, []
        sizes = {"n_obj": case.objectives, "n_ieq_constr": case.limits}
        if by_name:
            super().__init__(vars=dict(enumerate(map(_pymoo_variable, case.variables))), **sizes)
        else:
            low, up = np.array([_bounds(kind) for kind in case.variables], dtype=float).T
            super().__init__(n_var=len(low), xl=low, xu=up, **sizes)

    def _evaluate(self, designs, out):
        rows = np.array([self.case.outputs(self._values(design)) for design in designs])
        self.rows.append(rows)
        out["F"], out["G"] = np.hsplit(rows, [self.case.objectives])

    def _values(self, design):
        if isinstance(design, dict):
            return [design[i] for i in range(len(design))]
        return list(map(_value, self.case.variables, design.tolist()))


class _RoundDiscrete(RoundingRepair):
    def _do(self, problem, designs, **_):
        discrete = [not isinstance(kind, Real) for kind in problem.case.variables]
        return np.where(discrete, np.around(designs), designs)


class _NoRepeats(DuplicateElimination):
    """What pymoo's own does for mixed variables, in linear time."""

    def _do(self, population, others, is_duplicate):
        seen = {frozenset(other.X.items()) for other in ([] if others is None else others)}
        for i, individual in enumerate(population):
            is_duplicate[i] = (design := frozenset(individual.X.items())) in seen
            if others is None:
                seen.add(design)
        return is_duplicate


def _bounds(kind):
    return (0, len(kind.values) - 1) if isinstance(kind, Choice) else (kind.low, kind.up)


def _value(kind, gene):
    if isinstance(kind, Real):
        return gene
    return kind.values[round(gene)] if isinstance(kind, Choice) else round(gene)


def _pymoo_variable(kind):
    if isinstance(kind, Choice):
        return variable.Choice(options=list(kind.values))
    return (variable.Integer if isinstance(kind, Integer) else variable.Real)(bounds=_bounds(kind))


def run_pymoo(case, nevals, seed, method, size=100):
    by_name = method != "GDE3" and any(isinstance(kind, Choice) for kind in case.variables)
    options = {"pop_size": size}
    if by_name:
        unique = _NoRepeats()
        mating = mixed.MixedVariableMating(eliminate_duplicates=unique)
        options.update(
            sampling=mixed.MixedVariableSampling(), mating=mating, eliminate_duplicates=unique
        )
    elif not all(isinstance(kind, Real) for kind in case.variables):
        options["repair"] = _RoundDiscrete()
    if method == "AGE-MOEA":
        from pymoo.algorithms.moo.age import AGEMOEA as algorithm  # needs numba
    else:
        algorithm = {"NSGA-II": NSGA2, "GDE3": GDE3}[method]
    problem = _Recorded(case, by_name)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        minimize(problem, algorithm(**options), ("n_eval", nevals), seed=seed)
    return np.vstack(problem.rows)[:nevals]


# By name: the run, and the number of evaluations.
PEERS = {
    "Optuna TPE": (run_optuna, 300),
    "Optuna GP": (partial(run_optuna, sampler="GPSampler"), 100),
    "NSGA-II of 30": (partial(run_pymoo, method="NSGA-II", size=30), 1200),
    "NSGA-II of 100": (partial(run_pymoo, method="NSGA-II"), 1200),
    **{
        method: (partial(run_pymoo, method=method), 10_000)
        for method in ("NSGA-II", "AGE-MOEA", "GDE3")
    },
}


def stored_path(peer, name, seed):
    return STORE / f"{peer} - {name} - {seed}.npz"


def peer_result(peer, name, seed):
    """Return a run's front and its CPU seconds for each evaluation. Each run is made only once."""
    path = stored_path(peer, name, seed)
    if not path.exists():
        (run, nevals), case, start = PEERS[peer], make(name, seed), time.process_time()
        rows = run(case, nevals, seed)
        seconds = (time.process_time() - start) / len(rows)
        STORE.mkdir(parents=True, exist_ok=True)
        np.savez(path, front=front_of(case, rows), seconds=seconds)
    with np.load(path) as stored:
        return stored["front"], float(stored["seconds"])
