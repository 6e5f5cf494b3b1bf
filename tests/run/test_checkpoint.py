"""Stopping a run in every way, and going on."""

import errno
import os
import pickle
import random
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from deap_enlu.halloffame import ParetoFront
from deap_enlu.run import CheckpointError, EvaluationError, checkpoint, eaSteadyState
from tests.run.problems import (
    Individual,
    make_class,
    make_population,
    make_stats,
    make_toolbox,
    noisy,
    outcome,
    start_script,
    totals,
    wait_until,
)

SAMPLE = Path(__file__).parent / "format1.checkpoint"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and resource limits")


class Evaluator:
    """Counts its calls, and raises `error` in call number `stop`."""

    def __init__(self, stop=None, error=KeyboardInterrupt):
        self.calls, self.stop, self.error = 0, stop, error

    def __call__(self, individual):
        self.calls += 1
        values = noisy(individual)
        if self.calls == self.stop:
            raise self.error
        return values


@pytest.fixture
def file(tmp_path):
    return tmp_path / "run"


@pytest.fixture
def rare_snapshots(monkeypatch):
    monkeypatch.setattr(checkpoint, "_INTERVAL", 1e9)


def run(file, nevals=45, evaluate=None, seed=1, **options):
    hall, toolbox = ParetoFront(), make_toolbox(evaluate or Evaluator())
    population = make_population(seed=seed)
    result = eaSteadyState(
        population, toolbox, 0.9, 0.5, nevals, make_stats(), hall, checkpoint=file, **options
    )
    assert all(type(ind) is Individual for ind in [*population, *hall])
    return outcome(*result, hall)


def files(file):
    return {each.name: each.read_bytes() for each in file.parent.iterdir()}


@pytest.mark.parametrize("error", [KeyboardInterrupt, SystemExit, ZeroDivisionError])
@pytest.mark.parametrize("stop", [1, 4, 10, 11, 21, 55])
def test_a_resumed_run_ends_as_an_unbroken_one_and_repeats_nothing(file, stop, error):
    with pytest.raises(EvaluationError if error is ZeroDivisionError else error):
        run(file, evaluate=Evaluator(stop, error))
    rest = Evaluator()
    assert run(file, evaluate=rest, seed=2) == run(None)
    assert rest.calls == 55 - (stop - 1) and list(files(file)) == ["run"]


def test_an_interrupt_between_the_archive_and_the_hall_of_fame(file, monkeypatch):
    def interrupt(self, population):
        if evaluate.calls == 33:
            raise KeyboardInterrupt
        update(self, population)

    evaluate, update = Evaluator(), ParetoFront.update
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(ParetoFront, "update", interrupt)
        run(file, evaluate=evaluate)
    assert run(file) == run(None)


@pytest.mark.parametrize("worst", ["crowding", "hypervolume"])
def test_a_larger_nevals_extends_a_run_and_a_smaller_one_returns_it(file, worst):
    for nevals in 0, 17, 30, 45:
        assert run(file, nevals, worst=worst) == run(None, nevals, worst=worst)
    idle = Evaluator()
    assert run(file, 5, idle, worst=worst) == run(None, 45, worst=worst) and idle.calls == 0


def test_the_returned_population_can_be_passed_again_even_with_gaps(file):
    population, toolbox = make_population(), make_toolbox(Evaluator(3, ZeroDivisionError))
    eaSteadyState(population, toolbox, 0.9, 0.5, 0, checkpoint=file, on_error="skip")
    assert len(population) == 9
    _, logbook = eaSteadyState(population, toolbox, 0.9, 0.5, 20, checkpoint=file)
    assert len(population) == 10 and totals(logbook) == (30, 1)


def test_a_run_whose_first_population_all_failed_starts_afresh(file):
    class Broken(Evaluator):
        def __call__(self, individual):
            raise OSError

    Broken.__name__ = "Evaluator"
    with pytest.raises(EvaluationError, match="first population"):
        run(file, evaluate=Broken(), on_error="skip")
    assert run(file) == run(None)


def finish(directory, nevals, workers=0):
    assert start_script("resume.py", directory, nevals, workers).wait(120) == 0
    return pickle.loads((directory / "outcome").read_bytes())


def calls(directory):
    return (directory / "calls").stat().st_size if (directory / "calls").exists() else 0


def kill_after(directory, count, *arguments, delay=0.0, stop=None):
    with start_script("resume.py", directory, *arguments, stderr=subprocess.DEVNULL) as script:
        try:
            wait_until(lambda: calls(directory) >= count or script.poll() is not None)
            time.sleep(delay)
        finally:
            script.send_signal(stop or signal.SIGKILL)
    assert script.returncode == -(stop or signal.SIGKILL)


@posix
def test_real_kills_at_random_moments(tmp_path_factory):
    directory, rng = tmp_path_factory.mktemp("killed"), random.Random(1)
    for stop in [signal.SIGKILL] * 7 + [signal.SIGTERM]:
        count = calls(directory) + rng.randint(1, 20)
        kill_after(directory, count, 10**6, 0, delay=rng.uniform(0, 0.01), stop=stop)
    nevals = calls(directory) + 20
    assert finish(directory, nevals) == finish(tmp_path_factory.mktemp("unbroken"), nevals)
    assert calls(directory) <= 10 + nevals + 8  # a kill costs the one evaluation in flight


@posix
def test_quick_evaluations_before_an_endless_one_survive_a_kill(tmp_path):
    kill_after(tmp_path, 37, 50, 0, 37)
    finish(tmp_path, 50)
    assert calls(tmp_path) == 10 + 50 + 1


