"""The table, the CSV file and the report."""

import csv
import math
import re

import pandas as pd
import pytest

from deap_enlu.results.table import write_csv
from tests.results.runs import described, result_of


@pytest.fixture
def written(tmp_path):
    def write(result):
        write_csv(result._findings, tmp_path / "t.csv")
        return tmp_path / "t.csv"

    return write


def test_a_problems_names_are_the_headings_and_come_before_ours(written):
    result = result_of(
        [(1, 2), None, (3, 1)],
        problem=described(["error"], ["life"], {"seconds": [None, 9]}),
        extras=[{"seconds": 7, "note": "ok", "x": 4}, {}, {"seconds": 8}],
    )
    frame = result.to_frame()
    ours = "on_front violation rank number run_seconds run_error"
    assert list(frame) == f"trial x error life seconds note extra_x {ours}".split()
    assert frame.on_front.tolist() == [True, False, False]
    assert frame.loc[0, "x":"extra_x"].tolist() == [0.5, 1, 2, 7, "ok", 4]
    assert frame.run_error[1] == "no mesh" and frame.error.dtype == float
    pd.testing.assert_frame_equal(
        pd.read_csv(written(result)).drop(columns="rank"),
        frame.drop(columns="rank"),
        check_dtype=False,
    )


def test_an_extra_keeps_the_column_that_it_had_before_ours_came():
    frame = result_of([(1, 2)], extras=[{"trial": "A7"}]).to_frame()
    assert (frame.trial[0], frame.run_trial[0]) == ("A7", 0)


@pytest.mark.parametrize("delimiter", ",;\t")
def test_no_cell_is_a_formula_wherever_a_spreadsheet_splits(written, delimiter):
    texts = [f"a{gap}{sign}1+1" for gap in (";", "; ", ';"', "\t", "\n", ",;") for sign in "=+-@"]
    extras = [{"note": text, text: 1} for text in texts]
    path = written(result_of([(-math.inf, -2.5)] * len(texts), extras=extras))
    with path.open(newline="", encoding="utf-8-sig") as file:
        cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
    risky = {cell for cell in cells if re.match(r'[\s"]*[-=+@]', cell)}
    assert risky <= {"-1e999", "-2.5"}
    assert (pd.read_csv(path).objective_0.map(float) == -math.inf).all()


def test_the_report_has_the_names_the_ends_of_the_front_and_the_pick():
    values = [(i, i**0.3) for i in range(200)]
    result = result_of(values, problem=described(["<cost>"]))
    title, heading, *rows = str(result).split("\n\n")[-1].splitlines()
    assert title.startswith("front: 200 designs, of which 20") and len(rows) == 20
    assert heading.split() == ["trial", "<cost>", "life", "(max)", "design"]
    assert (rows[0].split()[0], rows[-1].split()[0]) == ("0", "199") and "x=0.5" in rows[0]
    assert [row.split()[1] for row in rows if "*" in row] == [str(result.pick()["trial"])]
    assert "&lt;cost&gt;" in result._repr_html_() and result._repr_html_().count("\n") < 15
