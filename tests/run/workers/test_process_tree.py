"""No worker and no solver outlives its evaluation or its run, and `finally` has its turn."""

import contextlib
import ctypes
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time

import psutil
import pytest

from deap_enlu.run.workers import Job, process_tree
from tests.run.problems import is_running, make_population, wait_until
from tests.run.workers.helpers import (
    MARK,
    die,
    drive,
    marked_population,
    script,
    start,
    workers_for,
)

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

# Each notes the id of a program that must end in $1. It is an orphan in the last two.
NOTE = "sh -c 'echo $$ >$0.new; mv $0.new $0; exec sleep 100' $1"
SOLVERS = [
    NOTE,
    f"timeout 100 {NOTE}",
    f"setsid -w {NOTE}",
    f"({NOTE} &)",
    f"(timeout 100 {NOTE} &)",
]


def noted(directory):
    return [int(path.read_text()) for path in directory.glob("*.id")]


def submit_and_stall(pool, directory, count):
    """Wait outside the pool until the solvers run, so that a slow machine cannot time out early."""
    drive(pool, until=lambda: pool.has_room)
    pool.submit(Job(0, make_population()[0]))
    wait_until(lambda: len(noted(directory)) == count)


@pytest.mark.skipif(not shutil.which("setsid"), reason="needs GNU's tools")
@pytest.mark.parametrize("wait", [os.system, lambda line: subprocess.run(line, shell=True)])
def test_a_timeout_runs_finally_and_ends_every_descendant(tmp_path, monkeypatch, wait):
    monkeypatch.setattr(process_tree, "GRACE", 30)  # which is not waited out

    def evaluate(individual):
        lines = [line.replace("$1", f"{tmp_path}/{i}.id") for i, line in enumerate(SOLVERS)]
        with tempfile.TemporaryDirectory(".scratch", dir=tmp_path):
            try:
                wait(" & ".join(lines) + "; wait")
            finally:
                subprocess.run(["sh", "-c", f"sleep 0.1; touch {tmp_path}/tidy"])

    with workers_for(evaluate, 1, timeout=0.01) as pool:
        submit_and_stall(pool, tmp_path, len(SOLVERS))
        assert isinstance(drive(pool)[0].error, TimeoutError)
        drive(pool, until=lambda: pool.has_room)
        assert not any(map(is_running, noted(tmp_path)))
    assert (tmp_path / "tidy").exists() and not list(tmp_path.glob("*.scratch"))


def test_those_who_ignore_the_grace_are_killed_while_the_others_work_on(tmp_path, monkeypatch):
    monkeypatch.setattr(process_tree, "GRACE", 0.3)

    def evaluate(individual):
        if individual[0] != MARK:
            wait_until(lambda: not any(map(is_running, noted(tmp_path))))
            return 1.0, 2.0
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        (tmp_path / "worker.id").write_text(str(os.getpid()))
        subprocess.run(["sh", "-c", NOTE, "sh", tmp_path / "solver.id"])

    hung, innocent = (Job(i, ind) for i, ind in enumerate(marked_population(0)[:2]))
    with workers_for(evaluate, 2, timeout=1.5) as pool:
        outcomes = drive(pool, [hung], until=lambda: (tmp_path / "solver.id").exists())
        outcomes += drive(pool) + drive(pool, [innocent])
    assert [type(outcome.error) for outcome in outcomes] == [TimeoutError, type(None)]


def test_a_crash_is_seen_and_its_orphans_end_though_one_holds_the_pipe(tmp_path):
    def evaluate(individual):
        subprocess.Popen(["sh", "-c", NOTE, "sh", tmp_path / "solver.id"], close_fds=False)
        wait_until(lambda: noted(tmp_path))
        if not ctypes.PyDLL(None).fork():  # unknown to Python, so the child closes nothing
            ctypes.CDLL(None).sleep(100)
        die()

    with workers_for(evaluate, 1) as pool:
        (outcome,) = drive(pool, [Job(0, make_population()[0])])
        assert "signal 9" in str(outcome.error) and not is_running(*noted(tmp_path))


