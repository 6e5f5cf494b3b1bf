import pytest

pytest.importorskip("deap_enlu.experiments.native", exc_type=ImportError)
pytest.importorskip("pandas")

import pandas as pd

from deap_enlu.experiments import checks, evolution, findings, synthetic, tables


def table_of(tmp_path, cells):
    rows = [
        cell | {"method": method, "comparisons": comparisons, "pairs": pairs}
        for cell, counts in cells
        for method, (comparisons, pairs) in counts.items()
    ]
    pd.DataFrame(rows).to_csv(tmp_path / "table.csv", index=False)
    return tables.load("table", tmp_path)


def test_verdicts_use_medians_and_differ_by_convention(tmp_path):
    baselines = dict.fromkeys(tables.BASELINES, (40, 20)) | {"cs": (30, 2)}
    runs = enumerate([(1, 1), (10, 4), (1000, 900)])
    table = table_of(tmp_path, [({"m": 3, "run": r}, {"enlu": c} | baselines) for r, c in runs])
    assert findings.advantage(table, "m").loc[3].tolist() == [3] * 3 + [0.5] * 3
    wins = findings.cheapest(table, "m").loc[3]
    assert list(wins[wins > 0].index) == [("early stop", "enlu"), ("m × pairs", "cs")]
    assert findings.dearest(table, "m").loc[3, "early stop"].tolist() == [0, 1, 1, 0, 1, 1]
    assert findings.relative(table, "m").loc[3].xs("cs", level=1).tolist() == [0.75, 0.1]


def test_a_count_that_is_off_by_one_fails_the_check(tmp_path):
    cell = {"n": 50, "m": 3, "run": 0}
    table = table_of(tmp_path, [(cell, synthetic.measure(**cell)["counts"])])
    checks.check_synthetic(table, **cell)
    table.loc[3, "comparisons"] += 1
    with pytest.raises(AssertionError, match="cs makes"):
        checks.check_synthetic(table, **cell)


def test_a_run_outside_the_tolerance_fails_the_check(tmp_path):
    cell = {"problem": "DTLZ2", "m": 3, "run": 0}
    size = {"n": 12, "generations": 3}
    table = table_of(tmp_path, [(cell | size, evolution.steady(**cell, **size)["counts"])])
    checks.check_evolution(table, "steady", 0.05, **cell)
    table.loc[0, "pairs"] *= 2
    with pytest.raises(AssertionError, match="enlu makes"):
        checks.check_evolution(table, "steady", 0.05, **cell)
