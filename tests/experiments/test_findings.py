from collections import defaultdict
from itertools import product
from pathlib import Path
from statistics import mean, median

import pytest

pytest.importorskip("deap_enlu.experiments.native", exc_type=ImportError)
pytest.importorskip("pandas")

import pandas as pd

from deap_enlu import ComparisonCounter
from deap_enlu.experiments import checks, evolution, findings, manifest, synthetic, tables
from deap_enlu.experiments.many import findings as many_findings
from tests.experiments.test_evolution import script


def table_of(tmp_path, cells):
    rows = [
        cell | {"method": method, "comparisons": comparisons, "pairs": pairs}
        for cell, counts in cells
        for method, (comparisons, pairs) in counts.items()
    ]
    pd.DataFrame(rows).to_csv(tmp_path / "table.csv", index=False)
    manifest.record(tmp_path / "table.csv")
    return tables.load("table", tmp_path)


def test_verdicts_use_medians_and_differ_by_convention(tmp_path):
    baselines = dict.fromkeys(tables.BASELINES, (40, 20)) | {"cs": (30, 2)}
    runs = enumerate([(1, 1), (10, 4), (1000, 900)])
    table = table_of(tmp_path, [({"m": 3, "run": r}, {"enlu": c} | baselines) for r, c in runs])
    assert findings.advantage(table, "m").loc[3].tolist() == [3] * 3 + [0.5] * 3
    by_means = findings.leads(table, "m").loc["by means", 3].tolist()
    assert by_means == pytest.approx([30 / 337] * 3 + [6 / 905] * 3)
    assert findings.cheapest(table, "m", statistic="mean").loc[3, ("early stop", "cs")] == 1
    wins = findings.cheapest(table, "m").loc[3]
    assert list(wins[wins > 0].index) == [("early stop", "enlu"), ("m × pairs", "cs")]
    assert findings.dearest(table, "m").loc[3, "early stop"].tolist() == [0, 1, 1, 0, 1, 1]
    assert findings.relative(table, "m").loc[3].xs("cs", level=1).tolist() == [0.75, 0.1]


def test_trends_along_an_axis(tmp_path):
    cells = [
        (
            {"m": 2, "levels": levels, "run": 0},
            dict.fromkeys(tables.METHODS, (9, 1)) | {"enlu": (cost, 1)},
        )
        for levels, cost in ((5, 12), (2, 4), (3, 2))
    ]
    table = table_of(tmp_path, cells)
    assert findings.trend(table, "m", "levels").loc[2, "early stop"].tolist() == [3, 1, 1, 1, 1, 1]
    assert findings.lowest_at(table, "m", "levels").loc[2, ("early stop", "enlu")] == 3
    assert findings.lost_points(table, "m", "median") == {"early stop": {2: 1}, "m × pairs": {}}


def test_a_count_that_is_off_by_one_fails_the_check(tmp_path):
    cell = {"n": 50, "m": 3, "run": 0}
    counts = synthetic.measure(**cell)["counts"]
    table = table_of(tmp_path, [(cell, counts)])
    counters = {method: ComparisonCounter(*count) for method, count in counts.items()}
    checks.check_synthetic(table, counters, **cell)
    counters["ds"].pairs += 1
    with pytest.raises(AssertionError, match=r"ds makes .* the grid's code"):
        checks.check_synthetic(table, counters, **cell)
    table.loc[3, "comparisons"] += 1
    with pytest.raises(AssertionError, match=r"cs makes .* the file"):
        checks.check_synthetic(table, **cell)


@pytest.mark.parametrize("column", ["comparisons", "pairs", "igd_start", "igd", "radius"])
def test_any_wrong_figure_of_a_run_fails_the_check(tmp_path, column):
    cell = {"problem": "DTLZ2", "m": 3, "run": 0, "n": 12, "generations": 3}
    result = evolution.steady(**cell)
    quality = {name: result[name] for name in ("igd_start", "igd", "radius")}
    table = table_of(tmp_path, [(cell | quality, result["counts"])])
    checks.check_evolution(table, "steady", **cell)
    table.loc[4, column] += 1
    with pytest.raises(AssertionError, match="but the file has"):
        checks.check_evolution(table, "steady", **cell)


