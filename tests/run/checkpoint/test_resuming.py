"""Stopping a run in every way, and going on."""

import pickle
import random
import signal
import subprocess
import time

import pytest

from deap_enlu import CheckpointError, EvaluationError, ParetoFront, eaSteadyState, load_run
from tests.run.checkpoint.runs import Evaluator, files, posix, run
from tests.run.problems import (
    make_population,
    make_stats,
    make_toolbox,
    noisy,
    start_script,
    totals,
    two_spheres,
    wait_until,
)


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


def history(directory):
    return [{**row, "seconds": 0} for row in load_run(directory / "run").evaluations]


def kill_after(directory, count, *arguments, delay=0.0, stop=None):
    with start_script("resume.py", directory, *arguments, stderr=subprocess.DEVNULL) as script:
        try:
            wait_until(lambda: calls(directory) >= count or script.poll() is not None)
            time.sleep(delay)
        finally:
            script.send_signal(stop or signal.SIGKILL)
    assert script.returncode == (143 if stop == signal.SIGTERM else -signal.SIGKILL)


@posix
def test_real_kills_at_random_moments(tmp_path_factory):
    directory, rng = tmp_path_factory.mktemp("killed"), random.Random(1)
    for stop in [signal.SIGKILL] * 7 + [signal.SIGTERM]:
        count = calls(directory) + rng.randint(1, 20)
        kill_after(directory, count, 10**6, 0, delay=rng.uniform(0, 0.01), stop=stop)
    nevals = calls(directory) + 20
    unbroken = tmp_path_factory.mktemp("unbroken")
    assert finish(directory, nevals) == finish(unbroken, nevals)
    assert calls(directory) <= 10 + nevals + 8  # a kill costs the one evaluation in flight
    assert history(directory) == history(unbroken) and len(history(directory)) == 10 + nevals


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
    assert calls(tmp_path) <= 10 + nevals + 2 * 2 and len(history(tmp_path)) == 10 + nevals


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


def test_a_resumed_run_says_so_in_one_line(file, caplog):
    run(file, 20)
    assert not caplog.messages
    run(file, 30)
    assert [message.partition(". No design")[0] for message in caplog.messages] == [
        f"resuming {file.resolve()} after 30 evaluations; the given population is set aside"
    ]


def test_one_worker_resumes_a_noisy_run_exactly(file):
    run(file, 17, noisy, workers=1)
    assert run(file, 30, noisy, seed=2, workers=1) == run(None, 30, noisy, workers=1)


class Licence:
    """Runs out after so many evaluations."""

    def __init__(self, evaluations):
        self.left = evaluations

    def __getstate__(self):
        return {}  # as if it asked a server

    def __call__(self, individual):
        self.left -= 1
        if self.left < 0:
            raise OSError("no licence")
        return two_spheres(individual)


def licensed(file, evaluations, nevals, **options):
    toolbox, population = make_toolbox(Licence(evaluations)), make_population(20)
    return eaSteadyState(
        population,
        toolbox,
        0.9,
        0.5,
        nevals,
        make_stats(),
        checkpoint=file,
        on_error="skip",
        **options,
    )


@pytest.mark.parametrize("unique", [False, True])
@pytest.mark.parametrize(("outages", "nevals"), [([3], 80), ([3, 0, 0], 200), ([50, 7], 200)])
def test_the_failures_that_stopped_a_run_are_given_back(file, outages, nevals, unique):
    for evaluations in outages:
        with pytest.raises(EvaluationError, match="no licence"):
            licensed(file, evaluations, nevals, unique=unique)
    population, logbook = licensed(file, 999, nevals, unique=unique)
    assert len(population) == 20
    assert logbook.select("nevals", "failures") == ([20] * len(logbook), [0] * (1 + nevals // 20))
    kept = load_run(file).evaluations
    good = [row["genes"] for row in kept if not row["error"]]
    assert len(good) == 20 + nevals and good[:20] == make_population(20)
    assert len(kept) - len(good) >= 95 * len(outages)


def test_designs_that_fail_in_their_own_right_do_not_stop_every_resume(file):
    first = make_population(120)
    hopeless = {tuple(individual) for individual in first[2:]}
    toolbox = make_toolbox(lambda ind: None if tuple(ind) in hopeless else two_spheres(ind))
    toolbox.register("mate", lambda a, b: (a, b))
    with pytest.raises(EvaluationError):
        eaSteadyState(first, toolbox, 0, 1, 200, checkpoint=file, on_error="skip")
    population, logbook = eaSteadyState(first, toolbox, 0, 1, 200, checkpoint=file, on_error="skip")
    assert len(population) == 120 and totals(logbook) == (320, 118)
