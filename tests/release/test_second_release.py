"""What a user stored with the second release opens whole, and leads to what it led to then."""

import json
import shutil
from pathlib import Path

import pytest

import deap_enlu
from tests.release import second_script as script

SAMPLES = Path(__file__).parent / "samples" / "8d6152a"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())


@pytest.fixture
def copy(tmp_path):
    return lambda name: shutil.copy(SAMPLES / f"{name}.checkpoint", tmp_path)


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(".pickle")])
def test_a_pickle_leads_to_what_it_did(path, name):
    assert script.loaded(SAMPLES / name) == EXPECTED[name]


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(".checkpoint")])
def test_a_checkpoint_reads_as_it_did(name):
    assert script.as_read(deap_enlu.load_run(SAMPLES / name)) == EXPECTED[name]


@pytest.mark.parametrize("name", script.RUNS)
def test_a_seeded_run_stays_as_it_was_and_so_does_a_resumed_one(name, copy):
    assert script.run(name) == EXPECTED[name]
    file = copy(name)
    before = deap_enlu.load_run(file).evaluations
    assert script.run(name, file, number=2) == EXPECTED[name]
    assert deap_enlu.load_run(file).evaluations[: len(before)] == before


def test_the_pending_of_a_lab_come_back(copy):
    assert script.lab_leads_to(copy("lab")) == EXPECTED["lab"]


def test_trees_resume(copy):
    assert script.trees(copy("trees"), 40, 2) == EXPECTED["trees"]
