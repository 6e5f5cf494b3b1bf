"""Runs on processes of our own."""

import contextlib
import multiprocessing
import os
import random
import signal
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import psutil
import pytest

from deap_enlu import EvaluationError, eaSteadyState
from deap_enlu.run.workers import Job
from tests.run.problems import (
    is_running,
    make_class,
    make_population,
    make_toolbox,
    noisy,
    totals,
    two_spheres,
    wait_until,
)
from tests.run.workers.helpers import (
    MARK,
    die,
    drive,
    fail,
    fail_awkwardly,
    marked_population,
    on_the_mark,
    script,
    start,
    workers_for,
)

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and fork")


@pytest.fixture(autouse=True)
def no_process_is_left():
    def ours():
        for child in psutil.Process().children():
            with contextlib.suppress(psutil.NoSuchProcess):
                if "watchdog" in str(child.cmdline()):
                    yield child

    before = set(multiprocessing.active_children())
    yield
    assert set(multiprocessing.active_children()) <= before and not list(ours())


def test_one_worker_gives_the_serial_run():
    def run(**options):
        population, logbook = eaSteadyState(
            make_population(), make_toolbox(), 0.9, 0.5, 55, **options
        )
        return population, logbook, random.getstate()

    with ThreadPoolExecutor(1) as executor:
        assert run() == run(workers=1) == run(executor=executor)


def test_offspring_go_out_while_the_first_population_is_still_out(tmp_path):
    def evaluate(individual):
        if individual[0] == MARK:
            wait_until(lambda: len(list(tmp_path.iterdir())) == 9 + 25)
            return -1.0, -1.0
        (tmp_path / os.urandom(8).hex()).touch()
        return two_spheres(individual)

    first = marked_population(0)
    straggler = first[0]
    population, logbook = eaSteadyState(first, make_toolbox(evaluate), 0.9, 0.5, 25, workers=2)
    assert logbook.select("nevals") == [9, 10, 10, 6]
    assert len(population) == 10 and any(ind is straggler for ind in population)


@pytest.mark.parametrize("own", [True, False])
def test_all_workers_work_at_once_and_draw_different_numbers(tmp_path, own):
    def evaluate(individual):
        (tmp_path / str(os.getpid())).touch()
        wait_until(lambda: len(list(tmp_path.iterdir())) == 3)
        return random.random(), np.random.random()

    with ProcessPoolExecutor(3) as executor:
        options = {"workers": 3} if own else {"executor": executor}
        population, _ = eaSteadyState(make_population(), make_toolbox(evaluate), 1, 1, 0, **options)
    assert len({value for ind in population for value in ind.fitness.values}) == 20


def test_a_seeded_run_on_one_worker_repeats_its_noise():
    def run(seed):
        population, _ = eaSteadyState(
            make_population(seed=seed), make_toolbox(noisy), 1, 1, 20, workers=1
        )
        return [np.subtract(ind.fitness.values, two_spheres(ind)).tolist() for ind in population]

    first = run(1)
    assert first == run(1) and len(np.unique(np.round([first, run(2)], 12))) == 40


def test_a_seed_fixes_both_generators_on_a_process_and_neither_on_a_thread():
    def evaluate(individual):
        return random.random(), np.random.random()

    seeds = [0, 7, 8 + 2**32, -1, None, None, 0, 7]
    jobs = [Job(i, ind, seeds[i]) for i, ind in enumerate(make_population(len(seeds)))]
    with workers_for(evaluate, 2) as pool:
        values = {outcome.job.key: outcome.values for outcome in drive(pool, jobs)}
    assert (values[0], values[1]) == (values[6], values[7])
    assert len({value for pair in values.values() for value in pair}) == 12
    with ThreadPoolExecutor(1) as threads, workers_for(evaluate, executor=threads) as pool:
        first, second = drive(pool, [jobs[0], jobs[6]])
    assert first.values != second.values


def test_seconds_are_the_evaluations_own():
    def evaluate(individual):
        start = time.perf_counter()
        time.sleep(0.02)
        return time.perf_counter() - start, 0.0

    with workers_for(evaluate, 1) as pool:
        drive(pool, until=lambda: pool.has_room)
        sent = time.perf_counter()
        pool.submit(Job(0, make_population()[0]))
        time.sleep(0.2)
        (outcome,) = drive(pool)
    assert outcome.values[0] <= outcome.seconds < time.perf_counter() - sent


FAILURES = [
    (lambda: {}["key"], KeyError, "key"),
    (lambda: (1.0, float("nan")), ValueError, "(?i)nan"),
    (lambda: (1.0,), ValueError, "1 values for 2 weights"),
    (lambda: (1.0, threading.Lock()), TypeError, "lock"),
    (lambda: sys.exit(3), SystemExit, "3"),
    (fail_awkwardly, RuntimeError, "AwkwardError: 1 and 2"),
    (lambda: fail(OSError(threading.Lock())), RuntimeError, "OSError"),
    (lambda: os._exit(7), ChildProcessError, "exited with code 7"),
    (lambda: os._exit(0), ChildProcessError, "exited with code 0"),
    pytest.param(die, ChildProcessError, "killed by signal 9", marks=posix),
]


@pytest.mark.parametrize(("action", "cause", "message"), FAILURES)
def test_a_failure_names_its_individual_and_its_cause(action, cause, message):
    population = marked_population(4)
    culprit = population[4]
    with pytest.raises(EvaluationError, match=message) as caught:
        eaSteadyState(population, on_the_mark(action), 0.9, 0.5, 20, workers=1)
    assert caught.value.individual is culprit and type(caught.value.cause) is cause


