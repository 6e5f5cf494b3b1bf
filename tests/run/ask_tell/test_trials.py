"""Trial numbers, labels, and designs of one's own."""

import copy
import shutil

import numpy as np
import pandas as pd
import pytest
from deap import base

from deap_enlu import ParetoFront, load_run
from tests.run.ask_tell.test_steady import answer, ask, start
from tests.run.problems import make_class, make_population, totals, two_spheres


def killed(file):
    return shutil.copy(file, file.with_name("killed"))


def test_a_number_outlives_the_process_and_stands_for_the_individual(tmp_path):
    with start(checkpoint=tmp_path / "run") as run:
        answer(run, ask(run, 10))
        sheet = {run.trial(each): [float(f"{x:.15g}") for x in each] for each in ask(run, 4)}
        assert list(sheet) == [10, 11, 12, 13]
        file = killed(tmp_path / "run")
    with start(checkpoint=file) as run:
        genes = [list(each) for each in run.pending]
        assert list(map(run.trial, run.pending)) == list(sheet)
        run.tell(np.int64(13), two_spheres(sheet[13]))
        run.tell(10.0, two_spheres(sheet[10]))
        run.fail(12, "spilt")
        assert run.trial(run.ask()) == 14 and run.trial(genes[3]) == 13
    rows = load_run(file).evaluations[10:]
    assert [(row["trial"], row["genes"]) for row in rows] == [(10 + i, genes[i]) for i in (3, 0, 2)]


@pytest.mark.parametrize(
    ("number", "message"),
    [(0, "not pending"), (7, "not been asked"), (1.5, "whole number"), (True, "whole number")],
)
def test_a_wrong_number_is_refused(number, message):
    with start() as run:
        answer(run, ask(run, 2)[:1])
        with pytest.raises((TypeError, ValueError), match=message):
            run.tell(number, (1, 2))
        assert len(run.pending) == 1


@pytest.mark.parametrize("preset", [False, True])
def test_the_pending_never_come_back_with_a_parents_label(tmp_path, preset):
    def first():
        population = make_population()
        for position, individual in enumerate(population):
            individual.step = position  # an attribute that offspring are meant to inherit
            if preset:
                individual.label = ""
        return population

    with start(first(), checkpoint=tmp_path / "run") as run:
        for number in range(14):
            individual = run.ask()
            individual.label = f"sample {number}"
            if number < 10:
                answer(run, [individual])
        steps, file = [each.step for each in run.pending], killed(tmp_path / "run")
    assert load_run(file).evaluations[9]["extras"]["label"] == "sample 9"
    expected = ["sample 10", "sample 11", "sample 12", "" if preset else None]
    for _ in range(2):  # from the tail, then from the snapshot
        with start(first(), checkpoint=file) as run:
            assert [getattr(each, "label", None) for each in run.pending] == expected
            assert [each.step for each in run.pending] == steps
    with start(first(), checkpoint=tmp_path / "run") as run:  # this one was closed
        assert run.pending[-1].label == "sample 13"


@pytest.mark.parametrize("container", [list, np.ndarray])
def test_a_design_of_ones_own_is_a_trial_like_any_other(tmp_path, container):
    kind, hall = make_class(container), ParetoFront()
    options = {"halloffame": hall, "unique": True}
    with start(make_population(kind=kind), checkpoint=tmp_path / "run", **options) as run:
        answer(run, ask(run, 10))
        mine, best = kind([0.5, 0.5, 0.5]), hall[0]
        assert [run.submit(each) for each in (mine, [0, 0, 0], best)] == [10, 11, 12]
        assert run.pending[0] is mine and best.fitness.valid and not run.pending[2].fitness.valid
        with pytest.raises(ValueError, match="pending as trial 10"):
            run.submit(mine)
        file = killed(tmp_path / "run")
    with start(make_population(kind=kind), checkpoint=file, **options) as run:
        answer(run, run.pending)
    assert totals(run.logbook) == (13, 0) and [0.5] * 3 in [list(each) for each in hall]
    assert all(type(each) is kind for each in run.population)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ([1.0, 2.0], "2 genes"),
        ([1.0, 2.0, np.nan], "no number"),
        (["0.1", "0.2", "0.3"], "no number"),
        ({0: 0.1, 1: 0.2, 2: 0.3}, "in order"),
        (pd.DataFrame(np.eye(3)), "one row"),
        (5, "no individual"),
        ("abc", "no individual"),
        (make_class(weights=(1.0, 1.0))([1, 2, 3]), "other weights"),
    ],
)
def test_a_design_that_does_not_fit_is_refused(design, message):
    with start() as run:
        with pytest.raises((TypeError, ValueError), match=message):
            run.submit(design)
        assert not run.pending and run.trial(run.ask()) == 0


