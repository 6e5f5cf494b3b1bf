"""The many-objective study: its shortcuts give what the long way gives."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.optimize import minimize

from deap_enlu import (
    ComparisonCounter,
    IncrementalFronts,
    sortNondominated,
)
from deap_enlu.experiments import checks
from deap_enlu.experiments.many import grid, peer, removals, runs
from deap_enlu.experiments.many.problems import OTHERS, REGULAR, Problem
from deap_enlu.experiments.nsga2 import first_population, seeded

DATA = Path(__file__).parents[2] / "data"


def short(name, m, generations, units="plain"):
    problem = Problem(name, m, units)
    problem.generations = generations
    return problem


@pytest.mark.parametrize("name", [*REGULAR, *OTHERS])
@pytest.mark.parametrize("m", [3, 8])
def test_the_problems_are_pymoos(name, m):
    problem = Problem(name, m, "mixed")
    theirs, genes = peer.pymoo_problem(problem), np.random.default_rng(m).random((20, 60))
    genes = genes[:, : theirs.n_var]
    ours = problem.plain([problem.evaluate(row) for row in genes])
    assert np.allclose(ours, theirs.evaluate(genes * theirs.xu), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize(("name", "m"), [("DTLZ1", 3), ("DTLZ4", 8), ("WFG4", 3)])
def test_the_peer_ends_where_pymoo_does(name, m):
    problem = short(name, m, 12)
    result = minimize(peer.pymoo_problem(problem), NSGA3(problem.directions), ("n_gen", 12), seed=3)
    assert np.array_equal(runs.last_values(problem, "pymoo", 3), result.pop.get("F"))


@pytest.mark.parametrize("column", ["igd", "hypervolume"])
def test_a_wrong_score_fails_the_check(column):
    cell = {"problem": "DTLZ2", "m": 3, "method": "nsga3", "units": "mixed", "run": 0}
    table = pd.DataFrame([cell | {"generations": 3} | grid.quality(**cell, generations=3)])
    checks.check_quality(table, **cell, generations=3)
    table[column] *= 1.001
    with pytest.raises(AssertionError, match=f"{column} is .* but the file has"):
        checks.check_quality(table, **cell, generations=3)


def test_the_measures_on_known_points():
    problem = Problem("DTLZ1", 3)
    assert problem.igd(problem.directions / 2) < 1e-15
    assert problem.igd(problem.directions / 2 + 0.001) == pytest.approx(0.001 * 3**0.5)
    for m in 3, 8:
        middle = 0.55 * 2 * np.arange(1.0, m + 1)
        assert Problem("WFG4", m).hypervolume(middle[None]) == pytest.approx(0.5**m, rel=0.02)


def test_the_removals_are_counted_as_a_counting_archive_counts_them(monkeypatch):
    toolbox, counter, inner, sorts = Problem("DTLZ2", 3).toolbox(), ComparisonCounter(), [], []
    with seeded(0):
        first = first_population(toolbox, 91)
        archive = IncrementalFronts(first, worst="directions", counter=counter)
        start = counter.comparisons
        for child in runs.children(toolbox, archive, 182):
            archive.add(child)
            last, before = len(archive.fronts) - 1, counter.comparisons
            if archive.pop().fitness.rank < last:
                inner.append(counter.comparisons - before)
                sorts.append(ComparisonCounter())
                sortNondominated(archive, 91, nd="ens-ss", counter=sorts[-1])
    monkeypatch.setattr(removals, "SAMPLE", 182)
    found = removals.count("DTLZ2", 3, 3, 0)
    assert found["inner"] == len(inner) / 182 > 0
    assert found["step"]["enlu"] == (counter.comparisons - start) / 182
    assert found["removal"]["enlu"] == pytest.approx(np.mean(inner))
    assert found["removal"]["ens-ss"] == pytest.approx(np.mean([s.comparisons for s in sorts]))


@pytest.mark.parametrize("name", list(grid.experiments(quick=True)))
def test_a_data_file_holds_its_grid(name):
    table, cells = pd.read_csv(DATA / f"{name}.csv"), grid.experiments()[name].cells
    keys = table[list(cells[0].arguments)].drop_duplicates()
    assert keys.to_dict("records") == [cell.arguments for cell in cells]
    quick = grid.experiments(quick=True)[name]
    cell = quick.cells[0]
    [row, *_] = quick.rows(cell, cell.kind.compute(**cell.arguments))
    assert list(row) == list(table)
