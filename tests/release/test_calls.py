"""A program that calls every released name, by position and by keyword."""

import inspect
import math
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from deap import base, tools
from matplotlib.figure import Figure

import deap_enlu
from deap_enlu.__main__ import main as report
from deap_enlu.experiments.__main__ import main as experiments
from tests.release.script import Design, designs, oldest_of_the_last


@pytest.fixture(params=["by position", "by keyword"])
def call(request):
    """Calls with the `leading` arguments, which can be given in either way, and the `options`."""

    def call(function, leading, **options):
        if request.param == "by position":
            return function(*leading.values(), **options)
        return function(**leading, **options)

    return call


@pytest.fixture
def some():
    """A front of three, and one behind it."""
    made = [Design([i]) for i in range(4)]
    for each, values in zip(made, [(0, 0), (1, 2), (4, 4), (2, 1)], strict=True):
        each.fitness.values = values
    return made


def test_the_archive(call, some):
    a, b, c, d = some
    counter = call(deap_enlu.ComparisonCounter, {"comparisons": 5, "pairs": 2})
    assert (counter.comparisons, counter.pairs) == (5, 2)
    archive = call(
        deap_enlu.IncrementalFronts, {"individuals": [a]}, worst="crowding", counter=counter
    )
    assert call(archive.add, {"ind": d}) == 0
    call(archive.extend, {"inds": [b, c]})
    assert archive.fronts == [[a, b, c], [d]] and call(archive.rank, {"ind": d}) == 1
    assert list(archive) == [a, d, b, c] == archive[:] == [*reversed(archive)][::-1]
    assert len(archive) == 4 and archive[-1] is c and b in archive
    assert call(archive.index, {"value": b, "start": 1, "stop": 3}) == 2
    assert call(archive.count, {"value": b}) == 1
    assert archive.pop() is d is call(archive.step, {"ind": d})
    call(archive.remove, {"ind": a})
    b.fitness.values = (5, 0)
    call(archive.refresh, {"ind": b})
    assert (b.fitness.rank, b.fitness.crowding_dist) == (1, math.inf) and counter.pairs > 2


@pytest.mark.parametrize("nd", ["enlu", "fnds", "ds", "cs", "ens-ss", "ens-bs", "standard", "log"])
def test_the_selectors(call, some, nd):
    a, b, c, d = some
    leading = {"individuals": some, "k": 2, "nd": nd}
    for counter in None, deap_enlu.ComparisonCounter():
        for truncation in "once", "sequential":
            chosen = call(deap_enlu.selNSGA2, leading, truncation=truncation, counter=counter)
            assert chosen == [a, c]
        for worst, kept in ("crowding", a), ("hypervolume", a), (oldest_of_the_last, b):
            assert call(deap_enlu.selSteadyNSGA2, leading, worst=worst, counter=counter) == [
                kept,
                c,
            ]
        whole = {"individuals": some, "k": 4, "first_front_only": False}
        assert call(deap_enlu.sortNondominated, whole, nd=nd, counter=counter) == [[a, b, c], [d]]
    assert call(deap_enlu.selTournamentCrowded, {"individuals": [b, d], "k": 3}) == [b] * 3


def test_the_hall_of_fame(call, some):
    hall = call(deap_enlu.ParetoFront, {"similar": lambda a, b: True})
    call(hall.update, {"population": some})
    call(hall.insert, {"item": some[3]})
    call(hall.remove, {"index": 0})
    assert list(hall) == hall.items == [[1], [3], [2]] and len(hall.keys) == len(hall) == 3
    hall.clear()
    assert isinstance(hall, tools.ParetoFront) and not hall


def test_a_run_and_its_plots(call, tmp_path):
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda design: design[:2])
    toolbox.register("mate", tools.cxUniform, indpb=0.5)
    toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.1, indpb=0.5)
    stats, hall = tools.Statistics(len), deap_enlu.ParetoFront()
    stats.register("genes", max)
    leading = {"population": designs(6, 0), "toolbox": toolbox, "cxpb": 0.5, "mutpb": 0.5}
    leading |= {"nevals": 12, "stats": stats, "halloffame": hall, "verbose": False}
    options = {"worst": "crowding", "workers": 2, "timeout": 60, "on_error": "raise"}
    with ThreadPoolExecutor(2) as pool:
        population, logbook = call(
            deap_enlu.eaSteadyState, leading, executor=pool, checkpoint=tmp_path / "run", **options
        )
    assert len(population) == 6 and hall
    assert logbook.select("gen", "failures", "genes") == ([0, 1, 2], [0] * 3, [4] * 3)
    assert sum(logbook.select("nevals")) == 18

    left, right = Figure().subplots(1, 2)
    plot = deap_enlu.plot
    assert call(plot.fronts, {"individuals": population, "ax": left}, labels="xy") is left
    assert call(plot.progress, {"logbook": logbook, "ax": right}, fields=["genes"]) is right
    assert left.get_xlabel() == "x" and list(right.lines[0].get_ydata()) == [4] * 3


