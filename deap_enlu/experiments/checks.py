"""Compare fresh results with the data files.

A difference is an AssertionError. A cell need not be on the paper's grid.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from deap_enlu import ComparisonCounter
from deap_enlu.experiments import evolution, nsga2, quality, sort_share, synthetic, wall_time
from deap_enlu.experiments.many import grid, removals
from deap_enlu.experiments.many.problems import Problem
from deap_enlu.experiments.synthetic import Counts
from deap_enlu.fitness import Individual
from deap_enlu.textbook import SORTS, Points

Counters = Mapping[str, ComparisonCounter]


def check_synthetic(table: pd.DataFrame, counters: Counters | None = None, **cell: Any) -> None:
    """Count a run again. The counts must equal the file's, and those of any `counters`."""
    counts = synthetic.measure(**cell)["counts"]
    if counters:
        _require_equal(cell, _counts(counters), counts, "the grid's code")
    stored = _stored(table, {name: cell[name] for name in cell if name != "separated"})
    if stored.empty:
        print(f"{_describe(cell)}: off the paper's grid")
        return
    _require_equal(cell, counts, _stored_counts(stored), "the file")
    print(f"{_describe(cell)}: equal to the file")


def check_levels(table: pd.DataFrame, n: int, m: int, run: int) -> None:
    """Sort a cloud again with the textbook's ENLU; its number of fronts must equal the file's."""
    cell = {"n": n, "m": m, "run": run}
    fresh = len(SORTS["enlu"](Points(synthetic.draw(n, m, run)[0][:n])))
    kept = _stored(table, cell | {"source": "cloud"})["levels"].tolist()
    if kept not in ([], [fresh]):
        raise AssertionError(f"the cloud has {fresh} fronts, but the file has {kept[0]}")
    where = "as in the file" if kept else "off the paper's grid"
    print(f"{_describe(cell)}: {fresh} fronts, {where}")


def check_script(
    model: str, counters: Counters, population: Sequence[Individual], **cell: Any
) -> None:
    """What a script counted, on a run of its own per method, must be what the grids count.

    DEAP's DTLZ and the compiled one differ in the last bit, which can change a few comparisons.
    """
    result = evolution.MODELS[model](**cell, **({"exact": True} if model == "steady" else {}))
    _require_equal(cell, _counts(counters), result["counts"], "the replay", tolerance=1e-3)
    points = np.array([individual.fitness.values for individual in population])
    igd = quality.igd(nsga2.PROBLEMS[cell["problem"]], points)
    _require_close(cell, "igd", igd, result["igd"], "the replay")
    print(f"{_describe(cell)}: IGD {igd:.3g}; all methods agree with the replay")


def check_evolution(table: pd.DataFrame, model: str, **cell: Any) -> None:
    """Make a whole DTLZ run again. Its counts and its quality must be the file's."""
    cell = evolution.size(cell["problem"], cell["m"]) | cell
    result, stored = evolution.MODELS[model](**cell), _stored(table, cell)
    if stored.empty:
        counts = {method: comparisons for method, (comparisons, _) in result["counts"].items()}
        print(f"{_describe(cell)}: off the paper's grid; IGD {result['igd']:.3g}, {counts}")
        return
    _require_equal(cell, result["counts"], _stored_counts(stored), "the file")
    for name in "igd_start", "igd", "radius":
        for kept in stored[name]:
            _require_close(cell, name, result[name], kept, "the file")
    print(f"{_describe(cell)}: all counts and the IGD equal the file's")


def check_quality(table: pd.DataFrame, **cell: Any) -> None:
    """Make a run of the many-objective study again. Its scores must be the file's."""
    cell.setdefault("generations", Problem(cell["problem"], cell["m"]).generations)
    scores, stored = grid.quality(**cell), _stored(table, cell)
    if stored.empty:
        print(f"{_describe(cell)}: off the file's grid; {scores}")
        return
    for name in sorted(scores.keys() & set(stored)):
        _require_close(cell, name, scores[name], stored[name].item(), "the file")
    print(f"{_describe(cell)}: scores as in the file")