def test_failures_of_every_kind_are_skipped():
    actions = {MARK + i: failure[0] for i, failure in enumerate(FAILURES[:-1])}
    population = make_population(12)
    for individual, mark in zip(population, actions, strict=False):
        individual[0] = mark
    toolbox = make_toolbox(lambda ind: actions.get(ind[0], lambda: two_spheres(ind))())
    population, logbook = eaSteadyState(population, toolbox, 1, 1, 20, workers=2, on_error="skip")
    assert totals(logbook) == (32, 9) and len(population) == 12


def test_the_workers_traceback_is_kept():
    with pytest.raises(EvaluationError) as caught:
        eaSteadyState(
            marked_population(0), on_the_mark(lambda: fail(KeyError())), 1, 1, 0, workers=1
        )
    assert "in fail" in str(caught.value.cause.__cause__)


def test_messages_of_any_length_arrive_whole():
    sizes = [0, 5000, 300_000]
    jobs = [Job(size, make_population(1)[0]) for size in sizes]
    for job in jobs:
        job.individual.cargo = random.randbytes(job.key)
    with workers_for(lambda ind: ind.cargo[::-1], 1) as pool:
        outcomes = drive(pool, jobs)
    assert [outcome.values for outcome in outcomes] == [job.individual.cargo[::-1] for job in jobs]


def test_large_individuals_in_transit_do_not_hang_the_end_of_a_run():
    population = [make_class(np.ndarray)(np.zeros(100_000))] * 12
    with pytest.raises(EvaluationError, match="code 1"):
        eaSteadyState(population, make_toolbox(lambda ind: os._exit(1)), 1, 1, 0, workers=4)


def test_a_timeout_raises_and_does_not_count_a_workers_start(unshared):
    class SlowToLoad:
        def __reduce__(self):
            return time.sleep, (1.2,)

    cargo, population = SlowToLoad(), marked_population(2)
    toolbox = on_the_mark(lambda: time.sleep(100) or cargo)
    with pytest.raises(EvaluationError, match="no result in 1 seconds") as caught:
        eaSteadyState(population, toolbox, 0.9, 0.5, 5, workers=1, timeout=1)
    assert caught.value.individual[0] == MARK and isinstance(caught.value.cause, TimeoutError)


def test_a_result_that_waited_for_a_busy_run_is_not_overdue(tmp_path):
    with workers_for(lambda ind: (tmp_path / "done").touch(), 1, timeout=0.01) as pool:
        drive(pool, until=lambda: pool.has_room)
        pool.submit(Job(0, make_population()[0]))
        wait_until((tmp_path / "done").exists)
        time.sleep(0.5)
        assert drive(pool)[0].error is None


@posix
def test_a_worker_that_died_while_idle_costs_no_evaluation():
    first, second = (Job(i, ind) for i, ind in enumerate(make_population(2)))
    with workers_for(lambda ind: os.getpid(), 1) as pool:
        pid = drive(pool, [first])[0].values
        os.kill(pid, signal.SIGKILL)
        wait_until(lambda: not is_running(pid))
        time.sleep(0.05)  # for its other threads, which hold the pipe too
        (outcome,) = drive(pool, [second])
    assert outcome.error is None and outcome.values != pid


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's scheduling policies")
def test_a_slow_solver_keeps_the_usual_scheduling():
    def evaluate(individual):
        time.sleep(individual[0])
        return os.sched_getscheduler(0)

    pauses = [0] * 20 + [0.02, 0]
    jobs = [Job(0, make_population(1)[0]) for _ in pauses]
    for job, pause in zip(jobs, pauses, strict=True):
        job.individual[0] = pause
    with workers_for(evaluate, 1) as pool:
        first, *quick, after_slow = (outcome.values for outcome in drive(pool, jobs))
    assert first == after_slow == os.sched_getscheduler(0)
    assert first != os.SCHED_OTHER or os.SCHED_BATCH in quick


@posix
def test_an_evaluation_may_have_a_pool_of_its_own(capfd):
    def evaluate(individual):
        with multiprocessing.get_context("fork").Pool(1) as pool:
            return pool.map(signal.getsignal, [signal.SIGTERM])

    with workers_for(evaluate, 1) as pool:
        assert drive(pool, [Job(0, make_population()[0])])[0].values == [signal.SIG_DFL]


@posix
def test_a_solver_may_set_the_terminal():
    import termios

    outer, inner = os.openpty()
    with open(outer), open(inner) as terminal:
        with start(script("terminal.py"), stdin=terminal, start_new_session=True) as run:
            assert run.wait(60) == 0
        assert sys.platform != "linux" or not termios.tcgetattr(outer)[3] & termios.ECHO


def test_workers_see_the_environment_as_it_is_now(unshared, monkeypatch):
    toolbox = make_toolbox(lambda _: (float(os.environ.get("BEAM_LOAD", 0)), 0.0))
    for load in 1, 2, 0:
        monkeypatch.setenv("BEAM_LOAD", str(load)) if load else monkeypatch.delenv("BEAM_LOAD")
        population, _ = eaSteadyState(make_population(), toolbox, 0.9, 1.0, 2, workers=1)
        assert {member.fitness.values[0] for member in population} == {load}