@posix
def test_a_killed_parallel_run_goes_on(tmp_path):
    for count in 3, 40:
        kill_after(tmp_path, calls(tmp_path) + count, 10**6, 2)
    nevals = calls(tmp_path) + 20
    members, rows, *_ = finish(tmp_path, nevals, 2)
    assert len(members) == 10 and sum(row["nevals"] for row in rows) == 10 + nevals
    assert calls(tmp_path) <= 10 + nevals + 2 * 2


@posix
def test_two_runs_cannot_share_a_file(file):
    with start_script("resume.py", file.parent, 50, 0, 5) as script:
        try:
            wait_until(lambda: calls(file.parent) == 5)
            before = files(file)
            with pytest.raises(CheckpointError, match="another run"):
                run(file)
            assert files(file) == before
        finally:
            script.kill()


def test_trees_resume_exactly_in_a_new_process(tmp_path):
    def digest(name, nevals):
        script = start_script("trees.py", "serial", tmp_path / name, nevals, stdout=subprocess.PIPE)
        out, _ = script.communicate(timeout=120)
        assert script.returncode == 0
        return out

    assert digest("broken", 70) != digest("broken", 200) == digest("unbroken", 200)


@pytest.mark.parametrize("damage", [lambda j: j[:-1], lambda j: j[:5], lambda j: j + bytes(99)])
def test_a_torn_journal_costs_only_its_tail(file, rare_snapshots, damage):
    with pytest.raises(KeyboardInterrupt):
        run(file, evaluate=Evaluator(30))
    journal = Path(f"{file}.journal")
    journal.write_bytes(damage(journal.read_bytes()))
    assert run(file) == run(None)


def test_a_stale_journal_is_ignored(file, rare_snapshots):
    with pytest.raises(KeyboardInterrupt):
        run(file, evaluate=Evaluator(30))
    journal = Path(f"{file}.journal")
    stale = journal.read_bytes()
    run(file, 25)
    journal.write_bytes(stale)
    assert run(file) == run(None)
    journal.write_bytes(stale)
    file.unlink()
    assert run(file, seed=2) == run(None, seed=2)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "truncated"),
        (lambda data: data[:30], "truncated"),
        (lambda data: data[:-1], "truncated"),
        (lambda data: data[:500] + bytes([data[500] ^ 1]) + data[501:], "damaged"),
        (lambda data: pickle.dumps({"population": []}), "not a checkpoint"),
        (lambda data: b"my notes\n", "not a checkpoint"),
        (lambda data: data[:21] + b"\2" + data[22:], "has format 2.*reads format 1"),
    ],
)
def test_a_bad_file_is_refused_and_left_alone(file, damage, message):
    run(file)
    file.write_bytes(damage(file.read_bytes()))
    before, idle = files(file), Evaluator()
    with pytest.raises(CheckpointError, match=message):
        run(file, 99, idle)
    assert files(file) == before and idle.calls == 0


def scaled(individual, by, log):
    return tuple(np.multiply(noisy(individual), by))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"n": 12}, "population size is 10 there and 12 here"),
        ({"genes": 4}, "genome length is 3 there and 4 here"),
        ({"kind": make_class(weights=(-1.0, 1.0))}, "weights"),
        ({"kind": make_class(np.ndarray)}, "individual is 'list' there"),
        ({"function": lambda ind, by, log: None}, "evaluate"),
        ({"by": 2}, "evaluate"),
        ({"by": [1, 3]}, "evaluate"),
        ({"halloffame": ParetoFront()}, "hall of fame"),
    ],
)
def test_another_problems_file_is_refused_and_left_alone(file, change, message):
    def call(function=scaled, by=(1, 2), log="monday.log", halloffame=None, **population):
        toolbox = make_toolbox()
        toolbox.register("evaluate", function, by=by, log=log)
        eaSteadyState(
            make_population(**population), toolbox, 1, 1, 9, None, halloffame, checkpoint=file
        )

    call()
    call(log="tuesday.log")
    before = files(file)
    with pytest.raises(CheckpointError, match=f"different problem: {message}"):
        call(**change)
    assert files(file) == before


@pytest.mark.parametrize("name", ["missing/run", "file/run", "directory"])
def test_an_unusable_path_fails_before_the_first_evaluation(tmp_path, name):
    (tmp_path / "file").touch()
    (tmp_path / "directory").mkdir()
    idle = Evaluator()
    with pytest.raises(CheckpointError, match=f"cannot .* the checkpoint .*{name.split('/')[0]}"):
        run(tmp_path / name, evaluate=idle)
    assert idle.calls == 0 and sorted(os.listdir(tmp_path)) == ["directory", "file"]


@posix
@pytest.mark.parametrize("room", [0.5, 3], ids=["snapshot", "journal"])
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


def test_format_1_stays_readable(file):
    # Written by `run(file, 15)`, and then `run(file, 45, Evaluator(8))` for the journal.
    shutil.copy(SAMPLE, file)
    shutil.copy(f"{SAMPLE}.journal", f"{file}.journal")
    idle = Evaluator()
    members, rows, famous, *_ = run(file, 22, idle)
    assert idle.calls == 0 and [row["nevals"] for row in rows] == [10, 10, 10, 2]
    assert len(members) == 10 and len(famous) == 13
    assert members[-1][1] == (0.8273235968960806, 0.722783098288331)
    assert sum(row["nevals"] for row in run(file, 45)[1]) == 55
