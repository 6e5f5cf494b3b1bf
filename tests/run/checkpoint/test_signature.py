"""Telling one problem from another."""

import argparse
import array
import dataclasses
import functools
import os
import random
import sys
import threading
import types
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from deap import base

from deap_enlu import (
    CheckpointError,
    EvaluationError,
    ParetoFront,
    SteadyState,
    eaSteadyState,
    load_run,
)
from tests.run.checkpoint.runs import files
from tests.run.problems import (
    make_class,
    make_population,
    make_toolbox,
    noisy,
    outcome,
    totals,
    two_spheres,
)


def call(file, evaluate, nevals=5, population=None, **options):
    population = population or make_population()
    return eaSteadyState(
        population, make_toolbox(evaluate), 1, 1, nevals, checkpoint=file, **options
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"n": 12}, "population size is 10 there and 12 here"),
        ({"genes": 4}, "genome length is 3 there and 4 here"),
        ({"kind": make_class(weights=(-1.0, 1.0))}, "weights"),
        ({"kind": make_class(np.ndarray)}, "individual is 'list' there"),
        ({"halloffame": ParetoFront()}, "hall of fame"),
    ],
)
def test_a_file_of_other_individuals_is_refused_and_left_alone(file, change, message):
    def resume(halloffame=None, **population):
        call(file, two_spheres, population=make_population(**population), halloffame=halloffame)

    resume()
    before = files(file)
    with pytest.raises(CheckpointError, match=f"different problem: {message}"):
        resume(**change)
    assert files(file) == before


def loaded(individual, load):
    # The count is in the environment, which is no part of the digest.
    os.environ["CALLS"] = str(calls() + 1)
    a, b = two_spheres(individual)
    return a * float(load), b


def calls():
    return int(os.environ["CALLS"])


@pytest.fixture(autouse=True)
def count(monkeypatch):
    monkeypatch.setenv("CALLS", "0")


class Beam:
    def __init__(self, load, **others):
        self.load = load
        vars(self).update(others)

    def __call__(self, individual):
        return loaded(individual, self.load)

    def solve(self, individual):
        return self(individual)


@dataclasses.dataclass(slots=True)
class Case:
    load: float


def script(source, **names):
    """The `evaluate` of a script with these globals."""
    names |= {"__name__": "script", "loaded": loaded, "np": np, "functools": functools}
    exec(source, names)
    return names["evaluate"]


def reading(holder, read):
    return lambda individual: loaded(individual, read(holder))


def wrapped(function):
    return functools.wraps(function)(lambda individual: function(individual))


def module(**contents):
    made = types.ModuleType("settings")
    vars(made).update(contents)
    return made


HOLDERS = {
    "an object": Beam,
    "a method": lambda load: Beam(load).solve,
    "a decorator": lambda load: wrapped(Beam(load).solve),
    "a default": lambda load: lambda individual, load=load: loaded(individual, load),
    "a keyword": lambda load: functools.partial(loaded, load=load),
    "slots": lambda load: reading(Case(load), lambda case: case.load),
    "a namespace": lambda load: reading(argparse.Namespace(load=load), lambda given: given.load),
    "a dict with tuple keys": lambda load: reading({(0, 1): load}, lambda table: table[0, 1]),
    "an array.array": lambda load: reading(array.array("d", [load]), sum),
    "a range": lambda load: reading(range(load), len),
    "a set": lambda load: reading({"a" * load, "b"}, lambda words: sum(map(len, words))),
    "a strided array": lambda load: reading(np.full((4, 4), load)[::2], np.sum),
    "a table with text": lambda load: reading(
        pd.DataFrame({"name": ["steel"], "load": [load]}), lambda table: table["load"][0]
    ),
    "a text like a path": lambda load: reading("Ti/Al" if load == 1 else "Fe/C", len),
    "a function of NumPy": lambda load: reading(np.sin if load == 1 else np.cos, lambda f: f(1)),
    "a class attribute": lambda load: reading(type("Steel", (), {"E": load})(), lambda s: s.E),
    "a global": lambda load: script("evaluate = lambda x: loaded(x, LOAD)", LOAD=load),
    "a global of a helper": lambda load: script(
        "helper = functools.cache(lambda: sum(LOAD for _ in 'a'))\n"
        "evaluate = lambda x: loaded(x, helper())",
        LOAD=load,
    ),
    "a module": lambda load: script("evaluate = lambda x: loaded(x, m.L)", m=module(L=load)),
    "the code": lambda load: script(f"evaluate = lambda x: loaded(x, {load})"),
    "a name in the code": lambda load: script(
        f"evaluate = lambda x: loaded(x, np.{'sin' if load == 1 else 'cos'}(1))"
    ),
}