@pytest.mark.parametrize(
    "values",
    [
        pd.DataFrame([[2.5, 4.0]]),
        pd.DataFrame({"cost": [2.5], "mass": [4]}),
        pd.DataFrame([2.5, 4.0]),
        pd.Series({"cost": 2.5, "mass": 4.0}),
        np.array([[2.5, 4.0]]),
    ],
)
def test_a_row_of_a_table_gives_its_numbers(values):
    with start() as run:
        run.tell(run.ask(), values)
        assert run.population[0].fitness.values == (2.5, 4.0)


@pytest.mark.parametrize("values", [pd.DataFrame([[1, 2], [3, 4]]), {0: 5, 1: 6}, bytearray(2)])
def test_labels_are_never_taken_for_values(values):
    with start() as run, pytest.raises(ValueError, match=r"one row|tuple of numbers"):
        run.tell(run.ask(), values)


def test_a_violation_may_be_told_with_the_values():
    with start(make_population(kind=make_class(fitness=base.ConstrainedFitness))) as run:
        a, b = ask(run, 2)
        run.tell(0, (0, 0), constraint_violation=3.0)
        run.tell(copy.deepcopy(b), (1, 1))
        assert (a.fitness.rank, b.fitness.rank) == (1, 0)
    with start() as run, pytest.raises(ValueError, match="ConstrainedFitness"):
        run.tell(run.ask(), (0, 0), constraint_violation=[1.0])


def test_submitted_genes_take_nobodys_label_and_may_be_a_row_of_a_table():
    with start() as run:
        run.ask().sample = "S0"
        run.submit(pd.DataFrame([[0.1, 0.2, 0.3]]))
        assert run.pending[1] == [0.1, 0.2, 0.3] and not hasattr(run.pending[1], "sample")
    first = make_population()
    for position, individual in enumerate(first):
        individual.sample = position
    with start(first) as run, pytest.raises(TypeError, match="its own sample"):
        run.submit([0.1, 0.2, 0.3])


def test_a_failed_individual_may_be_submitted_again():
    with start() as run:
        run.fail(individual := run.ask(), "spilt")
        run.tell(run.submit(individual), (1, 1))
        run.correct(0, (5, 5))
        assert [each.fitness.values for each in run.population] == [(5, 5), (1, 1)]
        assert run.trial(individual) == 1


def test_the_labels_of_a_large_batch_are_saved_with_its_first_result(tmp_path):
    kind = make_class(tags=set)
    with start(make_population(kind=kind), checkpoint=tmp_path / "run") as run:
        answer(run, ask(run, 10))
        for number, individual in enumerate(ask(run, 150)):
            individual.tags = {number}
        answer(run, run.pending[:1])
        run.ask()
        file = killed(tmp_path / "run")
    with start(make_population(kind=kind), checkpoint=file) as run:
        assert [each.tags for each in run.pending] == [*({i} for i in range(1, 150)), set()]


@pytest.mark.parametrize("closed", [False, True])
def test_a_label_that_equals_the_parents_is_kept(tmp_path, closed):
    with start(checkpoint=tmp_path / "run") as run:
        for number in range(11):
            (individual := run.ask()).bench = "east"
            if not closed:
                individual.sample = run.trial(individual)
            answer(run, [individual][: number < 10])
        run.ask()
        file = killed(tmp_path / "run")
    with start(checkpoint=tmp_path / "run" if closed else file) as run:
        assert run.pending[0].bench == "east"
