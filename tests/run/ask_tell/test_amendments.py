"""Correcting and withdrawing results. The oracle is a run that was told the truth at once."""

import math
import random
import shutil
from pathlib import Path

import numpy as np
import pytest
from deap import base, tools

from deap_enlu import CheckpointError, ParetoFront, SteadyState, load_run
from deap_enlu.records.file.writer import CheckpointFile
from deap_enlu.run.ask_tell import amendments
from deap_enlu.run.listeners import recorder
from tests.run.ask_tell.test_steady import answer, ask, start
from tests.run.ask_tell.test_trials import killed
from tests.run.problems import make_class, make_population, make_toolbox, two_spheres

TYPO, WRONG = (0.002, 0.001), 15


def mistype(run, count=60, labelled=True):
    """Return the genes of all trials."""
    designs = []
    for number in range(count):
        designs.append(individual := run.ask())
        if labelled:
            individual.label = f"sample {number}"
        run.tell(individual, TYPO if number == WRONG else two_spheres(individual))
    return [list(each) for each in designs]


def summary(run, hall):
    members = [(list(each), each.fitness.values, each.fitness.rank) for each in run.population]
    return members, [(list(each), each.fitness.values) for each in hall]


def truth(designs, hall, **options):
    with start(halloffame=hall, **options) as run:
        for genes in designs:
            run.tell(run.submit(genes), two_spheres(genes))
        fronts = tools.sortNondominated(run.population, 10)
        assert all(each.fitness.rank == i for i, front in enumerate(fronts) for each in front)
        return summary(run, hall)


def amend(run, action, designs):
    """Return the designs that then have a result."""
    if action == "withdraw":
        run.withdraw(WRONG)
        return designs[:WRONG] + designs[WRONG + 1 :]
    run.correct(WRONG, two_spheres(designs[WRONG]))
    return designs


@pytest.mark.parametrize("action", ["correct", "withdraw"])
@pytest.mark.parametrize("worst", ["crowding", "hypervolume", "directions"])
@pytest.mark.parametrize("make_hall", [ParetoFront, tools.ParetoFront, lambda: tools.HallOfFame(3)])
def test_the_run_becomes_the_one_that_was_told_the_truth(action, worst, make_hall):
    hall = make_hall()
    with start(halloffame=hall, worst=worst, unique=True) as run:
        designs = mistype(run)
        assert hall[0].fitness.values == TYPO
        designs = amend(run, action, designs)
        assert summary(run, hall) == truth(designs, make_hall(), worst=worst)
        answer(run, ask(run, 5))


@pytest.mark.parametrize("action", ["correct", "withdraw"])
@pytest.mark.parametrize("container", [list, np.ndarray])
def test_it_works_after_a_kill_and_survives_the_next(tmp_path, action, container):
    kind, hall = make_class(container), ParetoFront()

    def resume(file):
        return start(make_population(kind=kind), halloffame=hall, checkpoint=file, unique=True)

    with resume(tmp_path / "run") as run:
        designs = mistype(run)
        file = killed(tmp_path / "run")
    with resume(file) as run:
        expected = truth(amend(run, action, designs), ParetoFront())
        shutil.copy(file, tmp_path / "run")
    saved = load_run(tmp_path / "run")
    with resume(tmp_path / "run") as run:
        assert summary(run, hall) == expected
        assert all(each.label == f"sample {run.trial(each)}" for each in run.population)
    assert [(r["genes"], tuple(r["values"]), r["rank"]) for r in saved.population] == expected[0]
    row = saved.evaluations[WRONG]
    assert row["replaced"] == [{"values": list(TYPO), "violation": 0.0, "error": None}]
    assert row["error"] == (None if action == "correct" else "withdrawn")
    assert sorted(r["genes"] for r in saved.front) == sorted(genes for genes, _ in expected[1])


def test_any_sequence_of_amendments_leaves_the_hall_of_the_valid_results(tmp_path):
    rng, values = random.Random(3), {}
    for _ in range(6):
        hall = ParetoFront()
        with start(halloffame=hall, checkpoint=tmp_path / "run") as run:
            for individual in ask(run, 10):
                number = run.trial(individual)
                values[number] = two_spheres(individual) if number % 7 else None
                run.tell(number, values[number]) if number % 7 else run.fail(number, "spilt")
            for number in rng.sample(sorted(values), 4):
                values[number] = rng.choice([None, (rng.random(), rng.random())])
                run.correct(number, values[number]) if values[number] else run.withdraw(number)
        valid = [each for each in values.values() if each]
        best = [
            a for a in valid if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in valid)
        ]
        assert sorted(each.fitness.values for each in hall) == sorted(best)
        assert all(each.fitness.values in valid for each in run.population)


