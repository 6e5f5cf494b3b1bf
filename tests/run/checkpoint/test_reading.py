"""`load_run`, and the command that shows it."""

import array
import csv
import json
import math
import os
import pickle
import random
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from deap import base
from matplotlib import image

from deap_enlu import CheckpointError, EvaluationError, SteadyState, eaSteadyState, load_run
from deap_enlu.__main__ import main
from deap_enlu.records.file import frames
from tests.run.checkpoint.runs import Evaluator, files, run
from tests.run.problems import (
    environment,
    make_class,
    make_population,
    make_stats,
    make_toolbox,
    two_spheres,
)


def solve(individual):
    if individual[1] > 0.8:
        raise ArithmeticError(f"no mesh at {individual[1]}")
    individual.stress = 2 * individual[0]
    return two_spheres(individual)


def evolve(file, evaluate=solve, nevals=40, population=None, **options):
    population, toolbox = population or make_population(), make_toolbox(evaluate)
    options |= {"on_error": "skip", "checkpoint": file}
    return eaSteadyState(population, toolbox, 0.9, 0.5, nevals, make_stats(), **options)


def members(population):
    return [(list(ind), list(ind.fitness.values), ind.fitness.rank) for ind in population]


def saved_members(saved):
    return [(row["genes"], row["values"], row["rank"]) for row in saved.population]


def test_a_finished_run_has_every_evaluation_and_the_result(file):
    def evaluate(individual):
        seen.append(list(individual))
        return solve(individual)

    seen = []
    population, logbook = evolve(file, evaluate, 245)
    saved = load_run(file)
    assert saved_members(saved) == members(population) and str(saved.logbook) == str(logbook)
    assert [(row["number"], row["genes"]) for row in saved.evaluations] == list(enumerate(seen))
    for row in saved.evaluations:
        genes = row["genes"]
        if genes[1] > 0.8:
            assert row["error"].startswith("Traceback") and "in solve" in row["error"]
            assert row["error"].endswith(f"ArithmeticError: no mesh at {genes[1]}")
            assert (row["values"], row["violation"], row["extras"]) == (None, None, {})
        else:
            assert (row["values"], row["violation"]) == (list(two_spheres(genes)), 0)
            assert row["extras"] == {"stress": 2 * genes[0]} and row["error"] is None
        assert 0 < row["seconds"] < 9
    columns = "number trial genes values violation error seconds extras replaced rank"
    assert list(pd.DataFrame(saved.population)) == columns.split()
    assert pd.DataFrame(saved.evaluations).error.count() == sum(logbook.select("failures")) > 9


class Reversed(base.Fitness):
    def dominates(self, other):
        return base.Fitness.dominates(other, self)


@pytest.mark.parametrize("fitness", [base.Fitness, Reversed])
def test_a_live_run_is_seen_as_it_is_after_every_result(file, fitness):
    first = make_population(kind=make_class(fitness=fitness))
    for individual in first[:3]:
        individual.fitness.values = two_spheres(individual)
    with SteadyState(first, make_toolbox(), 0.9, 0.5, make_stats(), checkpoint=file) as steady:
        assert [row["number"] for row in load_run(file).population] == [None] * 3
        for count in range(1, 60):
            individual = steady.ask()
            steady.tell(individual, two_spheres(individual))
            before, saved = files(file), load_run(file)
            assert saved_members(saved) == members(steady.population) and files(file) == before
            assert saved.logbook == steady.logbook and len(saved.evaluations) == count


def test_a_failure_that_ends_the_run_is_kept_too(file):
    with pytest.raises(EvaluationError):
        run(file, evaluate=Evaluator(13, ZeroDivisionError))
    run(file)
    kept = load_run(file).evaluations
    assert len(kept) == 56 and kept[12]["genes"] == kept[13]["genes"]
    assert "ZeroDivisionError" in kept[12]["error"] and not kept[13]["error"]


