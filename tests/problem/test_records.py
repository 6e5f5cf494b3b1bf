"""What is on record stays right, with a checkpoint and without."""

import itertools
import pickle
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from deap_enlu import CheckpointError, Integer, Problem, Real, load_run
from tests.problem.cooler import cooler, evaluate, genes, undominated

LINE = Problem({"x": Real(0, 1)}, minimize=["a", "b"])


@pytest.fixture(params=[None, "lab"])
def file(request, tmp_path):
    return request.param and tmp_path / request.param


def line(design):
    return {"a": design["x"], "b": 1 - design["x"]}


def test_a_design_that_is_changed_after_tell_keeps_its_record(file):
    with LINE.start(checkpoint=file) as run:
        x = (design := run.ask())["x"]
        run.tell(design, line(design))
        design["x"] = 0.123
        run.correct(design, {"a": 5, "b": 5})
        assert genes(run.result().evaluations) == run.population == [{"x": x}]


@pytest.mark.parametrize(
    ("variable", "made", "kept"),
    [(Integer(1, 5), 2.5, None), (Real(0, 0.3, step=0.1), 0.1 * 3, 0.3)],
)
def test_the_search_and_the_front_agree_on_a_changed_value(variable, made, kept, file):
    with Problem({"x": variable}, minimize="a").start(checkpoint=file) as run:
        (design := run.ask())["x"] = made
        run.tell(design, {"a": 0})
        assert bool(design.fitness.constraint_violation) == (kept is None)
        assert genes(run.result().front) == ([] if kept is None else [{"x": kept}])


def test_a_failure_keeps_its_labels_and_is_no_withdrawal_and_a_result_stays_as_it_was(file):
    with LINE.start(checkpoint=file, size=2) as run:
        (design := run.ask()).sample = "S0"
        run.fail(design, "withdrawn")
        early = run.result()
        for _ in range(9):
            run.tell(design := run.ask(), line(design))
    assert early.evaluations[0]["extras"] == {"sample": "S0"} and not early.logbook
    assert "1 failed" in str(early) and "1 withdrawn" not in str(early)


def test_a_corrected_slip_leaves_no_trace_in_the_scale_of_a_limit(file):
    def violations(slip, file):
        problem = Problem({"x": Real(0, 1)}, minimize="a", limits={"g": (None, 0), "h": (None, 0)})
        with problem.start(checkpoint=file, seed=1) as run:
            for g, h in (slip, 1), (2, 3), (4, 1):
                run.tell(run.ask(), {"a": 0, "g": g, "h": h})
            if slip != 1:
                run.correct(0, {"a": 0, "g": 1, "h": 1})
            run.tell(run.ask(), {"a": 0, "g": 3, "h": 3})
            return [each.fitness.constraint_violation for each in run.population]

    assert violations(1e6, file) == violations(1, None)


def interrupt_at(count, action):
    """Raise `KeyboardInterrupt` at that line of Python. Return whether there were so many."""

    def trace(frame, event, argument):
        if event == "line" and next(lines) == count:
            raise KeyboardInterrupt
        return trace

    lines, before = itertools.count(), sys.gettrace()
    sys.settrace(trace)
    try:
        action()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(before)
    return False


def test_ctrl_c_at_any_moment_of_tell_records_the_trial_once_and_leaves_random_alone(file):
    run, state, told = LINE.start(checkpoint=file, size=4, model=False), random.getstate(), []
    for count in range(0, 10_000, 3 if file else 1):
        design = run.ask()
        told.append(trial := run.trial(design))
        interrupted = interrupt_at(count, lambda: run.tell(design, line(design)))  # noqa: B023
        if file:
            run.close()
            run = LINE.start(checkpoint=file, size=4, model=False)
        if run.pending:
            run.tell(trial, line(design))
        assert [row["trial"] for row in run.result().evaluations] == told
        if not interrupted:
            break
    run.close()
    assert len(told) > 9 and random.getstate() == state


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-1],
        lambda data: data[:-1] + bytes([data[-1] ^ 1]),
        lambda data: data[: data.rindex(b'{"ended"') + 5],
        lambda data: data[: data.rindex(b'{"ended"') - 20],
    ],
    ids=["cut", "changed", "cut in its view", "cut in its head"],
)
def test_the_records_outlive_a_damaged_end(damage, tmp_path, caplog):
    whole = cooler().optimize(evaluate, 100, checkpoint=(file := tmp_path / "run"), model=False)
    file.write_bytes(damage(file.read_bytes()))
    read = load_run(file)
    assert (read.evaluations, read.front) == (whole.evaluations, whole.front)
    assert "100 whole records" in caplog.text and "evaluations: 100" in str(read)
    with pytest.raises(CheckpointError, match='resume="force"'):
        cooler().optimize(evaluate, 120, checkpoint=file)
    result = cooler().optimize(evaluate, 120, checkpoint=file, resume="force", model=False)
    assert result.evaluations[:100] == whole.evaluations and len(result.evaluations) == 120
    assert len({str(each) for each in genes(result.evaluations)}) == 120
    feasible = [row for row in result.evaluations if not row["violation"]]
    assert {row["trial"] for row in result.front} == undominated(feasible)


@pytest.mark.parametrize(("noise", "factor"), [(1e-6, 3), (1e-6, 1), (0.3, 1)])
def test_a_change_far_beyond_the_noise_is_refused(noise, factor, tmp_path, caplog):
    def run(factor):
        def noisy(design):
            return {name: factor * x + rng.gauss(0, noise) for name, x in line(design).items()}

        return LINE.optimize(noisy, 20, checkpoint=tmp_path / "run", resume="verify", seed=1)

    rng = random.Random(1)
    run(1)
    if factor == 1:
        assert run(factor) and "is noisy" in caplog.text
    else:
        with pytest.raises(CheckpointError, match="evaluate has changed"):
            run(factor)


@pytest.mark.parametrize("resume", ["check", "verify"])
def test_a_resume_says_what_it_did_not_check(resume, tmp_path, caplog):
    for _ in range(2):
        LINE.optimize(line, 5, checkpoint=tmp_path / "run", resume=resume)
    said = "the environment were not checked" in caplog.text and 'resume="verify"' in caplog.text
    assert said == (resume == "check")


class Counted(np.ndarray):
    def tolist(self):
        pytest.fail("a large array was converted")


def with_odd_extras(design):
    serial = 2**60 + 1 if design["x"] < 0.5 else None
    fields = {"field": np.zeros(10**5).view(Counted)}
    return line(design) | {"lock": threading.Lock(), "serial": serial, "fields": fields}


@pytest.mark.parametrize("workers", [None, 1])
def test_any_extra_is_kept_as_far_as_it_can_be(workers, file):
    frame = LINE.optimize(with_odd_extras, 10, checkpoint=file, workers=workers).to_frame()
    assert set(frame.serial) == {2**60 + 1, None} and frame.lock.str.contains("lock").all()
    assert set(frame.fields) == {"<dict, too long to keep>"}


@pytest.mark.parametrize("model", [False, True])
def test_seeded_runs_repeat_in_two_threads(model, path):
    def run(seed):
        return genes(cooler().optimize(evaluate, 150, seed=seed, model=model).evaluations)

    interval, before = (
        sys.getswitchinterval(),
        (random.getstate(), pickle.dumps(np.random.get_state())),
    )
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(2) as threads:
            together = list(threads.map(run, [1, 2]))
    finally:
        sys.setswitchinterval(interval)
    assert together == [run(1), run(2)]
    assert (random.getstate(), pickle.dumps(np.random.get_state())) == before
