"""The examples of whole runs do what they say."""

import re
import subprocess
import sys

import pandas as pd
import pytest
from matplotlib import image

from deap_enlu import load_run
from deap_enlu.__main__ import main
from tests.run.problems import ROOT, environment, wait_until


@pytest.fixture
def example(tmp_path):
    def example(name, *arguments):
        command = [sys.executable, ROOT / "examples" / f"{name}.py", *arguments]
        done = subprocess.run(
            command, cwd=tmp_path, env=environment(), capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return example


def numbers(text):
    return [float(number) for number in re.findall(r"\d+\.?\d*", text)]


def test_async_workers(example):
    assert sum(numbers(example("async_workers"))[1::3]) == 240


def test_round_trip(example):
    found = numbers(example("round_trip"))
    assert found[::2] == sorted(found[::2]) and found[1::2] == sorted(found[1::2], reverse=True)


def test_dask_cluster(example):
    errors = [numbers(line)[0] for line in example("dask_cluster").splitlines()]
    assert errors and errors == sorted(set(errors))


def test_checkpoint(example, tmp_path):
    short, long = numbers(example("checkpoint", "200")), numbers(example("checkpoint", "400"))
    assert len(long) > len(short) and long[: len(short)] == short
    assert (tmp_path / "output" / "zdt1.checkpoint").exists()


def test_hypervolume_selection_reaches_a_larger_hypervolume(example):
    crowding, hypervolume, auto = numbers(example("sms_emoa"))
    assert min(hypervolume, auto) > crowding + 0.02


def test_custom_worst(example):
    _, by_crowding, nearest, farthest = numbers(example("custom_worst"))
    assert nearest < farthest < by_crowding / 3


def test_hall_of_fame(example):
    members, population, *_ = numbers(example("hall_of_fame"))
    assert members > 5 * population


def test_plots(example, tmp_path):
    example("plots")
    assert image.imread(tmp_path / "output" / "plots.png").std() > 0.05


def test_the_welded_beam_through_a_kill_to_its_table(example, tmp_path):
    def evaluations():
        return load_run(file).evaluations if file.exists() else []

    file = tmp_path / "output" / "beam.checkpoint"
    command = [sys.executable, ROOT / "examples" / "welded_beam.py", "400"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment()) as first:
        wait_until(lambda: file.exists() and file.stat().st_size > 50_000)
        first.kill()
    before = evaluations()
    assert "evaluations: 400" in example("welded_beam", "400")
    assert 0 < len(before) < 400 and evaluations()[: len(before)] == before

    main([str(file), "--csv", str(tmp_path / "beam.csv")])
    table = pd.read_csv(tmp_path / "beam.csv")
    front = table[table.on_front]
    assert len(table) == len(table.drop_duplicates(["weld", "length", "height", "width"])) == 400
    assert front.shear.max() <= 13600 < table.shear.max() and front.buckling.min() >= 6000
    assert front.cost.min() < 4 and front.deflection.min() < 0.0005