@pytest.mark.parametrize("on_every_path", [False, True])
def test_an_extra_that_is_set_only_at_times_gets_one_warning(file, caplog, on_every_path):
    def evaluate(individual):
        if individual[0] < 0.3 or on_every_path:
            individual.thin = individual[0] < 0.3
        return two_spheres(individual)

    first = make_population()
    first[0].origin = "catalogue"
    evolve(file, evaluate, population=first)
    assert ["'thin' only at times" in text for text in caplog.messages] == [True] * (
        not on_every_path
    )


def test_a_workers_traceback_and_extras_are_kept(file):
    evolve(file, workers=1)
    for row in load_run(file).evaluations:
        assert "in solve" in row["error"] if row["error"] else row["extras"]["stress"]


def test_an_evaluation_costs_under_a_kilobyte_beyond_its_genes(file):
    def deep(levels):
        return (deep if levels % 2 else lambda n: deep(n))(levels - 1) if levels else 1 / 0

    def evaluate(individual):
        individual.field = np.ones(300)
        sizes.append(file.stat().st_size)
        return deep(30) if random.random() < 0.5 else two_spheres(individual)

    sizes = []
    eaSteadyState(
        *(make_population(genes=50), make_toolbox(evaluate), 1, 0, 200),
        checkpoint=file,
        on_error="skip",
    )
    assert file.stat().st_size - sizes[10] < 200 * (8 * 50 + 500)
    assert max(len(row["error"] or "") for row in load_run(file).evaluations) > 4000


@pytest.mark.parametrize(
    ("container", "genes", "expected"),
    [
        (list, [True, False], None),
        (list, [-129, 127, 0], None),
        (list, [128, 2**31], None),
        (list, [-1, 2**63 + 1], None),
        (list, [1, 2.5, "steel", None, [math.inf]], None),
        (list, [], None),
        (list, [Fraction(1, 4), np.int8(3)], [0.25, 3]),
        (array.array, [0.5, 2.0], None),
        (np.ndarray, [[1, 2], [3, 4]], None),
        (set, {10, 9, "a"}, [9, 10, "a"]),
        (dict, {"x": np.ones(2), 3: (1, 2)}, {"x": [1.0, 1.0], 3: [1, 2]}),
    ],
)
def test_genes_come_back_as_plain_values(file, container, genes, expected):
    kind = make_class(container, **({"typecode": "f"} if container is array.array else {}))
    eaSteadyState([kind(genes)], make_toolbox(lambda _: (1, 2)), 0, 0, 0, checkpoint=file)
    assert repr(load_run(file).population[0]["genes"]) == repr(expected or genes)


def test_nothing_is_unpickled_and_the_script_is_not_needed(file):
    class Marker:
        def __deepcopy__(self, memo):
            return self

        def __reduce__(self):
            return os.makedirs, (str(file.parent / "ran"), 0o777, True)

    def evaluate(individual):
        individual.marker = Marker()
        return two_spheres(individual)

    evolve(file, evaluate)
    command = [sys.executable, "-m", "deap_enlu", file]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True)
    assert done.stdout.startswith("status: finished\n") and os.listdir(file.parent) == ["run"]
    evolve(file, evaluate)
    assert (file.parent / "ran").exists()


@pytest.mark.parametrize(
    "plain",
    [
        b"[]",
        b"{",
        b"[" * 100_000,
        pickle.dumps(print),
        b'{"packed": ["O", [1]], "extras": {}}\0' + bytes(8),
        b'{"extras": 1}',
        b'{"error": [7], "extras": {}}',
    ],
    ids=range(7),
)
def test_a_record_that_makes_no_sense_is_called_damage(file, plain):
    run(file, 0)
    file.write_bytes(file.read_bytes() + frames.pack(frames.EVALUATION, plain))
    with pytest.raises(CheckpointError, match="damaged"):
        load_run(file)


def command(capsys, *arguments):
    main(list(map(str, arguments)))
    return capsys.readouterr().out


