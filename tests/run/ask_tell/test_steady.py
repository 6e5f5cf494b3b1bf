"""Ask and tell."""

import copy
import math
import pickle
import random
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from deap import base, tools

from deap_enlu import (
    CheckpointError,
    EvaluationError,
    ParetoFront,
    SteadyState,
    eaSteadyState,
    load_run,
)
from tests.run.problems import (
    make_class,
    make_population,
    make_stats,
    make_toolbox,
    noisy,
    outcome,
    totals,
    two_spheres,
)


def start(population=None, **options):
    toolbox = make_toolbox()
    toolbox.unregister("evaluate")
    return SteadyState(population or make_population(), toolbox, 0.9, 0.5, **options)


def answer(run, individuals):
    for individual in individuals:
        run.tell(individual, two_spheres(individual))


def ask(run, count):
    return [run.ask() for _ in range(count)]


@pytest.mark.parametrize("options", [{}, {"worst": "hypervolume", "unique": True}])
def test_one_at_a_time_it_is_the_serial_loop(options):
    hall = ParetoFront()
    with start(stats=make_stats(), halloffame=hall, **options) as run:
        for _ in range(10 + 45):
            individual = run.ask()
            run.tell(individual, noisy(individual))
    asked = outcome(run.population, run.logbook, hall)
    hall, toolbox = ParetoFront(), make_toolbox(noisy)
    result = eaSteadyState(make_population(), toolbox, 0.9, 0.5, 45, make_stats(), hall, **options)
    assert asked == outcome(*result, hall)


def test_batches_may_be_told_in_any_order():
    first, hall, told = make_population(), ParetoFront(), []
    with start(first, halloffame=hall) as run:
        for size in 4, 15, 15, 6:
            batch = ask(run, size)
            assert list(map(id, run.pending)) == list(map(id, batch))
            random.shuffle(batch)
            answer(run, batch)
            told += batch
    reference = tools.ParetoFront()
    reference.update(told)
    assert list(hall) == list(reference) and first == make_population()
    assert len(run.population) == 10 and totals(run.logbook) == (40, 0) and not run.pending


def test_the_pending_outlive_the_process_and_the_run_goes_on_exactly(tmp_path):
    def rest(run):
        answer(run, run.pending[::-1])
        answer(run, ask(run, 12))
        run.close()
        return outcome(run.population, run.logbook, [])

    run = start(checkpoint=tmp_path / "run", unique=True)
    batch = ask(run, 10)
    answer(run, batch[:6])
    run.fail(batch[6], "dropped on the floor")
    pending = batch[7:] + ask(run, 4)
    shutil.copy(tmp_path / "run", tmp_path / "killed")
    expected = rest(run)

    for _ in range(2):  # from the tail, then from the snapshot
        run = start(make_population(seed=2), checkpoint=tmp_path / "killed", unique=True)
        assert run.pending == pending and len(run.population) == 6
        run.close()
    assert rest(start(checkpoint=tmp_path / "killed", unique=True)) == expected
    kept = load_run(tmp_path / "killed").evaluations
    assert len(kept) == 26 and kept[6]["error"] == "dropped on the floor"
    assert [row["seconds"] is None for row in kept] == [False] * 7 + [True] * 7 + [False] * 12


def test_the_loop_takes_over_what_is_pending(tmp_path):
    with start(checkpoint=tmp_path / "run") as run:
        answer(run, ask(run, 10)[:8])
        ask(run, 3)
        pending = run.pending
    _, logbook = eaSteadyState(
        make_population(), make_toolbox(), 0.9, 0.5, 10, checkpoint=tmp_path / "run"
    )
    assert [row["genes"] for row in load_run(tmp_path / "run").evaluations[8:13]] == pending
    with start(checkpoint=tmp_path / "run") as run:
        assert totals(logbook) == (20, 0) and not run.pending


def test_a_copy_or_the_bare_genes_may_be_told():
    with start(make_population(kind=make_class(fitness=base.ConstrainedFitness))) as run:
        a, b = ask(run, 2)
        twin = copy.deepcopy(a)
        twin.stress, twin.fitness.constraint_violation = 5, [2.0]
        run.tell(twin, None)
        run.tell(list(b), (1, 2))
        assert list(map(id, run.population)) == [id(a), id(b)]
        assert (a.stress, a.fitness.rank, b.fitness.values) == (5, 1, (1, 2))


@pytest.mark.parametrize("values", [(1.0,), (1.0, math.nan), "12", 3.0])
def test_unusable_values_change_nothing(values, tmp_path):
    first = make_population(kind=make_class(fitness=base.ConstrainedFitness))
    with start(first, checkpoint=tmp_path / "run") as run:
        individual = run.ask()
        individual.fitness.constraint_violation = [0.0]
        with pytest.raises(ValueError, match=r"values|NaN|tuple"):
            run.tell(individual, values)
        assert run.pending == [individual] and not individual.fitness.valid
        assert individual.fitness.constraint_violation == [0.0]
        run.tell(individual, (1, 2), seconds=90)
    assert [row["seconds"] for row in load_run(tmp_path / "run").evaluations] == [90]


def test_a_result_that_cannot_be_saved_can_be_told_again(tmp_path):
    with start(checkpoint=tmp_path / "run") as run:
        individual = run.ask()
        individual.handle = threading.Lock()
        with pytest.raises(CheckpointError, match="cannot be saved"):
            run.tell(individual, (1, 2))
        del individual.handle
        run.tell(individual, (1, 2))
    assert len(load_run(tmp_path / "run").evaluations) == 1


def test_calls_out_of_turn_are_explained():
    with start() as run:
        batch = ask(run, 10)
        with pytest.raises(RuntimeError, match="no parents yet"):
            run.ask()
        answer(run, batch[:1])
        for stranger in batch[0], [9.0, 9.0, 9.0], None:
            with pytest.raises(ValueError, match="not pending"):
                run.tell(stranger, (1, 2))
        with pytest.raises(TypeError, match="exception or a text"):
            run.fail(batch[1], None)
        with pytest.raises(ValueError, match="seconds"):
            run.tell(batch[1], (1, 2), seconds=-1)
        with pytest.raises(TypeError, match="checkpoint"):
            pickle.dumps(run)
        assert len(run.pending) == 9
    with pytest.raises(RuntimeError, match="closed"):
        run.ask()


def test_a_first_population_that_all_fails_is_asked_again():
    with start() as run:
        first = ask(run, 10)
        for individual in first:
            run.fail(individual, OSError("no licence"))
        with pytest.raises(EvaluationError, match="first population"):
            run.ask()
        assert ask(run, 10) == first
        answer(run, first)
    assert totals(run.logbook) == (10, 0)


def test_an_error_in_the_statistics_loses_no_result(tmp_path):
    stats = tools.Statistics()
    stats.register("broken", lambda members: 1 / 0)
    with start(stats=stats, checkpoint=tmp_path / "run") as run:
        with pytest.raises(ZeroDivisionError):
            answer(run, ask(run, 10))
        with pytest.raises(RuntimeError, match="checkpoint has every result"):
            run.ask()
    with start(checkpoint=tmp_path / "run") as run:
        assert totals(run.logbook) == (10, 0) and not run.pending


def test_threads_may_share_a_run(tmp_path):
    with start(checkpoint=tmp_path / "run") as run, ThreadPoolExecutor(4) as threads:
        answer(run, ask(run, 10))
        list(threads.map(lambda _: answer(run, [run.ask()]), range(100)))
    assert totals(run.logbook) == (110, 0) and len(load_run(tmp_path / "run").evaluations) == 110