def check_removals(table: pd.DataFrame, **cell: Any) -> None:
    """Count a run by directions again. Each method's means must be the file's."""
    counts, stored = removals.count(**cell), _stored(table, cell).set_index("method")
    if stored.empty:
        print(f"{_describe(cell)}: off the file's grid; {counts}")
        return
    for name in "step", "removal":
        for method, mean in counts[name].items():
            _require_close(cell, f"{method} per {name}", mean, stored.at[method, name], "the file")
    print(f"{_describe(cell)}: all counts equal the file's")


def check_shares(table: pd.DataFrame, factor: float, n: int, m: int) -> None:
    """Time Figure 1's steps again. Each method's time relative to breeding must be near the file's.

    Seconds differ between machines, so only ratios are compared, and only within a wide factor.
    """

    def relative(rows: pd.DataFrame) -> pd.Series:
        least = rows.groupby("method").min()  # other work on the machine only ever adds time
        return least["sort_seconds"] / least["breed_seconds"]

    fresh = [row for run in (5, 10, 15) for row in sort_share.sweep([n], [m], run)["rows"]]
    cell = {"n": n, "m": m}
    _require_near(cell, relative(pd.DataFrame(fresh)), relative(_stored(table, cell)), factor)


def check_wall_time(table: pd.DataFrame, factor: float, **cell: Any) -> None:
    """Time the updates again. Each method's time relative to FNDS must be near the file's."""
    fresh = pd.DataFrame([wall_time.measure(**cell, run=run) for run in range(3)]).min()
    stored = _stored(table, cell).query("run < 3").groupby("method")["seconds"].min()
    unit = "fnds" if "fnds" in fresh else "enlu"
    _require_near(cell, fresh / fresh[unit], stored / stored.get(unit, 1), factor)


def _counts(counters: Counters) -> Counts:
    return {method: (counter.comparisons, counter.pairs) for method, counter in counters.items()}


def _stored(table: pd.DataFrame, cell: dict[str, Any]) -> pd.DataFrame:
    return table[(table[list(cell)] == pd.Series(cell)).all(axis=1)]


def _stored_counts(rows: pd.DataFrame) -> Counts:
    if rows["method"].duplicated().any():
        raise AssertionError("the file does not have one row per method for this run")
    return {row.method: (row.comparisons, row.pairs) for row in rows.itertuples()}


def _require_equal(
    cell: dict[str, Any], fresh: Counts, expected: Counts, source: str, tolerance: float = 0
) -> None:
    for method, count in fresh.items():
        if method not in expected:
            if method in SORTS:
                raise AssertionError(f"{_describe(cell)}: {source} has no row for {method}")
        elif not np.allclose(count, expected[method], rtol=tolerance, atol=0):
            raise AssertionError(
                f"{_describe(cell)}: {method} makes {count} (comparisons, pairs), "
                f"but {source} has {expected[method]}"
            )


def _require_close(cell: dict[str, Any], name: str, fresh: float, kept: float, source: str) -> None:
    if not math.isclose(fresh, kept, rel_tol=1e-4):  # the files hold five digits
        raise AssertionError(f"{_describe(cell)}: {name} is {fresh:.5g}, but {source} has {kept}")


def _require_near(cell: dict[str, Any], fresh: pd.Series, stored: pd.Series, factor: float) -> None:
    if stored.empty:
        print(f"{_describe(cell)}: off the file's grid; relative times {fresh.round(4).to_dict()}")
        return
    for method, ratio in (fresh / stored).items():
        if not 1 / factor <= ratio <= factor:
            raise AssertionError(f"{method} is {ratio:.3g} times as slow here as in the file")
    print(f"{_describe(cell)}: all methods are within a factor of {factor:g} of the file")


def _describe(cell: dict[str, Any]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in cell.items())