@pytest.mark.parametrize("make", HOLDERS.values(), ids=HOLDERS)
def test_another_load_is_refused_wherever_it_is_held_unless_forced(file, make):
    call(file, make(1))
    call(file, make(1))
    assert calls() == 15  # an unchanged one costs nothing
    before = files(file)
    with pytest.raises(CheckpointError, match=r'different problem: evaluate.*resume="force"'):
        call(file, make(500))
    assert files(file) == before
    assert totals(call(file, make(500), 9, resume="force")[1]) == (19, 0)
    call(file, make(500))
    assert calls() == 15 + 2 + 4


def test_the_refusal_shows_both_values(file):
    population, _ = call(file, Beam(1))
    with pytest.raises(CheckpointError) as refusal:
        call(file, Beam(500))
    shown = [each for each in population if str(each.fitness.values) in str(refusal.value)]
    assert len(shown) == 1 and str(Beam(500)(shown[0])) in str(refusal.value)


@pytest.mark.parametrize(
    "changed",
    [Beam(500.0, job=1), Beam(500, job=2), Beam(500, job=1).solve, Beam(500, job=threading.Lock())],
)
def test_a_change_that_keeps_the_values_costs_one_evaluation_that_leaves_no_trace(file, changed):
    expected = outcome(*call(None, Beam(500), 30), [])
    call(file, Beam(500, job=1), 10)
    before = calls()
    assert outcome(*call(file, changed, 30), []) == expected
    assert calls() - before == 21 and len(load_run(file).evaluations) == 40


def test_noise_gives_a_warning_and_the_run_of_an_unbroken_one(file, caplog):
    expected = outcome(*call(None, noisy, 30), [])
    call(file, noisy, 10)
    changed, first = (lambda individual: noisy(individual)), make_population(seed=2)
    assert outcome(*call(file, changed, 30, first), []) == expected
    assert "evaluate is noisy" in caplog.text


def test_an_evaluate_that_moves_the_genes_cannot_be_checked(file, caplog):
    def improving(individual):
        individual[0] /= 2
        return two_spheres(individual)

    before, _ = call(file, improving)
    after, _ = call(file, improving, resume="verify")
    assert after == before and "changes the genes" in caplog.text


class Counting(Beam):
    def __call__(self, individual):
        self.cache[len(self.cache)] = values = super().__call__(individual)
        if calls() == 13:
            raise KeyboardInterrupt
        return values


def test_state_that_changes_during_a_run_is_exempt(file):
    evaluate = Counting(1, cache={})
    with pytest.raises(KeyboardInterrupt):
        call(file, evaluate)
    call(file, evaluate, 8)
    call(file, evaluate, 9)
    assert totals(call(file, Counting(1, cache={}), 10)[1]) == (20, 0) and calls() == 21
    evaluate.load = 2
    with pytest.raises(CheckpointError, match="different problem"):
        call(file, evaluate)


def from_the_environment(individual):
    return loaded(individual, os.environ["LOAD"])