@pytest.mark.parametrize("m", [2, 4])
def test_cells_off_the_grid_are_computed(tmp_path, capsys, m):
    cell = {"problem": "DTLZ2", "m": 3, "run": 0, "n": 12, "generations": 3}
    table = table_of(tmp_path, [(cell, evolution.steady(**cell)["counts"])])
    checks.check_synthetic(table, n=150, m=m, run=0)
    checks.check_evolution(table, "generational", problem="DTLZ1", m=m, run=0, generations=2)
    assert capsys.readouterr().out.count("off the paper's grid") == 2
    assert (
        findings.sampling_error("DTLZ2", m, 0, n=15, generations=4).loc["enlu", "error in %"] == 0
    )


def test_a_script_must_count_and_end_as_the_fast_count_does():
    cell = {"problem": "DTLZ2", "m": 3, "n": 12, "generations": 2, "run": 7}
    runs = {nd: script(2, 3, 12, 24, 1, nd) for nd in tables.METHODS}
    counters = {nd: ComparisonCounter(*count) for nd, (_, count) in runs.items()}
    population = runs["enlu"][0]
    checks.check_script("steady", counters, population, **cell)
    with pytest.raises(AssertionError, match="igd is"):
        checks.check_script("steady", counters, population[:2], **cell)
    with pytest.raises(AssertionError, match="ds makes"):
        checks.check_script("steady", counters | {"ds": counters["cs"]}, population, **cell)


def test_a_drift_between_runs_does_not_change_the_rise():
    rows = [
        {"varied": "m", "method": "fnds", "run": run, "m": m, "sort_seconds": drift * seconds}
        for run, drift in enumerate((1, 2, 8))
        for m, seconds in ((2, 4), (5, 9), (20, 6))
    ]
    assert findings.rise_with_objectives(pd.DataFrame(rows)).loc["fnds"].tolist() == [1.5] * 3


def test_a_figure_draws_the_medians_of_each_convention_and_their_ratios(tmp_path):
    pytest.importorskip("matplotlib")
    from deap_enlu.experiments import figures

    cells = [
        {"n": 60, "m": m, "levels": levels, "run": run}
        for m, levels, run in product((2, 3), figures.FIGURE_11, range(3))
    ]
    counts = [synthetic.measure(**cell)["counts"] for cell in cells]
    table = table_of(tmp_path, zip(cells, counts, strict=True))
    last_runs = counts[-3:]  # m = 3, with 50 fronts

    def ends(ax):
        return {line.get_label().lower(): line.get_ydata()[-1] for line in ax.lines}

    axes = figures.curves(table, "m", "levels", "").axes
    assert [ax.get_title()[:3] for ax in axes[:5]] == ["(a)", "(b)", "(c)", "(c)", "(d)"]
    assert "early stop" in axes[0].get_ylabel()
    assert "m × pairs" in axes[5].get_ylabel()
    assert ends(axes[4]) == {k: median(run[k][0] for run in last_runs) for k in tables.METHODS}
    assert ends(axes[9]) == {k: median(3 * run[k][1] for run in last_runs) for k in tables.METHODS}
    ratios = {k: median(run[k][0] / run["fnds"][0] for run in last_runs) for k in tables.BASELINES}
    assert ends(figures.curves(table, "m", "levels", "", ratios=[50]).axes[0]) == ratios

    def lead(average):
        counts = {k: average(run[k][0] for run in last_runs) for k in tables.METHODS}
        return pytest.approx(min(counts[k] for k in tables.BASELINES) / counts["enlu"])

    drawn = ends(figures.leads(table, "m", "levels", "").axes[4])
    assert (drawn["by medians"], drawn["by means"]) == (lead(median), lead(mean))


def test_medians_stay_with_their_cases_where_a_method_skips_some():
    table = tables.load("many_shapes", Path(__file__).parents[2] / "data")
    runs = defaultdict(list)
    for row in table.itertuples():
        runs[(row.problem, row.m), row.method].append(row.hypervolume)
    wide = many_findings.medians(table, "hypervolume")
    assert wide.count().sum() == len(runs) < wide.size
    assert {key: wide.loc[key] for key in runs} == {key: median(runs[key]) for key in runs}
