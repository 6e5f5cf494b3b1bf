"""Results with chosen values."""

from deap_enlu.genomes.plain_values import plain
from deap_enlu.records.ledger import Ledger
from deap_enlu.records.record import COMPLETE, FAILED, Record
from deap_enlu.records.summary import Summary, judged
from deap_enlu.results import RunResult
from deap_enlu.space.definition import Definition


def result_of(values, weights=None, *, problem=None, genes=None, extras=None):
    """A result with these evaluations. `None` stands for a failure."""
    records = []
    for i, each in enumerate(values):
        own = genes[i] if genes else {"x": 0.5} if problem else [i]
        record = Record(i, COMPLETE, own, None, None, extras[i] if extras else {}, 1.0)
        if each is None:
            record = record._replace(state=FAILED, error="no mesh", cause="no mesh")
        else:
            record = record._replace(values=plain(list(each)), violation=0.0)
        if problem:  # each counts as a design of its own
            record = judged(Definition.described(problem), record)._replace(tried=[str(i)])
        records.append(record)
    if problem:
        weights = [-1.0] * len(problem["minimize"]) + [1.0] * len(problem["maximize"])
    weights = list(weights or [-1.0] * len(values[0]))
    progress = {"size": 10, "ended": "finished", "offspring": len(records)}
    return RunResult(Summary(Ledger(records), weights=weights, problem=problem, **progress))


def described(minimize=("cost",), maximize=("life",), limits=None, variables=None):
    return {
        "variables": variables or [{"name": "x", "kind": "real", "low": 0.0, "up": 1.0}],
        "minimize": list(minimize),
        "maximize": list(maximize),
        "limits": limits or {},
    }


def trials(rows):
    return sorted(row["trial"] for row in rows)
