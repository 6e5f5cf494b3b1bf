"""Ending a run before its `nevals`."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from deap import base, tools

from deap_enlu import Converged, eaSteadyState, load_run
from deap_enlu.run import ea_steady_state as driver
from deap_enlu.run import evaluation_loop
from tests.run.problems import (
    environment,
    is_running,
    make_class,
    make_population,
    make_toolbox,
    outcome,
    totals,
    two_spheres,
)
from tests.support import population as evaluated


def run(evaluate=two_spheres, nevals=None, population=None, **options):
    population = population or make_population()
    return eaSteadyState(population, make_toolbox(evaluate), 0.9, 0.5, nevals, **options)


@pytest.fixture
def slow(monkeypatch):
    """An evaluation that takes one second by the loop's clock."""

    def evaluate(individual):
        calls.append(None)
        return two_spheres(individual)

    calls = []
    for module in driver, evaluation_loop:
        monkeypatch.setattr(module, "perf_counter", lambda: len(calls))
    return evaluate


def test_time_limits_cut_a_run_into_parts_that_add_up_to_it(slow, tmp_path):
    for expected in 7, 14, 21, 28, 30:
        first = make_population()
        result = run(slow, 20, first, time_limit=6.5, checkpoint=tmp_path / "run")
        assert totals(result[1]) == (expected, 0) and len(first) == 10
        assert len(result[0]) == min(expected, 10)
    assert outcome(*result, []) == outcome(*run(nevals=20), [])


def test_a_time_limit_of_zero_evaluates_nothing():
    population, logbook = run(pytest.fail, time_limit=0)
    assert not population and not logbook


def test_stop_is_asked_after_each_row():
    asked = []

    def stop(population, logbook):
        asked.append((len(population), len(logbook)))
        return len(logbook) == 4

    stopped = outcome(*run(stop=stop), [])
    assert asked == [(10, 1), (10, 2), (10, 3), (10, 4)] and stopped == outcome(*run(nevals=30), [])


@pytest.mark.parametrize("ending", [{"stop": lambda _, rows: len(rows) > 2}, {"time_limit": 0.3}])
def test_evaluations_in_flight_are_waited_for(ending, tmp_path):
    def evaluate(individual):
        with (tmp_path / "started").open("ab") as started:
            started.write(b".")
        time.sleep(0.01)
        return two_spheres(individual)

    (tmp_path / "started").touch()
    _, logbook = run(evaluate, workers=3, **ending)
    assert totals(logbook) == ((tmp_path / "started").stat().st_size, 0)


def test_converged_stops_near_the_front_whatever_the_units():
    def converge(scale):
        def evaluate(individual):
            return tuple(np.multiply(two_spheres(individual), scale))

        first = make_population(20)
        for individual in first:
            individual[:] = [gene + 5 for gene in individual]
        population, logbook = run(evaluate, 20_000, first, stop=stop)
        distance = np.sqrt(list(map(two_spheres, population))).sum(axis=1).mean()
        assert distance < 1.03 * 3**0.5 and len(logbook) < 400
        return len(logbook)

    stop = Converged()
    assert converge((1, 1)) == converge((2**-30, 2**40))


