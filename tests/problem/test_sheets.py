"""A sheet goes out and comes back."""

import pandas as pd
import pytest

from deap_enlu import Choice, Integer, Problem, Real
from tests.problem.cooler import genes

VARIABLES = {
    "heat": Real(20, 90),
    "minutes": Integer(5, 60, step=5),
    "stirred": Choice([False, True]),
    "salt": Choice([None, "NaCl", "1", (1, 2)]),
}
PROBLEM = Problem(VARIABLES, minimize="cost", maximize="yield", limits={"waste": (None, 9)})


@pytest.fixture
def run(tmp_path):
    with PROBLEM.start(checkpoint=tmp_path / "lab", seed=1, size=8) as run:
        yield run


def filled(sheet):
    return sheet.assign(cost=sheet.heat / 3, waste=1.5, **{"yield": sheet.minutes + 0.25})


def through_csv(sheet, path, index=False, **options):
    sheet.to_csv(
        path,
        index=index,
        sep=options.get("sep", ","),
        decimal=options.pop("mark", "."),
        float_format="%.15g",
    )
    return pd.read_csv(path, **options)


def through_excel(sheet, path, **options):
    sheet.to_excel(path.with_suffix(".xlsx"), index=False)
    return pd.read_excel(path.with_suffix(".xlsx"), **options)


FORMS = {
    "as it is": lambda sheet, _: sheet,
    "csv": through_csv,
    "with its index": lambda sheet, path: through_csv(sheet, path, index=True),
    "trial as index": lambda sheet, path: through_csv(sheet, path, index_col="trial"),
    "decimal commas": lambda sheet, path: through_csv(sheet, path, sep=";", mark=","),
    "all text": lambda sheet, path: through_csv(sheet, path, dtype=str, keep_default_na=False),
    "nullable": lambda sheet, path: through_csv(sheet, path).convert_dtypes(),
    "excel": through_excel,
    "typed": lambda sheet, path: through_csv(
        sheet.reindex([0, 99, *range(1, 8)])
        .assign(stirred=lambda s: s.stirred.map({True: " TRUE", False: "false "}))
        .rename(columns=lambda name: f" {name.title()} "),
        path,
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_designs_that_were_asked_for_and_counts_once(form, run, tmp_path):
    sheet = run.ask_frame(8)
    assert list(sheet) == ["trial", *VARIABLES, "cost", "yield", "waste"]
    assert sheet.equals(run.ask_frame(8)) and sheet.equals(run.ask_frame(3))
    asked, back = [dict(each) for each in run.pending], FORMS[form](filled(sheet), tmp_path / "t")
    for _ in range(2):
        run.tell_frame(back)
        assert run.population == asked and not run.pending
    rows = run.result().evaluations
    assert [row["extras"] for row in rows] == [{"waste": 1.5}] * 8
    for row, design in zip(rows, asked, strict=True):
        assert row["values"] == pytest.approx([design["heat"] / 3, design["minutes"] + 0.25])


def test_each_kind_of_row(run, tmp_path):
    sheet = filled(run.ask_frame(4)).assign(error=None, who="A")
    sheet.loc[[0, 1], "heat"] = 21.0, 22.0
    sheet.loc[[1, 2], ["cost", "yield", "waste"]] = None
    sheet.loc[2, "error"] = "cracked"
    own = sheet.loc[[3, 3, 1]].assign(
        trial=None, minutes=[sheet.minutes[3]] * 2 + [15], cost=[1, 2, None]
    )
    for _ in range(2):
        run.tell_frame(through_csv(pd.concat([sheet, own]), tmp_path / "t"))
    run.close()
    with PROBLEM.start(checkpoint=tmp_path / "lab") as run:
        assert run.ask_frame(0)[["trial", "heat"]].values.tolist() == [[1, 22], [6, 22]]
        rows = run.result().evaluations
    assert [(row["trial"], row["error"]) for row in rows] == [
        (0, None), (2, "cracked"), (3, None), (4, None), (5, None),
    ]  # fmt: skip
    assert (
        rows[0]["genes"]["heat"] == 21 and rows[2]["genes"] == rows[3]["genes"] == rows[4]["genes"]
    )
    assert all(row["extras"]["who"] == "A" for row in rows)


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        ("heat", "hot", r"row 2 \(trial 2\), column 'heat': 'hot' is not a number"),
        ("heat", None, "column 'heat': the cell is empty"),
        ("heat", True, "column 'heat': True is not a number"),
        ("cost", "1,250", "column 'cost': '1,250' may mean 1.250 or 1250"),
        ("cost", "<0.1", "column 'cost': '<0.1' is not a number"),
        ("waste", None, "column 'waste': the cell is empty"),
        ("salt", "nacl", "column 'salt': 'nacl' is not one of"),
        ("stirred", None, "column 'stirred': the cell is empty"),
        ("trial", 77, r"row 2 \(trial 77\): this run has no such trial"),
        ("trial", 1.5, "column 'trial': 1.5 is not a whole number"),
        ("trial", 1, "for a replicate, leave the trial empty"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_is_recorded(column, cell, message, run, tmp_path):
    sheet = filled(run.ask_frame(3)).astype(object)
    sheet.loc[2, column], before = cell, (tmp_path / "lab").read_bytes()
    with pytest.raises(ValueError, match=message):
        run.tell_frame(sheet)
    assert len(run.pending) == 3 and (tmp_path / "lab").read_bytes() == before


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"heat": "heat (C)"}, "lacks the column 'heat'"),
        ({"minutes": "minuts"}, "'minuts' a misspelling"),
        ({"heat": "COST", "cost": "Cost"}, "unclear"),
    ],
)
def test_a_doubtful_heading_is_refused(columns, message, run):
    with pytest.raises(ValueError, match=message):
        run.tell_frame(filled(run.ask_frame(1)).rename(columns=columns))