def test_sets_come_back_from_the_file_without_long_attributes(tmp_path):
    kind = make_class(set)

    def resume():
        return start([kind({1}), kind({2})], checkpoint=tmp_path / "run")

    with resume() as run:
        for individual, values in zip(ask(run, 2), [(1, 2), (2, 1)], strict=True):
            individual.field, individual.pair = np.ones(1000), (1, 2)
            run.tell(individual, values)
        for genes in {3}, {4}:
            run.tell(run.submit(genes), (0, 0))
    with resume() as run:
        run.withdraw(2)
        run.withdraw(run.population[-1])
        assert [(each, each.field, each.pair) for each in run.population] == [
            ({1}, None, (1, 2)),
            ({2}, None, (1, 2)),
        ]


def test_a_violation_stays_unless_it_is_corrected_too(tmp_path):
    kind = make_class(fitness=base.ConstrainedFitness)
    with start(make_population(kind=kind), checkpoint=tmp_path / "run") as run:
        a, b = ask(run, 2)
        run.tell(a, (5, 5), constraint_violation=[0, 2.0])
        run.tell(b, (1, 1))
        run.correct(a, (0, 0))
        assert (a.fitness.rank, a.fitness.constraint_violation) == (1, [0, 2.0])
        run.correct(a, (0, 0), constraint_violation=[0, 0])
        assert (a.fitness.rank, b.fitness.rank) == (0, 1)
    replaced = load_run(tmp_path / "run").evaluations[0]["replaced"]
    assert [(each["values"], each["violation"]) for each in replaced] == [([5, 5], 2), ([0, 0], 2)]


def test_a_member_that_came_with_its_fitness_and_an_earlier_hall_are_included():
    first, hall = make_population(3), ParetoFront()
    for individual, values in zip(first, [(1, 9), (9, 1), (4, 4)], strict=True):
        individual.fitness.values = values
    hall.update([first.pop()])
    with start(first, halloffame=hall) as run:
        run.correct(run.trial(first[0]), (0, 0))
        assert len(hall) == 1
        run.correct(-1, (2, 8))
        assert [each.fitness.values for each in hall] == [(2, 8), (4, 4), (9, 1)]


@pytest.mark.parametrize(
    ("trial", "values", "message"),
    [
        (3, (1.0,), "1 values"),
        (3, None, "0 values"),
        (3, (1.0, math.nan), "NaN"),
        (10, (1, 2), "pending"),
        (99, (1, 2), "no result"),
        ("3", (1, 2), "whole number"),
        ([7.0, 7.0, 7.0], (1, 2), "no trial"),
    ],
)
def test_bad_input_changes_nothing(tmp_path, trial, values, message):
    with start(checkpoint=tmp_path / "run") as run:
        answer(run, ask(run, 10))
        run.ask()
        before = summary(run, []), (tmp_path / "run").read_bytes()
        with pytest.raises((TypeError, ValueError), match=message):
            run.correct(trial, values)
        assert (summary(run, []), (tmp_path / "run").read_bytes()) == before


def test_a_rule_that_fails_leaves_the_members_as_they_were():
    def worst(fronts):
        return fronts[-1][0] if works else 1 / 0

    works = True
    with start(worst=worst) as run:
        mistype(run)
        before, works = summary(run, []), False
        with pytest.raises(ZeroDivisionError):
            run.correct(WRONG, (9, 9))
        assert summary(run, []) == before


def test_an_amendment_that_cannot_be_saved_is_not_made(tmp_path, monkeypatch):
    def full(*_):
        raise CheckpointError("the disk is full")

    with start(checkpoint=tmp_path / "run") as run, monkeypatch.context() as patch:
        mistype(run)
        before = summary(run, [])
        patch.setattr(CheckpointFile, "replace", full)
        with pytest.raises(CheckpointError):
            run.withdraw(WRONG)
        with pytest.raises(RuntimeError, match="make a new one"):
            run.ask()
    with start(checkpoint=tmp_path / "run") as run:
        assert summary(run, []) == before