def test_converged_remembers_across_resumes(slow, tmp_path):
    unbroken = outcome(*run(stop=Converged(5)), [])
    for _ in range(len(unbroken[1]) // 3 + 2):
        result = run(slow, stop=Converged(5), time_limit=33, checkpoint=tmp_path / "run")
    assert outcome(*result, []) == unbroken
    assert len(run(slow, stop=Converged(8), checkpoint=tmp_path / "run")[1]) > len(unbroken[1])


def verdicts(stop, populations):
    kind, logbook, found = make_class(fitness=base.ConstrainedFitness), tools.Logbook(), []
    for points in populations:
        members = [kind() for _ in points]
        for member, point in zip(members, points, strict=True):
            if isinstance(point, tuple):
                member.fitness.values = point
            else:
                member.fitness.constraint_violation = [point]
        logbook.record(gen=len(logbook))
        found.append(stop(members, logbook))
        assert stop(members[:1], logbook) == found[-1]
    return found


def test_what_counts_as_a_move():
    front = [(0, 2), (1, 1), (2, 0)]
    moves = [[3.0], [2.0], front, [*front, (3, -1)], [(0, 2), (0.5, 0.5), (3, -1)]]
    assert verdicts(Converged(1), moves) == [False] * 5
    for still in [front, [*front, (5, 5), 1.0, (-9, np.inf)]], [[3.0], [2.9999]], [[(1, 1)]] * 2:
        assert verdicts(Converged(1), still) == [False, True]
    creeping = [[(x - step / 300, y - step / 300) for x, y in front] for step in range(40)]
    assert not any(verdicts(Converged(8, 0.01), creeping))
    assert any(verdicts(Converged(3, 0.01), creeping))
    shifted = [[(x + 1e6, y - 1e6) for x, y in points] for points in creeping]
    assert not any(verdicts(Converged(8, 0.01), shifted))


def stops_at(fronts, **options):
    """The row at which `Converged` is first true, or None."""
    stop, logbook = Converged(**options), tools.Logbook()
    for points in fronts:
        logbook.record(gen=len(logbook))
        if stop(evaluated(points), logbook):
            return len(logbook) - 1
    return None


def spheres(m, radii, size=30, moving=True):
    """A front for each radius. If they are `moving`, each has its members in other places."""
    points = np.abs(np.random.default_rng(0).normal(size=(len(radii) if moving else 1, size, m)))
    return points / np.linalg.norm(points, axis=2, keepdims=True) * np.reshape(radii, (-1, 1, 1))


@pytest.mark.parametrize("m", [3, 4, 8])
def test_members_that_only_change_places_do_not_keep_a_run_going(m):
    assert stops_at(spheres(m, np.ones(400), 12), patience=10) is not None


def test_many_objectives_stop_after_the_last_gain_whatever_the_units():
    fronts = spheres(5, np.maximum(1.3 - np.arange(60) / 100, 1), moving=False)
    mixed = fronts * [1e-200, 1, 3, 1e9, 1e200] + [0, 50, -7, 0, 0]
    assert stops_at(fronts, patience=5) == stops_at(mixed, patience=5) == 35


def test_a_front_that_has_fallen_behind_gets_ten_times_as_long_to_recover():
    assert stops_at(spheres(4, [1] + [2] * 60, moving=False), patience=3) in (30, 31)
    recovering = spheres(4, [1] + [2] * 20 + [0.5] * 9, moving=False)
    assert stops_at(recovering, patience=3) == 24


@pytest.mark.parametrize("bad", [{"patience": 0}, {"patience": 2.5}, {"tolerance": 0}])
def test_converged_checks_its_arguments(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        Converged(**bad)


JOB = """
import os, sys, tempfile, time
from deap_enlu import eaSteadyState
from tests.run.problems import make_population, make_toolbox, two_spheres

def evaluate(individual):
    calls.append(None)
    if len(calls) == 15:
        try:
            with tempfile.TemporaryDirectory(dir="."):
                print(os.getpid(), flush=True)
                for _ in range(2000):  # 3.14 can sleep through a signal from just before
                    time.sleep(0.05)
        except BaseException:  # as careless wrappers do
            return 1e9, 1e9
    return two_spheres(individual)

calls, population = [], make_population()
try:
    options = {"workers": int(sys.argv[1]) or None, "checkpoint": "run", "on_error": "skip"}
    eaSteadyState(population, make_toolbox(evaluate), 1, 1, 99, **options)
finally:
    print(sum(individual.fitness.valid for individual in population))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs signals and fork")
@pytest.mark.parametrize("workers", ["0", "1"])
def test_sigterm_ends_a_run_tidily(workers, tmp_path):
    command = [sys.executable, "-c", JOB, workers]
    options = {"cwd": tmp_path, "env": environment(), "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **options) as job:
        evaluating = int(job.stdout.readline())
        job.terminate()
        assert job.stdout.read() == "10\n" and job.wait() == 143
    assert os.listdir(tmp_path) == ["run"] and not is_running(evaluating)
    assert [row["error"] for row in load_run(tmp_path / "run").evaluations] == [None] * 14


def test_the_programs_own_handler_is_left_alone_and_ours_is_removed():
    def note(population, logbook):
        during.append(signal.getsignal(signal.SIGTERM))

    during, before = [], signal.signal(signal.SIGTERM, print)
    try:
        run(nevals=0, stop=note)
        assert signal.signal(signal.SIGTERM, signal.SIG_DFL) is during[0] is print
        run(nevals=0, stop=note)
        assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL != during[1]
    finally:
        signal.signal(signal.SIGTERM, before)
