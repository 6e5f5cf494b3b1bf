"""The file: damage, a full disk, other programs, and the formats."""

import errno
import itertools
import os
import pickle
import random
import shutil
import subprocess
import sys
import threading
import time
import types
from pathlib import Path

import pytest
from deap import base

from deap_enlu import (
    CheckpointError,
    SteadyState,
    load_run,
)
from deap_enlu.records.file import frames
from deap_enlu.records.file import writer as checkpoint_file
from tests.run.checkpoint.runs import Evaluator, files, posix, run
from tests.run.problems import (
    environment,
    make_class,
    make_population,
    make_toolbox,
    totals,
)

SAMPLES = Path(__file__).parent


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "truncated"),
        (lambda data: data[:30], "truncated"),
        (lambda data: data[:500] + bytes([data[500] ^ 1]) + data[501:], "damaged"),
        (lambda data: pickle.dumps({"population": []}), "not a checkpoint"),
        (lambda data: b"my notes\n", "not a checkpoint"),
        (lambda data: data[:21] + b"\5" + data[22:], "has format 5.*reads formats up to 4"),
    ],
)
def test_a_bad_file_is_refused_and_left_alone(file, damage, message):
    run(file)
    file.write_bytes(damage(file.read_bytes()))
    before, idle = files(file), Evaluator()
    with pytest.raises(CheckpointError, match=message):
        run(file, 99, idle)
    with pytest.raises(CheckpointError, match=message):
        load_run(file)
    assert files(file) == before and idle.calls == 0


@pytest.mark.parametrize("name", ["missing/run", "file/run", "directory"])
def test_an_unusable_path_fails_before_the_first_evaluation(tmp_path, name):
    (tmp_path / "file").touch()
    (tmp_path / "directory").mkdir()
    idle = Evaluator()
    with pytest.raises(CheckpointError, match=f"cannot .* the checkpoint .*{name.split('/')[0]}"):
        run(tmp_path / name, evaluate=idle)
    assert idle.calls == 0 and sorted(os.listdir(tmp_path)) == ["directory", "file"]


@posix
@pytest.mark.parametrize("room", [0.5, 1.3], ids=["snapshot", "tail"])
def test_a_write_that_runs_out_of_room_keeps_the_last_checkpoint(file, rare_snapshots, room):
    import resource

    run(file, 20)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(room * file.stat().st_size), limits[1]))
    try:
        with pytest.raises(CheckpointError, match=r"cannot write.*File too large"):
            run(file)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "run.tmp" not in files(file)
    rest = Evaluator()
    assert run(file, evaluate=rest) == run(None) and rest.calls <= 25


