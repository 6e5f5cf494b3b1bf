"""What a user stored with the third release opens whole, and its runs go on."""

import enum
import json
import pickle
import re
import shutil
from pathlib import Path

import pytest

import deap_enlu
from tests.release import second_script
from tests.release import third_script as script
from tests.release.script import described, evaluated

SAMPLES = Path(__file__).parent / "samples" / "1173fc6"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())


@pytest.fixture
def copy(tmp_path):
    return lambda name: shutil.copy(SAMPLES / f"{name}.checkpoint", tmp_path)


def loaded(name):
    return pickle.loads((SAMPLES / f"{name}.pickle").read_bytes())


def lasting(found):
    """Return rows without the address that the label of a partial function had in it."""
    return json.loads(re.sub(" at 0x[0-9a-f]+", "", json.dumps(found)))


def expected(name):
    return lasting(EXPECTED[f"{name}.checkpoint"])


@pytest.mark.parametrize("name", ["finished", "killed", "lab", "toolbox"])
def test_a_checkpoint_reads_as_it_did(name):
    assert (
        script.as_read(deap_enlu.load_run(SAMPLES / f"{name}.checkpoint"))
        == EXPECTED[f"{name}.checkpoint"]
    )


def test_a_toolbox_run_resumes_into_the_unbroken_one(copy):
    assert second_script.run("crowding", copy("toolbox"), number=2) == EXPECTED["toolbox"]


@pytest.mark.parametrize("name", ["finished", "killed"])
def test_a_problem_goes_on_with_all_its_evaluations(name, copy):
    before = expected(name)["evaluations"]
    rows = script.as_read(script.optimize(copy(name), 90))["evaluations"]
    assert rows[: len(before)] == before and len({str(row["genes"]) for row in rows}) == 90


def test_a_lab_has_its_pending_designs_and_its_corrections(copy):
    with script.problem().start(checkpoint=copy("lab"), size=6) as run:
        pending = [[run.trial(each), script.described(each)] for each in run.pending]
        assert pending == EXPECTED["pending"] and run.pending[0].sample == "kept"
        assert script.as_read(run.result())["evaluations"] == expected("lab")["evaluations"]
        assert all(each.sample == f"S{run.trial(each)}" for each in run.population)
        assert [row["trial"] for row in run.result().front] == [1]
        run.withdraw(1)
        run.tell(pending[0][0], {"cost": 0.0, "cooling": 1e6, "stress": 1.0})
        assert [row["extras"]["sample"] for row in run.result().front] == ["kept"]


@pytest.mark.parametrize("members", ["WOOD ALU STEEL", "ALU"])
def test_a_lab_follows_an_enumeration_that_has_changed(members, copy, monkeypatch):
    metal = enum.Enum("Metal", members, module=script.__name__)
    monkeypatch.setattr(script, "Metal", metal)
    monkeypatch.setitem(script.VARIABLES, "metal", deap_enlu.Choice(list(metal)))
    with script.problem().start(checkpoint=copy("lab")) as run:
        names = [getattr(each["metal"], "name", each["metal"]) for each in run.pending]
    assert names == [["ALU", "STEEL"][design["metal"]] for _, design in EXPECTED["pending"]]


def test_a_result_keeps_its_rows():
    assert script.as_read(loaded("result")) == EXPECTED["finished.checkpoint"]


def test_a_problem_and_its_design_keep_their_values():
    design = loaded("design")
    assert script.described(design) == EXPECTED["design"]
    with loaded("problem").start() as run:
        run.tell(run.submit(design), {"cost": 1, "cooling": 1, "stress": 1})
        assert script.described(run.population[0]) == EXPECTED["design"]


def test_an_archive_keeps_its_members_and_its_scales():
    archive = loaded("archive")
    found = [described(archive), archive.__getstate__()["rule"]]
    assert json.loads(json.dumps(found)) == EXPECTED["archive"]
    assert all(archive.step(each) not in archive for each in evaluated(5, 9))


def test_every_name_stays():
    assert loaded("names") == {name: getattr(deap_enlu, name) for name in EXPECTED["names"]}
