"""Results with chosen values."""

from deap import tools

from deap_enlu.results import RunResult
from deap_enlu.run.run_records import RunRecords


def result_of(values, weights=None, *, problem=None, genes=None, extras=None):
    """A result with these evaluations. `None` stands for a failure."""
    rows = [
        {
            "number": i,
            "trial": i,
            "genes": genes[i] if genes else {"x": 0.5} if problem else [i],
            "values": None if each is None else list(each),
            "violation": None if each is None else 0.0,
            "error": "no mesh" if each is None else None,
            "seconds": 1.0,
            "extras": extras[i] if extras else {},
            "replaced": [],
        }
        for i, each in enumerate(values)
    ]
    if problem:
        weights = [-1.0] * len(problem["minimize"]) + [1.0] * len(problem["maximize"])
    records = RunRecords(
        population=[],
        evaluations=rows,
        given=[],
        logbook=tools.Logbook(),
        weights=list(weights or [-1.0] * len(values[0])),
        size=10,
        nevals=None,
        unrecorded=0,
        ended="finished",
        live=False,
        waiting=0,
        offspring=len(rows),
        pending=0,
        causes={row["number"]: row["error"] for row in rows if row["error"]},
        problem=problem,
    )
    return RunResult(lambda: records)


def described(minimize=("cost",), maximize=("life",), limits=None, variables=None):
    return {
        "variables": variables or [{"name": "x", "kind": "real", "low": 0.0, "up": 1.0}],
        "minimize": list(minimize),
        "maximize": list(maximize),
        "limits": limits or {},
    }


def trials(rows):
    return sorted(row["trial"] for row in rows)