def test_a_row_that_differs_from_its_record_needs_correct(run):
    run.tell_frame(sheet := filled(run.ask_frame(2)))
    for changed in sheet.assign(cost=7.0), sheet.assign(heat=30.0), sheet.assign(waste=2):
        with pytest.raises(ValueError, match=r"row 0 \(trial 0\) differs.*`correct`"):
            run.tell_frame(changed)
    run.correct(0, sheet.assign(cost=7.0, heat=30.0).iloc[0])
    run.tell_frame(sheet)  # last week's sheet is no reason to undo that
    row = run.result().evaluations[0]
    assert (row["genes"]["heat"], row["values"][0]) == (30, 7)


@pytest.mark.parametrize("as_row", [dict, pd.Series, lambda row: pd.DataFrame([row])])
def test_the_values_in_a_told_row_count(as_row):
    with Problem({"x": Real(0, 5)}, minimize="f").start(first=[{"x": 4.5}]) as run:
        run.tell(run.trial(run.ask()), as_row({"x": 1.0, "f": 2.0}))
        assert genes(run.result().front) == run.population == [{"x": 1.0}]


def test_nothing_that_was_typed_is_lost(run, caplog):
    sheet = filled(run.ask_frame(2)).assign(who="A", error=[None, "no"])
    run.tell_frame(sheet)
    run.correct(0, {"cost": sheet.cost[0], "yield": sheet["yield"][0], "waste": 20})
    with pytest.raises(ValueError, match="differs"):
        run.tell_frame(sheet.assign(waste=99))
    run.tell_frame(sheet[:1][list(VARIABLES)].assign(cost=None))
    corrected, failed = run.result().evaluations
    assert corrected["extras"] == {"waste": 20, "who": "A"} and len(run.pending) == 1
    assert failed["extras"]["cost"] == sheet.cost[1] and "counts as failed" in caplog.text


def test_a_small_space_gives_fewer_rows_and_a_deleted_choice_stays_deleted():
    def repair(design):
        return {"m": "a"} if design["m"] == "a" else design

    problem = Problem(
        {"m": Choice(["a", "b"]), "k": Choice([None, "u"])}, minimize="f", repair=repair
    )
    with problem.start() as run:
        run.tell_frame(run.ask_frame(9).assign(f=1))
        assert sorted(map(len, run.population)) == [1, 2, 2]
