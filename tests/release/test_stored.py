"""What a user stored with the first release opens whole, and leads to what it led to then."""

import json
import shutil
from pathlib import Path

import pytest

from tests.release import script

SAMPLES = Path(__file__).parent / "samples"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())


def test_a_seeded_run_stays_as_it_was(path):
    assert script.run(script.measure, script.TOTAL) == EXPECTED["seeded run"]


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(".pickle")])
def test_a_pickle_leads_to_what_it_did(path, name):
    assert script.loaded(SAMPLES / name) == EXPECTED[name]


@pytest.mark.parametrize("name", script.EVALUATES)
def test_a_checkpoint_resumes_into_the_unbroken_run(path, name, tmp_path):
    for file in SAMPLES.glob(f"{name}.checkpoint*"):
        shutil.copy(file, tmp_path)
    assert script.resumed(tmp_path / f"{name}.checkpoint") == EXPECTED["seeded run"]