def test_the_command_prints_progress_failures_and_the_front(file, capsys):
    def look(population, logbook):
        assert "status: running" in command(capsys, file)

    _, logbook = evolve(file, stop=look)
    out, failures = command(capsys, file), sum(logbook.select("failures"))
    assert f"evaluations: 50 ({failures} failed" in out and "offspring: 40 of 40" in out
    assert f" {failures}  ArithmeticError: no mesh at" in out
    front = [row["values"] for row in load_run(file).front]
    table = [line.replace("*", "").split()[1:3] for line in out.splitlines()[-len(front) :]]
    assert np.array(table, float) == pytest.approx(np.array(front), 1e-5)


def test_the_command_tells_how_a_run_ended(file, capsys):
    with pytest.raises(KeyboardInterrupt):
        run(file, evaluate=Evaluator(1))
    assert "status: interrupted" in command(capsys, file, "--csv", file.parent / "empty.csv")
    run(file, time_limit=0)
    assert "status: ended at its time limit" in command(capsys, file)


def test_the_table_and_the_picture(file, capsys):
    population, _ = evolve(file)
    command(capsys, file, "--csv", file.parent / "t.csv", "--plot", file.parent / "p.png")
    table = pd.read_csv(file.parent / "t.csv")
    genes, objectives = ["gene_0", "gene_1", "gene_2"], ["objective_0", "objective_1"]
    others = ["violation", "stress", "seconds", "error", "trial", "on_front"]
    assert list(table) == ["number", "rank", *genes, *objectives, *others]
    assert sorted(table.number) == list(range(50)) and table["rank"].count() == 10
    best = sorted([ind.fitness.rank, *ind.fitness.values, *ind, ind.stress] for ind in population)
    assert table[["rank", *objectives, *genes, "stress"]][:10].values == pytest.approx(
        np.array(best)
    )
    assert (table.error.notna() == (table.gene_1 > 0.8)).all()
    assert image.imread(file.parent / "p.png").std() > 0.05


def test_text_stays_text(file, capsys):
    risky = ["=1+1", "-x", "+x", "@x", "\t1", " =1", "007", "1/2", "1e5", "true", "MARCH1", "'q"]
    safe = ["steel", 'a,"b"\nc', "größe\x1b[2J", "add(x, -1)"]

    def evaluate(individual):
        vars(individual).update({"=name": -1.5, "rank": "A", "shape": {"w": [1, 2]}})
        return 1, 2

    first = [make_class()(safe[2:] + risky + safe)]
    eaSteadyState(first, make_toolbox(evaluate), 0, 0, 0, checkpoint=file)
    assert "\x1b" not in command(capsys, file, "--csv", file.parent / "t.csv")
    with (file.parent / "t.csv").open(newline="", encoding="utf-8-sig") as table:
        (row,) = csv.DictReader(table)
    assert [row[f"gene_{i}"] for i in range(2, 18)] == [f"'{text}" for text in risky] + safe
    assert (row["'=name"], row["rank"], row["extra_rank"], row["shape_w_1"]) == (
        "-1.5",
        "0",
        "A",
        "2",
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing"], "cannot read the checkpoint missing: No such file"),
        (["."], "cannot read"),
        (["notes.json"], "not a checkpoint"),
        (["run", "--csv", "run"], "would be overwritten"),
        (["run", "--csv", "missing/t.csv"], "No such file"),
        (["run", "--plot", "p.doc"], "not supported"),
    ],
)
def test_mistakes_get_a_message_and_no_traceback(file, capsys, monkeypatch, arguments, message):
    run(file, 0)
    monkeypatch.chdir(file.parent)
    (file.parent / "notes.json").write_text(json.dumps([1]))
    before = files(file)
    with pytest.raises(SystemExit) as ended:
        main(arguments)
    assert ended.value.code and message in capsys.readouterr().err and files(file) == before
