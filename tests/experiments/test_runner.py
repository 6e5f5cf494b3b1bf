import csv
import dataclasses
import hashlib
import shutil
import time
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("deap_enlu.experiments.native", exc_type=ImportError)

from deap_enlu.experiments import __main__ as command
from deap_enlu.experiments import manifest, runner
from deap_enlu.experiments.cells import Cell, Experiment, Kind
from deap_enlu.experiments.grids import SORT_SHARE, STEADY, SYNTHETIC, WALL_TIME, experiments
from deap_enlu.textbook import SORTS

DATA = Path(__file__).parents[2] / "data"
FULL = experiments()
PAPER = ("cloud_", "fronts_", "dtlz_")


def small(name, *cells):
    return {name: dataclasses.replace(FULL[name], cells=list(cells))}


def cloud(n, run=0):
    return Cell(SYNTHETIC, {"n": n, "m": 2, "run": run})


def read(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_the_grids_are_the_papers():
    points = {name: len(experiment.cells) / 21 for name, experiment in FULL.items()}
    expected = {
        "sort_share": 2,
        "cloud_size": 4 * 50,
        "cloud_objectives": 4 * 19,
        "fronts_count": 4 * 69,
        "fronts_objectives": 5 * 19,
        "fronts_count_separated": 4 * 69,
        "fronts_objectives_separated": 5 * 19,
        "dtlz_steady": 20,
        "dtlz_generational": 20,
        "level_counts": 4 * 19 + 2 * 20,
    }
    assert {name: points[name] for name in expected} == expected
    steps = sum(c.arguments["n"] * c.arguments["generations"] for c in FULL["dtlz_steady"].cells)
    assert round(steps / 1e6) == 81


@pytest.mark.skipif(not DATA.is_dir(), reason="the data files are not in the distribution")
@pytest.mark.parametrize("name", [name for name in FULL if name.startswith(PAPER)])
def test_the_data_file_holds_its_whole_grid(name):
    cells, rows = FULL[name].cells, read(DATA / f"{name}.csv")
    expected = [tuple(map(str, cell.arguments.values())) for cell in cells for _ in range(6)]
    assert [tuple(row[axis] for axis in cells[0].arguments) for row in rows] == expected


def test_a_cell_does_not_depend_on_the_others_or_on_the_workers(tmp_path):
    runner.run(small("cloud_size", cloud(50), cloud(60), cloud(60, 1)), tmp_path / "all", 2)
    runner.run(small("cloud_size", cloud(60)), tmp_path / "one", 1)
    rows = read(tmp_path / "all" / "cloud_size.csv")
    assert list(rows[0]) == ["n", "m", "run", "method", "comparisons", "pairs"]
    assert rows[6:12] == read(tmp_path / "one" / "cloud_size.csv")
    assert rows[7]["pairs"] == str(61 * 60 // 2)
    assert rows[8]["pairs"] != rows[14]["pairs"]


def test_a_new_file_replaces_its_own_entry_in_the_manifest(tmp_path):
    shutil.copy(Path(__file__).with_name("manifest.v1.json"), tmp_path / "manifest.json")
    before = manifest.read(tmp_path)
    runner.run(small("cloud_size", cloud(50)), tmp_path, 1)
    after = manifest.read(tmp_path)
    entry = after.pop("cloud_size.csv")
    assert entry["sha256"] == hashlib.sha256((tmp_path / "cloud_size.csv").read_bytes()).hexdigest()
    assert entry["made_with"]["numpy"] == np.__version__
    assert "note" not in entry
    assert after == {"wall_time.csv": before["wall_time.csv"]}


@pytest.mark.parametrize(
    ("text", "cause"),
    [("{", "damaged"), ("[]", "damaged"), ('{"format": 2, "files": {}}', "format 2")],
)
def test_a_bad_manifest_stops_the_command_before_any_work(tmp_path, capsys, text, cause):
    (tmp_path / "manifest.json").write_text(text)
    assert command.main(["cloud_size", "--output", str(tmp_path)]) == 1
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["manifest.json"]


def test_a_failure_keeps_the_old_file_and_the_finished_cells(tmp_path):
    (tmp_path / "cloud_size.csv").write_text("old")
    grids = small("cloud_objectives", cloud(50)) | small("cloud_size", cloud(-1))
    with pytest.raises(ValueError, match="n must be"):
        runner.run(grids, tmp_path, 1)
    assert (tmp_path / "cloud_size.csv").read_text() == "old"
    assert len(read(tmp_path / "cloud_objectives.csv")) == 6
    assert '\\"n\\": 50' in (tmp_path / ".progress" / "synthetic.v2.jsonl").read_text()


def test_it_resumes_from_a_journal_with_a_torn_line(tmp_path):
    (tmp_path / ".progress").mkdir()
    shutil.copy(Path(__file__).with_name("synthetic.v2.jsonl"), tmp_path / ".progress")
    runner.run(small("cloud_size", cloud(50), cloud(60)), tmp_path, 1)
    rows = read(tmp_path / "cloud_size.csv")
    assert (rows[0]["comparisons"], rows[0]["pairs"]) == ("7", "3")  # only the journal says so
    assert [row["n"] for row in rows] == ["50"] + ["60"] * 6
    assert "Resumed" in manifest.read(tmp_path)["cloud_size.csv"]["note"]
    assert not list((tmp_path / ".progress").iterdir())


def test_a_journal_of_the_older_counts_is_not_reused(tmp_path):
    (tmp_path / ".progress").mkdir()
    shutil.copy(Path(__file__).with_name("synthetic.v1.jsonl"), tmp_path / ".progress")
    runner.run(small("cloud_size", cloud(50)), tmp_path, 1)
    assert len(read(tmp_path / "cloud_size.csv")) == 6
    assert not list((tmp_path / ".progress").iterdir())


def span(run):
    start = time.time()
    time.sleep(0.05)
    return {"start": str(start), "end": str(time.time())}


def test_timed_cells_never_overlap(tmp_path):
    cells = Kind("span", span, lambda run: 1, timed=True).grid(run=range(3))
    runner.run({"spans": Experiment(cells, lambda cell, result: [result])}, tmp_path, 2)
    moments = [float(x) for row in read(tmp_path / "spans.csv") for x in row.values()]
    assert moments == sorted(moments)


def test_quick_never_touches_the_full_data(tmp_path):
    (tmp_path / "fronts_count.csv").write_text("full")
    assert command.main(["fronts_count", "--quick", "--output", str(tmp_path)]) == 0
    assert (tmp_path / "fronts_count.csv").read_text() == "full"
    assert len(read(tmp_path / "quick" / "fronts_count.csv")) == 4 * 14 * 3 * 6


def test_level_counts_and_times(tmp_path):
    steady = Cell(STEADY, {"problem": "DTLZ2", "n": 20, "m": 3, "generations": 4, "run": 0})
    share = Cell(SORT_SHARE, {"sizes": [20], "objectives": [2, 3], "run": 1})
    runner.run(small("level_counts", cloud(50), steady) | small("sort_share", share), tmp_path, 1)
    levels, times = read(tmp_path / "level_counts.csv"), read(tmp_path / "sort_share.csv")
    assert [row["generation"] for row in levels] == ["", "0", "1", "2", "3", "4"]
    assert [row["method"] for row in times] == ["deap", "fnds", "enlu", "engine"] * 2
    assert [row["varied"] + row["m"] for row in times] == ["m2"] * 4 + ["m3"] * 4
    assert float(times[0]["sort_seconds"]) > 0


@pytest.mark.parametrize("shape", ["cloud", "one front"])
def test_wall_times_cover_the_six_methods_and_the_engine(tmp_path, shape):
    runner.run(
        small("wall_time", Cell(WALL_TIME, {"shape": shape, "n": 50, "m": 3, "run": 0})),
        tmp_path,
        1,
    )
    rows = read(tmp_path / "wall_time.csv")
    assert [row["method"] for row in rows] == ["engine", *SORTS]
    assert all(float(row["seconds"]) > 0 for row in rows)


@pytest.mark.parametrize(
    ("arguments", "cause"), [(["clouds"], "unknown experiment"), (["--workers", "0"], "at least 1")]
)
def test_bad_arguments(arguments, cause, capsys):
    with pytest.raises(SystemExit):
        command.main(arguments)
    assert cause in capsys.readouterr().err
