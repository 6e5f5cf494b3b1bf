"""The study's data files."""

from collections.abc import Callable, Iterable, Iterator

from deap_enlu._arrays import Array
from deap_enlu.experiments.cells import Cell, Experiment, Kind, Row
from deap_enlu.experiments.many import removals
from deap_enlu.experiments.many.problems import OTHERS, REGULAR, Problem
from deap_enlu.experiments.many.runs import last_values

OBJECTIVES = (3, 5, 8, 10, 15)


def quality(problem: str, m: int, method: str, units: str, generations: int, run: int) -> Row:
    task = Problem(problem, m, units)
    task.generations = generations
    return scores(task, last_values(task, method, run))


def scores(problem: Problem, points: Array) -> Row:
    """DTLZ1 to DTLZ4 are judged by IGD, the others by hypervolume, and DTLZ2 by both."""
    row: Row = {"n": len(points)}
    if problem.name in REGULAR:
        row["igd"] = problem.igd(points)
    if problem.name in ("DTLZ2", *OTHERS):
        row["hypervolume"] = problem.hypervolume(points)
    return row


QUALITY = Kind("many_quality", quality, lambda generations, **_: 3e-3 * generations)
REMOVALS = Kind("many_removals", removals.count, lambda generations, **_: 5e-3 * generations)


def experiments(quick: bool = False) -> dict[str, Experiment]:
    """The quick grids have one run, a fiftieth of the generations, and 3 and 5 objectives."""
    runs, shortening = (range(1), 50) if quick else (range(11), 1)

    def cells(problems: Iterable[str], ms: Iterable[int], *methods: str) -> list[Cell]:
        return [
            cell
            for problem in problems
            for m in ms
            if m in (3, 5) or not quick
            for method, _, units in (each.partition(" in ") for each in methods)
            for cell in QUALITY.grid(
                problem=[problem],
                m=[m],
                method=[method],
                units=[units or "plain"],
                generations=[Problem(problem, m).generations // shortening],
                run=runs,
            )
        ]

    ours, mixed = ("directions", "nsga3"), ("directions in mixed", "nsga3 in mixed")
    others = cells(OTHERS, (3, 5, 8), *ours, "pymoo") + cells(OTHERS, (3, 5), "crowding")
    counted = REMOVALS.grid(
        problem=("DTLZ1", "DTLZ2", "WFG4", "DTLZ7"),
        m=OBJECTIVES[: 2 if quick else None],
        generations=[250 // shortening],
        run=runs[:5],
    )
    return {
        "many_dtlz": Experiment(
            cells(REGULAR, OBJECTIVES, "unnormalised", *ours, *mixed, "pymoo"), _rows("igd")
        ),
        "many_objectives": Experiment(
            cells(["DTLZ2"], (2, 3, 4, 5, 8, 10, 15), "crowding", *ours),
            _rows("igd", "hypervolume"),
        ),
        "many_shapes": Experiment(others, _rows("hypervolume")),
        "many_removals": Experiment(counted, _removal_rows),
    }


def _rows(*columns: str) -> Callable[[Cell, Row], list[Row]]:
    return lambda cell, result: [cell.arguments | {name: result[name] for name in ("n", *columns)}]


def _removal_rows(cell: Cell, result: Row) -> Iterator[Row]:
    shared = cell.arguments | {"n": result["n"], "inner": result["inner"]}
    for method, step in result["step"].items():
        yield shared | {
            "method": method,
            "step": step,
            "removal": result["removal"].get(method, ""),
        }