def test_a_workers_sigterm_is_a_failure_only_once_the_runs_own_is_overdue(monkeypatch):
    monkeypatch.setattr(process_tree, "GRACE", 0.5)
    with workers_for(lambda ind: signal.raise_signal(signal.SIGTERM), 1) as pool:
        drive(pool, until=lambda: pool.has_room)
        sent = time.monotonic()
        (outcome,) = drive(pool, [Job(0, make_population()[0])])
        assert time.monotonic() - sent >= 0.5 and isinstance(outcome.error, ChildProcessError)


@contextlib.contextmanager
def hanging_run(directory, how, workers, *method):
    """Yield a run and its workers and solvers, and see that none is left once the run has ended."""
    for name in "ids", "scratch":
        (directory / name).mkdir()
    with start(script("hang.py", directory, how, workers, *method), stderr=subprocess.PIPE) as run:
        processes = []
        try:
            wait_until(lambda: len(list(directory.glob("ids/*"))) == 2 * workers)
            processes = [psutil.Process(int(path.name)) for path in directory.glob("ids/*")]
            yield run, processes
            wait_until(lambda: not any(is_running(process.pid) for process in processes), 30)
        finally:
            run.kill()
            for process in processes:
                with contextlib.suppress(psutil.NoSuchProcess):
                    process.kill()


@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_process_and_no_scratch_outlives_a_stopped_run(tmp_path, stop):
    with hanging_run(tmp_path, "wait", 2) as (run, _):
        run.send_signal(getattr(signal, stop))
        _, err = run.communicate(timeout=30)
    assert err.count("Traceback") == err.count("KeyboardInterrupt") == (stop == "SIGINT")
    assert not list(tmp_path.glob("scratch/*"))


def test_a_program_may_exit_while_a_daemon_thread_is_in_a_run(tmp_path):
    with hanging_run(tmp_path, "thread", 1) as (run, _):
        run.send_signal(signal.SIGINT)
        run.communicate(timeout=30)


def test_a_worker_that_holds_the_gil_ends_with_a_killed_run(tmp_path):
    with hanging_run(tmp_path, "spin", 1, "forkserver") as (run, processes):
        (worker,) = (process for process in processes if process.name() != "sleep")
        spent = worker.cpu_times().user
        wait_until(lambda: worker.cpu_times().user > spent + 0.03)
        run.kill()


@pytest.mark.parametrize("error", [psutil.NoSuchProcess, FileNotFoundError])
@pytest.mark.parametrize("victim", ["worker", "solver"])
def test_a_process_may_end_before_any_question_about_it(monkeypatch, victim, error):
    """Which of psutil's calls then raise depends on the system, so here they all do."""

    def ending_first(method):
        def wrapper(process, *arguments):
            nonlocal questions_left
            pid = arguments[0] if arguments else process.pid
            if pid == pids[victim]:
                questions_left -= 1
                if questions_left <= 0:
                    popens[victim].kill()
                    popens[victim].wait()
                    raise error(pid)
            return method(process, *arguments)

        return wrapper

    # The solver has a session of its own, and is known only as the child of the worker.
    pids, real_ppid = {victim: None}, psutil.Process.ppid

    def ppid(process):
        parent = real_ppid(process)
        return pids["worker"] if process.pid == pids["solver"] else parent

    monkeypatch.setattr(psutil, "pids", lambda: list(pids.values()))
    monkeypatch.setattr(psutil.Process, "ppid", ppid)
    for name in "__init__", "ppid", "create_time", "is_running", "status", "terminate", "kill":
        monkeypatch.setattr(psutil.Process, name, ending_first(getattr(psutil.Process, name)))
    for questions in range(1, 16):
        questions_left = questions
        popens = {
            name: subprocess.Popen(["sleep", "100"], start_new_session=True)
            for name in ("worker", "solver")
        }
        pids = {name: popen.pid for name, popen in popens.items()}
        try:
            process_tree.Termination([pids["worker"]]).wait()
            assert popens["worker"].poll() is not None
            # A solver is out of reach only if the worker had ended before it was first seen.
            assert popens["solver"].poll() is not None or (victim == "worker" and questions <= 2)
        finally:
            for popen in popens.values():
                popen.kill()
                popen.wait()
