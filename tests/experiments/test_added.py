"""One more sort, beside the stored methods."""

from pathlib import Path

import pytest

from deap_enlu.experiments import __main__ as command
from deap_enlu.experiments import checks, figures, findings, grids, tables
from deap_enlu.experiments.added import with_method
from deap_enlu.experiments.cells import Experiment
from tests.textbook.test_own_sort import all_pairs

DATA = Path(__file__).parents[2] / "data"


def counts(table, method):
    return table[table["method"] == method].drop(columns="method").to_dict("records")


def test_it_is_counted_on_the_stored_runs_and_joins_tables_and_figures():
    table = with_method("cloud_size", "mine", all_pairs, "n <= 200 and m <= 5 and run < 3", DATA)
    assert counts(table, "mine") == counts(table, "fnds") and len(counts(table, "mine")) == 12
    table.loc[table["method"] == "mine", ["comparisons", "full"]] = 1
    assert (findings.leads(table, by="m") < 1).all(axis=None)
    assert findings.cheapest(table, by="m")["early stop", "mine"].tolist() == [2, 2]
    assert "mine" in findings.relative(table, by="m")["early stop"]
    lines = figures.curves(table, "n", "m", "").axes[0].lines
    assert lines[-1].get_label() == "mine" and len({line.get_color() for line in lines}) == 7


def test_a_sort_with_wrong_fronts_is_not_counted():
    with pytest.raises(ValueError, match="wrong fronts"):
        with_method("cloud_size", "flat", lambda p: [range(p.size)], "n == 100", DATA)


@pytest.mark.parametrize("name", ["cloud_size", "dtlz_steady"])
def test_the_command_adds_its_rows_to_a_file(name, tmp_path, monkeypatch):
    whole = grids.experiments(quick=True)[name]
    few = {name: Experiment(whole.cells[:2], whole.rows)}
    monkeypatch.setattr(command, "experiments", lambda quick: few)
    arguments = [name, "--output", str(tmp_path), "--workers", "1"]
    adding = [*arguments, "--add", "tests.textbook.test_own_sort:all_pairs"]
    assert command.main(adding) == 1  # there is no file yet
    assert command.main(arguments) == 0
    before = tables.load(name, tmp_path)
    assert command.main(adding) == command.main(adding) == 0
    after = tables.load(name, tmp_path)
    assert after.query("method != 'all_pairs'").reset_index(drop=True).equals(before)
    assert counts(after, "all_pairs") == counts(before, "fnds")
    if name == "cloud_size":
        checks.check_synthetic(after, **whole.cells[0].arguments)
