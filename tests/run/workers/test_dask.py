"""Runs on real Dask clusters."""

import contextlib
import gc
import multiprocessing
import os
import random
import subprocess
import time
from multiprocessing import forkserver

import dask
import numpy as np
import pytest
from distributed import Client, KilledWorker, LocalCluster

from deap_enlu import EvaluationError, eaSteadyState
from deap_enlu.run.workers import Job
from deap_enlu.run.workers import dask as dask_workers
from tests.run.problems import (
    make_population,
    make_toolbox,
    start_script,
    totals,
    two_spheres,
    wait_until,
)
from tests.run.workers.helpers import MARK, die, drive, marked_population, on_the_mark, workers_for

QUIET = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "silence_logs": 50,
    "threads_per_worker": 1,
}


@contextlib.contextmanager
def connected(scheduler=(), **options):
    # Without a dashboard Dask still serves HTTP, on every interface unless it is told otherwise.
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0", **dict(scheduler)}
    with (
        LocalCluster(**QUIET, scheduler_kwargs=scheduler, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(scope="module")
def client():
    """A cluster of processes. A spawned one would import for seconds, again after every kill."""
    method = "spawn"
    if "forkserver" in multiprocessing.get_all_start_methods():
        method = "forkserver"
        multiprocessing.set_forkserver_preload(["distributed", "tests.run.workers.helpers"])
        forkserver.ensure_running()
    with (
        dask.config.set({"distributed.worker.multiprocessing-method": method}),
        connected({"allowed_failures": 1}, n_workers=2) as client,
    ):
        yield client


@pytest.fixture
def elastic(monkeypatch):
    """A cluster that starts empty. Its workers are threads, which come and go quickly."""
    monkeypatch.setattr("deap_enlu.run.workers.executor.LONGEST_WAIT", 0.03)
    with connected(n_workers=0, processes=False, protocol="tcp://") as client:
        yield client


def jobs(count):
    return [Job(i, individual) for i, individual in enumerate(make_population(count))]


def gated(directory):
    """Return an evaluation that notes its start, and waits for the file `open`."""

    def evaluate(individual):
        (directory / f"call-{os.urandom(4).hex()}").touch()
        wait_until((directory / "open").exists)
        return two_spheres(individual)

    return evaluate


def calls(directory):
    return len(list(directory.glob("call-*")))


def test_trees_and_lambdas_from_a_script(client):
    script = start_script("trees.py", "dask", client.scheduler.address, stdout=subprocess.PIPE)
    out, _ = script.communicate(timeout=120)
    assert [line.split()[0] for line in out.splitlines()] == ["52"] * 2


def test_equal_individuals_are_evaluated_apart(client):
    toolbox = make_toolbox(lambda ind: (random.random(), np.random.random()))
    for options in {"executor": client}, {"executor": client.get_executor(), "workers": 2}:
        population, _ = eaSteadyState(make_population(1) * 10, toolbox, 1, 1, 0, **options)
        assert len({value for ind in population for value in ind.fitness.values}) == 20


def test_a_worker_killed_in_mid_run_loses_nothing(client, tmp_path):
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


def test_an_individual_that_kills_every_worker_is_a_failure(client):
    with pytest.raises(EvaluationError) as caught:
        eaSteadyState(marked_population(3), on_the_mark(die), 1, 1, 5, executor=client, workers=1)
    assert caught.value.individual[0] == MARK and isinstance(caught.value.cause, KilledWorker)
    _, logbook = eaSteadyState(
        make_population(), make_toolbox(), 1, 1, 5, executor=client, workers=2
    )
    assert totals(logbook) == (15, 0)


def test_a_restart_costs_no_evaluation(elastic, tmp_path):
    elastic.cluster.scale(2)
    with workers_for(gated(tmp_path), executor=elastic, timeout=60) as pool:
        drive(pool, jobs(2), until=lambda: calls(tmp_path) == 2)
        elastic.restart(wait_for_workers=False)  # without nannies, the workers are gone
        (tmp_path / "open").touch()
        elastic.cluster.scale(3)
        assert [outcome.error for outcome in drive(pool)] == [None, None]
    assert calls(tmp_path) == 4


def test_the_number_in_flight_follows_the_cluster(elastic, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(dask_workers, "_WARN_AFTER", 0)
    with workers_for(gated(tmp_path), executor=elastic) as pool:
        drive(pool, until=lambda: "no workers" in caplog.text)
        elastic.cluster.scale(3)
        drive(pool, jobs(9), until=lambda: calls(tmp_path) == 3)
        assert pool.in_flight == 3 and not pool.has_room
        (tmp_path / "open").touch()
        elastic.cluster.scale(1)
        outcomes = drive(pool) + drive(pool, until=lambda: pool.size == 1)
        assert [outcome.error for outcome in outcomes] == [None] * 3
        pool.submit(jobs(1)[0])
        assert not pool.has_room and drive(pool)[0].error is None


def test_an_adaptive_cluster_is_given_cause_to_grow(elastic, tmp_path):
    elastic.cluster.adapt(minimum=0, maximum=3, interval="20ms", target_duration="10ms")
    with workers_for(gated(tmp_path), executor=elastic) as pool:
        drive(pool, jobs(9), until=lambda: calls(tmp_path) >= 3)
        (tmp_path / "open").touch()
        assert not any(outcome.error for outcome in drive(pool))


def test_only_the_evaluation_is_timed(elastic, tmp_path):
    elastic.cluster.scale(1)
    quick, hung = (Job(i, ind) for i, ind in enumerate(marked_population(1)[:2]))
    evaluate = on_the_mark(lambda: wait_until((tmp_path / "open").exists)).evaluate
    with workers_for(evaluate, 3, elastic, 0.7) as pool:
        drive(pool, until=lambda: pool.has_room)
        elastic.submit(lambda: (tmp_path / "busy").touch() or time.sleep(1)).add_done_callback(id)
        wait_until((tmp_path / "busy").exists)
        outcomes = drive(pool, [quick]) + drive(pool, [hung])
        (tmp_path / "open").touch()
    assert [type(outcome.error) for outcome in outcomes] == [type(None), TimeoutError]


def test_work_that_queues_behind_a_hung_evaluation_goes_elsewhere_or_ends_the_run(
    elastic, tmp_path
):
    toolbox = on_the_mark(lambda: wait_until((tmp_path / "open").exists))
    options = {"executor": elastic, "workers": 4, "on_error": "skip"}
    elastic.cluster.scale(2)
    try:
        _, logbook = eaSteadyState(marked_population(5), toolbox, 1, 1, 9, timeout=1, **options)
        assert totals(logbook) == (19, 1)
        with pytest.raises(EvaluationError, match="every worker of the executor hangs"):
            eaSteadyState(marked_population(0), toolbox, 1, 1, 9, timeout=0.05, **options)
    finally:
        (tmp_path / "open").touch()


def test_a_lost_connection_costs_no_evaluation_and_a_closed_client_ends_the_run(elastic, tmp_path):
    elastic.cluster.scale(1)
    with workers_for(gated(tmp_path), executor=elastic, timeout=60) as pool:
        drive(pool, jobs(1), until=lambda: calls(tmp_path))
        link = elastic.scheduler_comm
        elastic.loop.add_callback(link.comm.abort)
        wait_until(lambda: elastic.scheduler_comm is not link)
        (tmp_path / "open").touch()
        assert [outcome.error for outcome in drive(pool)] == [None]
        elastic.close()
        with pytest.raises(EvaluationError, match="client is closed"):
            drive(pool, jobs(1))


def test_a_run_that_ends_with_work_in_flight_logs_nothing(elastic, tmp_path, caplog):
    elastic.cluster.scale(1)
    with workers_for(gated(tmp_path), 2, elastic) as pool:
        drive(pool, until=lambda: pool.has_room and not pool.tasks)
        drive(pool, jobs(2), until=lambda: calls(tmp_path) and pool.in_flight == 2)
    wait_until(lambda: not elastic.futures)
    (tmp_path / "open").touch()
    elastic.nthreads()  # by now the event loop has ended the tasks
    gc.collect()
    assert [record.message for record in caplog.records if record.name == "asyncio"] == []