def test_the_twins(call, some):
    toolbox = base.Toolbox()
    assert call(deap_enlu.accelerate, {"toolbox": toolbox}) == ["clone"]
    assert call(deap_enlu.clone, {"x": some, "memo": None}) == some
    arguments = {"eta": 20, "low": 0, "up": 9, "indpb": 1, "alpha": 0.5, "mu": 0, "sigma": 1}
    arguments |= {"individuals": some, "k": 4, "first_front_only": False}
    names = "cxBlend cxSimulatedBinaryBounded cxUniform mutFlipBit mutGaussian mutPolynomialBounded"
    for name in [*names.split(), "sortLogNondominated", "selTournamentDCD"]:
        deap_enlu.selNSGA2(some, 4)
        parameters, results = inspect.signature(getattr(tools, name)).parameters, []
        for module in tools, deap_enlu:
            random.seed(1)
            arguments |= {"ind1": [1.0, 2.0], "ind2": [3.0, 4.0], "individual": [1.0, 2.0]}
            results.append(call(getattr(module, name), {key: arguments[key] for key in parameters}))
        assert results[0] == results[1]


def test_many_objectives(call, some):
    a, b, c, _ = some
    points = call(deap_enlu.reference_directions, {"m": 2, "n": 3})
    assert sorted(points.tolist()) == [[0, 1], [0.5, 0.5], [1, 0]]
    for worst in "directions", call(deap_enlu.Directions, {"points": points}, normalize=False):
        assert len(deap_enlu.selSteadyNSGA2(some, 3, worst=worst)) == 3
    leading = {"individuals": some, "k": 3}
    past = dict.fromkeys(["best_point", "worst_point", "extreme_points"])
    whole = leading | {"ref_points": points, "nd": "log"} | past | {"return_memory": True}
    chosen, memory = call(deap_enlu.selNSGA3, whole)
    select = call(deap_enlu.selNSGA3WithMemory, {"ref_points": points, "nd": "log"})
    assert sorted(chosen) == sorted(call(select, leading)) == [a, b, c]
    assert memory._fields == tuple(past)


def test_ask_and_tell_and_the_results(call, tmp_path):
    toolbox, file = base.Toolbox(), tmp_path / "run"
    toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.1, indpb=1)
    leading = {"population": designs(6, 0), "toolbox": toolbox, "cxpb": 0, "mutpb": 1}
    options = {"worst": "crowding", "unique": True, "checkpoint": file, "resume": "check"}
    watchers = {"stats": None, "halloffame": None}
    with call(deap_enlu.SteadyState, leading | watchers, **options) as run:
        for design in [run.ask() for _ in range(6)]:
            call(run.tell, {"individual": design, "values": design[:2]}, seconds=1)
        call(run.fail, {"individual": run.ask(), "error": "cracked"}, seconds=1)
        assert (len(run.population), run.pending, len(run.logbook)) == (6, [], 1)

    toolbox.register("evaluate", lambda design: design[:2])
    stop = call(deap_enlu.Converged, {"patience": 2, "tolerance": 0.9})
    options |= {"resume": "force", "time_limit": 600, "stop": stop}
    population, logbook = call(deap_enlu.eaSteadyState, leading | {"nevals": None}, **options)
    assert call(stop, {"population": population, "logbook": logbook})
    read = call(deap_enlu.load_run, {"path": file})
    keys = {"number", "genes", "values", "violation", "error", "seconds", "extras"}
    assert keys <= set(read.evaluations[0]) and keys | {"rank"} <= set(read.population[0])
    assert len(read.logbook) == len(logbook)
    report([str(file), "--csv", f"{file}.csv", "--plot", f"{file}.png"])
    assert file.with_suffix(".csv").exists() and file.with_suffix(".png").exists()


def test_the_errors(call):
    cause = ArithmeticError()
    error = call(deap_enlu.EvaluationError, {"message": "no", "individual": [1], "cause": cause})
    assert (str(error), error.individual, error.cause) == ("no", [1], cause)
    assert isinstance(error, RuntimeError) and issubclass(deap_enlu.CheckpointError, RuntimeError)


def test_the_datasets_and_the_kernel(call):
    cloud = call(deap_enlu.datasets.cloud, {"n": 1, "m": 2, "rng": 1})
    assert cloud.tolist() == [[0.5118216247002567, 0.9504636963259353]]
    fronts = call(deap_enlu.datasets.fixed_fronts, {"n": 2, "m": 2, "levels": 2, "rng": 1})
    assert fronts.tolist() == [
        [0.5059108123501281, 0.49408918764987186],
        [0.25591081235012814, 0.24408918764987186],
    ]
    assert deap_enlu.datasets.fixed_fronts(2, 2, 2, 1, separated=True).shape == (2, 2)
    assert deap_enlu.active_kernel() in ("avx512", "avx2", "portable", "textbook")


def test_the_experiments_take_their_names_and_flags(capsys, tmp_path):
    names = "sort_share cloud_size cloud_objectives fronts_count fronts_objectives"
    names += " dtlz_steady dtlz_generational level_counts"
    with pytest.raises(SystemExit):  # at the last check, so that nothing has to run
        experiments([*names.split(), "--quick", "--output", str(tmp_path), "--workers", "0"])
    assert "--workers must be at least 1" in capsys.readouterr().err