@pytest.mark.parametrize("where", ["here", "workers", "executor"])
def test_verify_finds_what_no_digest_can(file, monkeypatch, where):
    with ThreadPoolExecutor(1) as threads:
        options = {"here": {}, "workers": {"workers": 1}, "executor": {"executor": threads}}[where]
        monkeypatch.setenv("LOAD", "1")
        call(file, from_the_environment, resume="verify", **options)
        call(file, from_the_environment, 8, resume="verify", **options)
        assert calls() == (0 if where == "workers" else 19)
        monkeypatch.setenv("LOAD", "2")
        with pytest.raises(CheckpointError, match="different problem"):
            call(file, from_the_environment, resume="verify", **options)


def test_verify_needs_an_evaluate(file):
    toolbox = make_toolbox()
    toolbox.unregister("evaluate")
    with pytest.raises(ValueError, match="needs a toolbox with evaluate"):
        SteadyState(make_population(), toolbox, 1, 1, checkpoint=file, resume="verify")


def test_a_changed_constraint_is_refused(file):
    def resume(limit):
        def evaluate(individual):
            individual.fitness.constraint_violation = [individual[0] - limit]
            return two_spheres(individual)

        kind = make_class(fitness=base.ConstrainedFitness)
        call(file, evaluate, population=make_population(kind=kind))

    resume(5)
    with pytest.raises(CheckpointError, match=r"the violation 0\.0 and"):
        resume(-5)
    with pytest.raises(CheckpointError, match="the constraints"):
        resume(4)  # every member is still feasible


@pytest.mark.parametrize(
    "read", ["eval('LOAD')", "globals()['LOAD']", "load_by_import()", "wave.LOAD"]
)
def test_a_constant_that_the_code_does_not_name_is_found_too(file, tmp_path, monkeypatch, read):
    def resume(load):
        wave = module(LOAD=load, __name__="wave", __file__=str(tmp_path / "wave.py"))
        monkeypatch.setitem(sys.modules, "wave", wave)
        source = "def load_by_import():\n import wave\n return wave.LOAD\n"
        source += f"evaluate = lambda x: loaded(x, {read})"
        names = {"wave": wave} if read == "wave.LOAD" else {"LOAD": load}
        call(file, script(source, **({} if "import" in read else names)))

    resume(1)
    resume(1)
    with pytest.raises(CheckpointError, match="different problem"):
        resume(2)


def test_a_stored_design_that_now_fails_stops_the_resume(file):
    call(file, two_spheres)
    population, state = make_population(), random.getstate()
    with pytest.raises(CheckpointError, match="now fails with ZeroDivisionError") as refusal:
        call(file, lambda _: random.random() / 0, population=population)
    assert isinstance(refusal.value, EvaluationError) and random.getstate() == state


def test_a_corrected_result_is_not_the_one_to_be_checked(file):
    with SteadyState(make_population(3), make_toolbox(), 1, 1, checkpoint=file) as run:
        for _ in range(3):
            run.tell(individual := run.ask(), two_spheres(individual))
        run.correct(0, (0.0, 9.0))
        run.correct(1, (0.001, 8.0))
    call(file, two_spheres, population=make_population(3), resume="verify")


@pytest.mark.parametrize("size", [8, 14])
def test_force_takes_another_size_and_a_new_hall_of_fame(file, size):
    before, _ = call(file, two_spheres, 30)
    hall = ParetoFront()
    options = {"population": make_population(size), "halloffame": hall}
    after, _ = call(file, two_spheres, 30, resume="force", **options)
    assert len(after) == min(size, 10) and all(member in before for member in after)
    assert sorted(hall) == sorted(member for member in after if member.fitness.rank == 0)
    options = {"population": make_population(size), "halloffame": ParetoFront()}
    after, _ = call(file, two_spheres, 40, **options)
    assert len(after) == size and [row["genes"] for row in load_run(file).population] == after


@pytest.mark.parametrize(
    "change",
    [{"genes": 4}, {"kind": make_class(weights=(-1.0, 1.0))}, {"kind": make_class(np.ndarray)}],
)
def test_force_does_not_take_individuals_that_do_not_fit(file, change):
    call(file, two_spheres)
    with pytest.raises(CheckpointError, match="do not fit"):
        call(file, two_spheres, population=make_population(**change), resume="force")