@pytest.mark.parametrize("labelled", [False, True])
def test_those_that_left_long_ago_come_back_too(monkeypatch, labelled):
    monkeypatch.setattr(amendments, "KEPT_WHOLE", 0)
    hall = ParetoFront()
    with start(halloffame=hall, unique=True) as run:
        designs = mistype(run, 100, labelled)
        run.withdraw(WRONG)
        run.correct(1, (7, 7))
        run.correct(1, two_spheres(designs[1]))
        designs = amend(run, "correct", designs)
        assert summary(run, hall) == truth(designs, ParetoFront())


def test_a_run_without_a_file_forgets_only_what_left_long_ago(monkeypatch):
    monkeypatch.setattr(amendments, "KEPT_WHOLE", 10)
    monkeypatch.setattr(recorder, "MOST_KEPT", 20)
    with start() as run:
        mistype(run, 200)
        run.withdraw(WRONG)  # it is a member still
        assert all(each.fitness.values != TYPO for each in run.population)
        answer(run, ask(run, 100))
        with pytest.raises(ValueError, match="no longer remembered"):
            run.correct(WRONG, (1, 1))


def test_with_every_result_withdrawn_a_design_must_be_submitted():
    with start(make_population(1)) as run:
        answer(run, ask(run, 1))
        run.withdraw(0)
        with pytest.raises(RuntimeError, match="submit"):
            run.ask()
        run.tell(run.submit([0, 0, 0]), (1, 1))
        assert run.ask() is not None


def test_a_file_of_format_2_can_be_corrected(tmp_path):
    file = shutil.copy(Path(__file__).parents[1] / "checkpoint" / "format2.checkpoint", tmp_path)
    rows, hall, expected = load_run(file).evaluations, ParetoFront(), tools.ParetoFront()
    with SteadyState(
        make_population(), make_toolbox(), 1, 1, None, hall, checkpoint=file, resume="force"
    ) as run:
        run.correct(3, (0, 0))
        assert len(hall) == 1
        run.withdraw(3)
    kind = make_class()
    for row in rows[:3] + rows[4:]:
        (individual := kind(row["genes"])).fitness.values = row["values"]
        expected.update([individual])
    assert list(hall) == list(expected)


def test_a_wrong_result_also_leaves_a_hall_that_had_it_before_the_run():
    first, hall = make_population(2), ParetoFront()
    first[0].fitness.values, first[1].fitness.values = (-9, -9), (1, 1)
    hall.update(first)
    with start(first, halloffame=hall) as run:
        run.correct(-1, (5, 5))
        assert [each.fitness.values for each in hall] == [(1, 1)]


@pytest.mark.parametrize("closed", [False, True])
def test_a_failure_comes_back_with_all_its_attributes(tmp_path, closed):
    def resume(file):
        first = make_population(2)
        for individual in first:
            individual.step = random.random()
        return start(first, checkpoint=file)

    with resume(tmp_path / "run") as run:
        (individual := run.ask()).sample = "S0"
        run.fail(individual, "spilt")
        run.ask()
        file = killed(tmp_path / "run")
    with resume(tmp_path / "run" if closed else file) as run:
        run.correct(0, (1, 1))
        assert (run.population[0].step, run.population[0].sample) == (individual.step, "S0")


def test_an_older_file_whose_values_were_not_evaluates_own_still_resumes(tmp_path):
    file = shutil.copy(Path(__file__).parents[1] / "checkpoint" / "format2.checkpoint", tmp_path)
    toolbox = make_toolbox(pytest.fail)
    with SteadyState(make_population(), toolbox, 1, 1, None, ParetoFront(), checkpoint=file) as run:
        assert len(run.population) == 10


@pytest.mark.parametrize(
    ("container", "genes"),
    [(list, [1, 2]), (list, [True, False]), (list, [2**60 + 1, 1]), (np.ndarray, [0.1, 0.2])],
)
def test_any_numbers_come_back_as_they_were(monkeypatch, container, genes):
    monkeypatch.setattr(amendments, "KEPT_WHOLE", 0)
    kind = make_class(container)
    with start([kind(genes)]) as run:
        run.tell(run.ask(), (1, 1))
        for _ in range(5):
            run.tell(run.submit(genes[::-1]), (0, 0))
        for number in range(1, 6):
            run.withdraw(number)
        assert repr(run.population) == repr([kind(genes)])
