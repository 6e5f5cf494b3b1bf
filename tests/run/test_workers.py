"""Runs on real processes, threads and a real Dask cluster."""

import multiprocessing
import os
import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
from distributed import Client, KilledWorker, LocalCluster

from deap_enlu.run import EvaluationError, eaSteadyState
from tests.run.problems import (
    ROOT,
    is_running,
    make_class,
    make_population,
    make_toolbox,
    start_script,
    totals,
    two_spheres,
    wait_until,
)
from tests.run.scripts import trees

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and fork")
MARK = 99.0  # no offspring has it: a marked individual fails, so it never becomes a parent


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = set(multiprocessing.active_children())
    yield
    assert set(multiprocessing.active_children()) <= before


@pytest.fixture
def spawn():
    before = multiprocessing.get_start_method(allow_none=True)
    multiprocessing.set_start_method("spawn", force=True)
    yield
    multiprocessing.set_start_method(before, force=True)


def marked_population(*positions):
    population = make_population()
    for position in positions:
        population[position][0] = MARK
    return population


def on_the_mark(action):
    return make_toolbox(lambda ind: action() if ind[0] == MARK else two_spheres(ind))


def die():
    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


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


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_trees_and_lambdas_from_a_script(method):
    script = start_script("trees.py", method, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    out, err = script.communicate(timeout=120)
    assert (script.returncode, err) == (0, "")
    assert [line.split()[0] for line in out.splitlines()] == ["52"] * 3


def test_trees_and_lambdas_from_a_notebook_with_a_bar(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    methods = [m for m in ("spawn", "fork") if m in multiprocessing.get_all_start_methods()]
    cells = [Path(trees.__file__).read_text(), *(f"main({method!r})" for method in methods)]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.NotebookClient(notebook, timeout=120).execute()
    for cell in notebook.cells[1:]:
        assert "100%" in str(cell.outputs) or "widget" in str(cell.outputs)


class AwkwardError(Exception):
    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")


def fail(error):
    raise error


FAILURES = [
    (lambda: {}["key"], KeyError, "key"),
    (lambda: (1.0, float("nan")), ValueError, "(?i)nan"),
    (lambda: (1.0,), ValueError, "1 values for 2 weights"),
    (lambda: (1.0, threading.Lock()), TypeError, "lock"),
    (lambda: sys.exit(3), SystemExit, "3"),
    (lambda: fail(AwkwardError(1, 2)), RuntimeError, "AwkwardError: 1 and 2"),
    (lambda: fail(OSError(threading.Lock())), RuntimeError, "OSError"),
    (lambda: os._exit(7), ChildProcessError, "exited with code 7"),
    (lambda: os._exit(0), ChildProcessError, "exited with code 0"),
    pytest.param(die, ChildProcessError, "killed by signal 9", marks=posix),
]


@pytest.mark.parametrize(("action", "cause", "message"), FAILURES)
def test_failures_are_raised_or_skipped(action, cause, message):
    population = marked_population(4)
    culprit = population[4]
    with pytest.raises(EvaluationError, match=message) as caught:
        eaSteadyState(population, on_the_mark(action), 0.9, 0.5, 20, workers=2)
    assert caught.value.individual is culprit and type(caught.value.cause) is cause

    population, logbook = eaSteadyState(
        marked_population(0, 1, 9), on_the_mark(action), 0.9, 0.5, 20, workers=2, on_error="skip"
    )
    assert totals(logbook) == (30, 3) and len(population) == 10


def test_the_workers_traceback_is_kept():
    with pytest.raises(EvaluationError) as caught:
        eaSteadyState(
            marked_population(0), on_the_mark(lambda: fail(KeyError())), 1, 1, 0, workers=1
        )
    assert "in fail" in str(caught.value.cause.__cause__)


@posix
def test_a_hung_worker_is_replaced_and_an_innocent_evaluation_outlasts_it(tmp_path):
    def evaluate(individual):
        (tmp_path / f"call{individual[0]}-{os.getpid()}").touch(exist_ok=False)
        if individual[0] == MARK:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            program = subprocess.Popen(["sleep", "100"])
            (tmp_path / "program").write_text(str(program.pid))
            program.wait()
        if individual[0] == 1:
            time.sleep(1)  # so that the next one's deadline is well after the hung one's
        if individual[0] == 2:
            wait_until(lambda: not is_running(int((tmp_path / "program").read_text())))
        return two_spheres(individual)

    population = marked_population(0)
    population[1][0], population[2][0] = 1, 2
    population, logbook = eaSteadyState(
        population, make_toolbox(evaluate), 1, 1, 0, workers=2, timeout=2.5, on_error="skip"
    )
    assert totals(logbook) == (10, 1) and len(list(tmp_path.glob("call*"))) == 10
    assert 2 in [ind[0] for ind in population]


def test_a_timeout_raises_and_does_not_count_a_workers_start(spawn):
    class SlowToLoad:
        def __reduce__(self):
            return time.sleep, (1.2,)

    cargo, population = SlowToLoad(), marked_population(2)
    toolbox = on_the_mark(lambda: time.sleep(100) or cargo)
    with pytest.raises(EvaluationError, match="no result in 1 seconds") as caught:
        eaSteadyState(population, toolbox, 0.9, 0.5, 5, workers=1, timeout=1)
    assert caught.value.individual[0] == MARK and isinstance(caught.value.cause, TimeoutError)


def test_large_individuals_in_transit_do_not_hang_the_end_of_a_run():
    population = [make_class(np.ndarray)(np.zeros(100_000))] * 12
    with pytest.raises(EvaluationError, match="code 1"):
        eaSteadyState(population, make_toolbox(lambda ind: os._exit(1)), 1, 1, 0, workers=4)


@posix
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_process_outlives_a_stopped_run(tmp_path, stop):
    with start_script("hang.py", tmp_path, stderr=subprocess.PIPE) as script:
        try:
            wait_until(lambda: len(list(tmp_path.iterdir())) == 4)
        finally:
            script.send_signal(getattr(signal, stop))
        _, err = script.communicate(timeout=30)
    assert err.count("Traceback") == err.count("KeyboardInterrupt") == (stop == "SIGINT")
    wait_until(lambda: not any(is_running(int(path.name)) for path in tmp_path.iterdir()), 10)


def test_what_cannot_travel_is_refused_unless_it_need_not(spawn):
    lock = threading.Lock()
    toolbox = make_toolbox(lambda ind: lock and two_spheres(ind))
    with pytest.raises(TypeError, match=r"evaluate.*cannot be sent.*lock"):
        eaSteadyState(make_population(), toolbox, 0.9, 0.5, 5, workers=1)
    with ThreadPoolExecutor(2) as executor:
        _, logbook = eaSteadyState(make_population(), toolbox, 0.9, 0.5, 5, executor=executor)
    assert totals(logbook) == (15, 0)


def test_a_pools_map_on_the_toolbox_stays_behind(spawn):
    toolbox = make_toolbox(lambda ind: toolbox.score(ind))
    toolbox.register("score", two_spheres)
    with ThreadPoolExecutor(1) as executor:
        toolbox.register("map", executor.map)
        _, logbook = eaSteadyState(make_population(), toolbox, 0.9, 0.5, 5, workers=1)
    assert totals(logbook) == (15, 0)


def test_a_worker_that_cannot_start_ends_the_run(spawn):
    class Missing:
        def __reduce__(self):
            return __import__, ("a_module_that_workers_lack",)

    cargo = Missing()
    toolbox = make_toolbox(lambda ind: cargo)
    with pytest.raises(RuntimeError, match=r"could not start.*a_module_that_workers_lack"):
        eaSteadyState(make_population(), toolbox, 0.9, 0.5, 5, workers=1, on_error="skip")


def test_an_executor_that_does_not_tell_its_size():
    class Inline(Executor):
        def submit(self, function, *arguments):
            future = Future()
            future.set_result(function(*arguments))
            return future

    with pytest.raises(ValueError, match="pass workers="):
        eaSteadyState(make_population(), make_toolbox(), 0.9, 0.5, 5, executor=Inline())
    _, logbook = eaSteadyState(
        make_population(), make_toolbox(), 0.9, 0.5, 5, executor=Inline(), workers=30
    )
    assert totals(logbook) == (15, 0)


def test_a_broken_executor_ends_the_run_even_when_skipping():
    with ProcessPoolExecutor(2) as executor, pytest.raises(EvaluationError, match="for good"):
        eaSteadyState(
            marked_population(5), on_the_mark(die), 1, 1, 20, executor=executor, on_error="skip"
        )


def test_timeouts_on_an_executor_leave_the_worker_alone_and_spare_the_rest():
    release = threading.Event()
    toolbox = on_the_mark(release.wait)
    with ThreadPoolExecutor(2) as executor:
        options = {"executor": executor, "on_error": "skip"}
        try:
            with pytest.raises(ValueError, match="cannot be kept with workers=3"):
                eaSteadyState(make_population(), toolbox, 1, 1, 9, workers=3, timeout=1, **options)
            _, logbook = eaSteadyState(marked_population(0), toolbox, 1, 1, 9, timeout=1, **options)
            assert totals(logbook) == (19, 1)
            with pytest.raises(EvaluationError, match="every worker of the executor hangs"):
                eaSteadyState(
                    marked_population(0), toolbox, 1, 1, 9, workers=1, timeout=0.05, **options
                )
        finally:
            release.set()


def test_a_late_worker_of_an_executor_is_used_again():
    with ThreadPoolExecutor(1) as executor:
        toolbox = on_the_mark(lambda: time.sleep(1) or (-1.0, -1.0))
        population, logbook = eaSteadyState(
            marked_population(0), toolbox, 1, 1, 9, executor=executor, timeout=0.5, on_error="skip"
        )
    assert totals(logbook) == (19, 1) and all(ind[0] != MARK for ind in population)


@pytest.fixture(scope="class")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    options["scheduler_kwargs"] = {"allowed_failures": 1}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


class TestDask:
    @pytest.fixture
    def no_process_is_left(self):
        """The cluster replaces its own workers."""

    def test_trees_and_lambdas_from_a_script(self, client):
        script = start_script("trees.py", "dask", client.scheduler.address, stdout=subprocess.PIPE)
        out, _ = script.communicate(timeout=120)
        assert [line.split()[0] for line in out.splitlines()] == ["52"] * 2

    def test_equal_individuals_are_evaluated_apart(self, client):
        toolbox = make_toolbox(lambda ind: (random.random(), np.random.random()))
        for options in {"executor": client}, {"executor": client.get_executor(), "workers": 2}:
            population, _ = eaSteadyState(make_population(1) * 10, toolbox, 1, 1, 0, **options)
            assert len({value for ind in population for value in ind.fitness.values}) == 20

    def test_a_worker_killed_in_mid_run_loses_nothing(self, client, tmp_path):
        def evaluate(individual):
            (tmp_path / f"{os.getpid()}-{os.urandom(4).hex()}").touch()
            if len(list(tmp_path.iterdir())) >= 15 and not (tmp_path / "killed").exists():
                try:
                    (tmp_path / "killed").touch(exist_ok=False)
                    die()
                except FileExistsError:
                    pass
            return two_spheres(individual)

        toolbox = make_toolbox(evaluate)
        _, logbook = eaSteadyState(make_population(), toolbox, 0.9, 0.5, 30, executor=client)
        assert totals(logbook) == (40, 0) and (tmp_path / "killed").exists()

    def test_an_individual_that_kills_every_worker_is_a_failure(self, client):
        with pytest.raises(EvaluationError) as caught:
            eaSteadyState(
                marked_population(3), on_the_mark(die), 1, 1, 5, executor=client, workers=1
            )
        assert caught.value.individual[0] == MARK and isinstance(caught.value.cause, KilledWorker)
        _, logbook = eaSteadyState(
            make_population(), make_toolbox(), 1, 1, 5, executor=client, workers=2
        )
        assert totals(logbook) == (15, 0)