def test_a_disk_that_reports_it_is_full_only_when_flushed(file, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    run(file, 20)
    before = files(file)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(CheckpointError, match="No space left"):
        run(file)
    assert files(file) == before


@pytest.fixture
def interrupted(file, rare_snapshots):
    """The bytes of a run whose tail has 29 results."""
    with pytest.raises(KeyboardInterrupt):
        run(file, evaluate=Evaluator(30))
    return file.read_bytes()


def test_a_tail_may_end_anywhere_and_be_followed_by_zeros(file, interrupted):
    whole, rng = load_run(file).evaluations, random.Random(1)
    for blank in [0, 5000] * 3:
        file.write_bytes(interrupted[: -rng.randrange(1, 10_000)] + bytes(blank))
        kept = load_run(file).evaluations
        assert 5 < len(kept) <= 29 and kept == whole[: len(kept)]
        rest = Evaluator()
        assert run(file, evaluate=rest) == run(None) and rest.calls == 55 - len(kept)


def test_no_flipped_bit_goes_unnoticed(file, interrupted, caplog):
    for offset in range(25, len(interrupted), 211):
        damaged = bytearray(interrupted)
        damaged[offset] ^= 4
        file.write_bytes(damaged)
        caplog.clear()
        try:
            load_run(file)
            assert "damaged" in caplog.text
        except CheckpointError as error:
            assert "damaged" in str(error)


def test_force_goes_on_from_before_the_damage_in_a_tail(file, interrupted):
    file.write_bytes(interrupted[:-3000] + b"?" * 9 + interrupted[-2991:])
    with pytest.raises(CheckpointError, match=r'damaged.*resume="force"'):
        run(file)
    assert run(file, resume="force") == run(None) and len(load_run(file).evaluations) == 55


def refuse_replacing(monkeypatch, is_refused):
    def replace(*paths):
        attempts.append(paths)
        if is_refused(len(attempts)):
            raise PermissionError(errno.EACCES, "Access is denied")
        original(*paths)

    attempts, original = [], os.replace
    monkeypatch.setattr(os, "replace", replace)
    return attempts


def test_a_refused_replacement_is_tried_again(file, monkeypatch):
    attempts = refuse_replacing(monkeypatch, lambda attempt: attempt % 4)
    assert run(file) == run(None) and len(attempts) >= 8 and list(files(file)) == ["run"]


def test_a_file_that_is_held_open_for_long_only_puts_off_a_snapshot(file, monkeypatch):
    monkeypatch.setattr(checkpoint_file, "_REPLACE_PATIENCE", 0)
    monkeypatch.setattr(checkpoint_file, "_SHORT_TAIL", 1 << 16)
    monkeypatch.setattr("deap_enlu.run.checkpoint.checkpoint._INTERVAL", 1000)
    evaluate = Evaluator()
    attempts = refuse_replacing(monkeypatch, lambda attempt: 0 < evaluate.calls < 210)
    assert run(file, 200, evaluate) == run(None, 200) and len(attempts) == 3
    assert len(load_run(file).evaluations) == 210


def test_a_run_ends_well_though_its_file_is_held_open(file, monkeypatch, caplog):
    run(file.with_name("free"), 45)
    expected = load_run(file.with_name("free"))
    monkeypatch.setattr(checkpoint_file, "_REPLACE_PATIENCE", 0)
    with monkeypatch.context() as patch:
        refuse_replacing(patch, lambda attempt: attempt > 1)
        assert run(file, 45) == run(None, 45) and "It holds every result" in caplog.text
    found = load_run(file)
    assert found.logbook == expected.logbook and str(found).split()[:3] == str(expected).split()[:3]
    assert run(file, 70) == run(None, 70)


INTRUDER = """
import sys
from tests.run.checkpoint.runs import run
run(sys.argv[1])
"""


def test_the_lock_holds_against_threads_and_after_a_copy(file, tmp_path_factory):
    refusals = []

    def intrude():
        with pytest.raises(CheckpointError, match="another run") as refusal:
            SteadyState([make_class()([0])], make_toolbox(), 1, 1, checkpoint=file)
        refusals.append(refusal)

    def stop(population, logbook):
        shutil.copytree(file.parent, backup, dirs_exist_ok=True)
        thread = threading.Thread(target=intrude)
        thread.start()
        thread.join()
        command = [sys.executable, "-c", INTRUDER, file]
        done = subprocess.run(command, env=environment(), capture_output=True, text=True)
        assert refusals and "another run" in done.stderr
        return True

    backup = tmp_path_factory.mktemp("backup")
    run(file, stop=stop)
    assert run(backup / "run") == run(file) == run(None)


@posix
def test_a_forked_child_does_not_keep_the_lock(file):
    import multiprocessing

    with SteadyState(make_population(), make_toolbox(), 1, 1, checkpoint=file):
        context = multiprocessing.get_context("fork")
        ready = context.Event()
        child = context.Process(target=lambda: (ready.set(), time.sleep(60)))
        child.start()
        ready.wait()
        os.link(f"{file}.lock", file.parent / "other.lock")  # as a killed run would leave it
    try:
        run(file.parent / "other", 0)
    finally:
        child.kill()
        child.join()


@posix
def test_a_deleted_file_comes_back_whole(file):
    run(file, stop=lambda population, logbook: file.unlink(missing_ok=True))
    assert len(load_run(file).evaluations) == 55


def check_the_sample(file, **options):
    """The older formats have no digest, so the noisy `evaluate` is tried twice."""
    idle = Evaluator()
    members, rows, famous, *_ = run(file, 22, idle, **options)
    assert idle.calls == 2 and [row["nevals"] for row in rows] == [10, 10, 10, 2]
    assert len(members) == 10 and len(famous) == 13
    assert members[-1][1] == (0.8273235968960806, 0.722783098288331)
    assert run(file, 45) == run(None, 45) and list(files(file)) == ["run"]


def test_format_1_resumes_and_can_then_be_read(file):
    # Written by `run(file, 15)`, and then `run(file, 45, Evaluator(8))` for the journal.
    shutil.copy(SAMPLES / "format1.checkpoint", file)
    shutil.copy(SAMPLES / "format1.checkpoint.journal", f"{file}.journal")
    with pytest.raises(CheckpointError, match=r"format 1.*resume it once"):
        load_run(file)
    check_the_sample(file)
    saved = load_run(file)
    assert len(saved.evaluations) == 23 and totals(saved.logbook) == (55, 0)
    assert [row["genes"] for row in saved.population] == [genes for genes, *_ in run(None)[0]]


@pytest.mark.parametrize("damage", [lambda j: j[:-1], lambda j: j[:5], lambda j: j[::-1]])
def test_a_torn_or_stale_journal_of_format_1_costs_only_its_results(file, damage):
    shutil.copy(SAMPLES / "format1.checkpoint", file)
    journal = (SAMPLES / "format1.checkpoint.journal").read_bytes()
    Path(f"{file}.journal").write_bytes(damage(journal))
    assert run(file) == run(None)


def test_format_2_stays_readable(file):
    # Written by the same two calls, with the results of the second in its tail.
    shutil.copy(SAMPLES / "format2.checkpoint", file)
    saved = load_run(file)
    assert len(saved.evaluations) == 32 and saved.logbook.select("nevals") == [10, 10, 10]
    assert saved.population[-1]["values"] == [0.8273235968960806, 0.722783098288331]
    check_the_sample(file)


def test_format_3_stays_readable(file):
    # Written by the same two calls. The digest in it depends on the version of Python.
    shutil.copy(SAMPLES / "format3.checkpoint", file)
    assert [row["trial"] for row in load_run(file).evaluations] == list(range(32))
    check_the_sample(file, resume="verify")


def test_format_4_stays_readable(file):
    # Written by the same two calls.
    shutil.copy(SAMPLES / "format4.checkpoint", file)
    assert [row["trial"] for row in load_run(file).evaluations] == list(range(32))
    check_the_sample(file, resume="verify")


def lab(file):
    kind = make_class(fitness=base.ConstrainedFitness)
    toolbox = make_toolbox()
    toolbox.unregister("evaluate")
    return SteadyState(make_population(3, kind=kind), toolbox, 1, 1, checkpoint=file)


def test_the_amendments_and_labels_of_format_3_stay_readable(file):
    # Six labelled trials were told (i, -i). Trial 1 was then corrected to (-9, -9), and trial 2
    # withdrawn. Trials 6 and 7 were asked for and labelled, and the process was killed.
    shutil.copy(SAMPLES / "format3-lab.checkpoint", file)
    rows = load_run(file).evaluations
    assert [row["values"] for row in rows[:4]] == [[0, 0], [-9, -9], None, [3, -3]]
    assert [len(row["replaced"]) for row in rows] == [0, 1, 1, 0, 0, 0]
    with lab(file) as resumed:
        assert [getattr(each, "label", None) for each in resumed.pending] == ["sample 6", None]
        resumed.withdraw(1)
        assert {each.label for each in resumed.population} == {"sample 0", "sample 3", "sample 5"}


@posix
def test_a_snapshot_keeps_the_permissions(file):
    run(file, 5)
    file.chmod(0o600)
    run(file, 45)
    assert file.stat().st_mode & 0o777 == 0o600


@posix
def test_macos_is_asked_to_empty_the_disks_cache(file, monkeypatch):
    import fcntl

    commands = []
    monkeypatch.setattr(checkpoint_file, "sys", types.SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    real = fcntl.fcntl
    monkeypatch.setattr(
        fcntl, "fcntl", lambda *a: commands.append(a[1]) if a[1] == 51 else real(*a)
    )
    monkeypatch.setattr(os, "fsync", None)
    run(file, 5)
    assert commands


def test_a_damaged_snapshot_of_format_3_is_read_with_the_tail_that_follows_it(file):
    with (sample := SAMPLES / "format3.checkpoint").open("rb") as stored:
        stored.seek(len(frames.PREAMBLE))
        found = list(frames.read_frames(stored, file, pytest.fail))
    end = next(b.start for a, b in itertools.pairwise(found) if a.kind == frames.SNAPSHOT)
    file.write_bytes(sample.read_bytes()[: end - 1] + b"?" + sample.read_bytes()[end:])
    assert load_run(file) == load_run(sample)
    assert len(run(file, resume="force")[0]) == 10 and len(load_run(file).evaluations) == 55


def test_force_recovers_a_toolbox_run_whose_snapshot_is_cut(file):
    run(file)
    whole = load_run(file)
    file.write_bytes(file.read_bytes()[:-1])
    assert load_run(file) == whole
    members, *_ = run(file, evaluate=(idle := Evaluator()), resume="force")
    assert idle.calls == 0 and members == run(None)[0]
    assert len(run(file, 50)[0]) == 10 and len(load_run(file).evaluations) == 60
