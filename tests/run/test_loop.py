"""The serial loop: its arguments, its logbook and its failures."""

import copy
import io
import logging
import math
import pickle
import random
import sys
import warnings

import numpy as np
import pytest
from deap import base, tools

from deap_enlu.genomes import assignment
from deap_enlu.halloffame import ParetoFront
from deap_enlu.run import Converged, EvaluationError, eaSteadyState
from tests.run.problems import (
    Individual,
    make_class,
    make_population,
    make_stats,
    make_toolbox,
    noisy,
    outcome,
    totals,
    two_spheres,
)


def spy(seen, evaluate=two_spheres):
    def watched(individual):
        seen.append(individual)
        return evaluate(individual)

    return make_toolbox(watched)


def test_survivors_and_hall_are_those_of_a_brute_force_replay():
    seen, hall = [], ParetoFront()
    population, _ = eaSteadyState(make_population(), spy(seen), 0.9, 0.5, 200, halloffame=hall)

    expected = seen[:10]
    for child in seen[10:]:
        expected.append(child)
        last = {id(ind) for ind in tools.sortNondominated(expected, 11)[-1]}
        front = [ind for ind in expected if id(ind) in last]
        tools.emo.assignCrowdingDist(front)
        worst = min(reversed(front), key=lambda ind: ind.fitness.crowding_dist)
        expected = [ind for ind in expected if ind is not worst]
    assert list(map(id, population)) == list(map(id, expected))
    reference = tools.ParetoFront()
    reference.update(seen)
    assert list(hall) == list(reference)


def test_it_converges():
    population, _ = eaSteadyState(make_population(20), make_toolbox(), 0.9, 0.5, 2000)
    # On the Pareto set, the distances to the two centres add up to the distance between them.
    assert np.sqrt([ind.fitness.values for ind in population]).sum(axis=1).mean() < 1.03 * 3**0.5


def test_a_seeded_run_repeats():
    def run(seed):
        hall = ParetoFront()
        population = make_population(seed=seed)
        result = eaSteadyState(population, make_toolbox(noisy), 0.9, 0.5, 99, make_stats(), hall)
        return outcome(*result, hall)

    assert run(1) == run(1) != run(2)


def test_only_the_unevaluated_are_evaluated_and_all_are_counted():
    seen, first = [], make_population()
    for individual in first[:4]:
        individual.fitness.values = two_spheres(individual)
    population, logbook = eaSteadyState(first, spy(seen), 0.5, 0.1, np.int64(25), make_stats())
    assert population is first and len(population) == 10 and len(seen) == 6 + 25
    assert logbook.select("gen", "nevals", "failures") == ([0, 1, 2, 3], [6, 10, 10, 5], [0] * 4)
    assert logbook[-1]["min"] == np.min([ind.fitness.values for ind in population], axis=0).tolist()


@pytest.mark.parametrize(("cxpb", "mutpb"), [(0.5, 0.2), (1, 0), (0, 0.01), (0.9, 1)])
def test_operators_apply_as_in_deap_given_that_one_does(cxpb, mutpb):
    calls, toolbox = [], make_toolbox(lambda ind: (calls.append("|"), two_spheres(ind))[1])
    toolbox.register("mate", lambda a, b: (calls.append("x"), (a, b))[1])
    toolbox.register("mutate", lambda a: (calls.append("m"), (a,))[1])
    eaSteadyState(make_population(), toolbox, cxpb, mutpb, 4000)
    children = "".join(calls).strip("|").split("|")
    chances = {"x": cxpb * (1 - mutpb), "m": (1 - cxpb) * mutpb, "xm": cxpb * mutpb}
    assert set(children) <= set(chances)
    for kind, chance in chances.items():
        assert children.count(kind) / 4000 == pytest.approx(
            chance / sum(chances.values()), abs=0.03
        )


def test_verbose_prints_the_chapters_and_a_pipe_gets_no_bar(capsys):
    stats = tools.MultiStatistics(size=tools.Statistics(len))
    stats.register("max", max)
    _, logbook = eaSteadyState(make_population(), make_toolbox(), 0.9, 0.5, 25, stats, verbose=True)
    out, err = capsys.readouterr()
    assert out.split() == str(logbook).split() and "failures" in out and "size" in out
    assert err == ""


class Terminal(io.StringIO):
    def isatty(self):
        return True

    def screen(self):
        """The lines as they appear, where a carriage return lets later text cover earlier."""
        lines = []
        for line in self.getvalue().split("\n"):
            shown = ""
            for part in line.split("\r"):
                shown = part + shown[len(part) :]
            lines.append(shown.rstrip())
        return lines


def test_warnings_do_not_tear_the_bar(monkeypatch):
    def evaluate(individual):
        if len(seen) == 12:
            warnings.warn("coarse mesh", stacklevel=1)
        if len(seen) == 14:
            solver.warning("slow")
        return None if len(seen) == 16 else two_spheres(individual)

    def show(message, *where):
        print(message, file=sys.stderr)

    seen, solver = [], logging.getLogger("solver")
    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(solver, "handlers", [logging.StreamHandler()])
    monkeypatch.setattr(logging.root, "handlers", [])
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = show
        eaSteadyState(make_population(), spy(seen, evaluate), 0.9, 0.5, 25, on_error="skip")
        assert warnings.showwarning is show and "emit" not in vars(logging.lastResort)
    mesh, slow, failure, bar, _ = sys.stderr.screen()
    assert (mesh, slow) == ("coarse mesh", "slow") and bar.startswith("100%")
    assert failure.startswith("the evaluation of") and failure.endswith("for 2 weights")


def test_a_terminal_gets_a_bar(monkeypatch):
    monkeypatch.setattr(sys, "stderr", Terminal())
    eaSteadyState(make_population(), make_toolbox(), 0.9, 0.5, 25)
    assert "35/35" in sys.stderr.getvalue()


def test_tuples_repeated_objects_and_a_population_of_one():
    individual = make_population()[0]
    population, logbook = eaSteadyState((individual,) * 4, make_toolbox(), 0.9, 0.5, 0)
    assert len(set(map(id, population))) == 4 and totals(logbook) == (4, 0)
    population, logbook = eaSteadyState([individual], make_toolbox(), 0.9, 0.5, 5)
    assert len(population) == 1 and totals(logbook) == (5, 0)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"population": []}, ValueError, "empty"),
        ({"population": [[1.0]]}, TypeError, "position 0 has no DEAP fitness"),
        ({"population": [Individual(), make_class(weights=(1.0,))()]}, ValueError, "other weights"),
        ({"population": [make_class(weights=(0.0, 0.0))()]}, ValueError, "other than zero"),
        ({"toolbox": base.Toolbox()}, TypeError, "no evaluate"),
        ({"cxpb": 1.5}, ValueError, "cxpb"),
        ({"mutpb": math.nan}, ValueError, "mutpb"),
        ({"cxpb": 0, "mutpb": 0}, ValueError, "both 0"),
        ({"nevals": -1}, ValueError, "nevals"),
        ({"nevals": 1e3}, TypeError, "nevals"),
        ({"workers": 0}, ValueError, "workers"),
        ({"on_error": "ignore"}, ValueError, "on_error"),
        ({"worst": "oldest"}, ValueError, "worst"),
        ({"timeout": 1}, ValueError, "serial"),
        ({"timeout": 0, "workers": 1}, ValueError, "positive"),
        ({"timeout": math.nan, "workers": 1}, ValueError, "positive"),
        ({"executor": map}, TypeError, "Executor or a Dask Client"),
        ({"halloffame": []}, TypeError, "halloffame"),
        ({"stats": print}, TypeError, "stats"),
        ({"nevals": None}, TypeError, "only with a time_limit or a stop"),
        ({"time_limit": -1}, ValueError, "time_limit"),
        ({"time_limit": math.nan}, ValueError, "time_limit"),
        ({"time_limit": "1h"}, ValueError, "time_limit"),
        ({"stop": 5}, TypeError, "stop must be a function"),
        ({"stop": Converged}, TypeError, r"Converged\(\)"),
        ({"resume": True}, ValueError, "resume"),
        ({"unique": "yes"}, TypeError, "unique"),
    ],
)
def test_bad_arguments_are_refused_before_any_evaluation(arguments, error, message):
    seen = []
    good = {"population": make_population(), "toolbox": spy(seen), "cxpb": 0.9, "mutpb": 0.5}
    with pytest.raises(error, match=message):
        eaSteadyState(**{**good, "nevals": 5, **arguments})
    assert not seen


def test_a_nan_in_the_first_population_is_refused_with_its_position():
    population = make_population()
    population[7].fitness.values = 1.0, math.nan
    with pytest.raises(ValueError, match="7"):
        eaSteadyState(population, make_toolbox(), 0.9, 0.5, 5, on_error="skip")


BAD_RESULTS = [
    (lambda: 1 / 0, "ZeroDivisionError"),
    (lambda: (1.0, math.nan), "(?i)nan"),
    (lambda: (1.0,), "1 values for 2 weights"),
    (lambda: (1.0, 2.0, 3.0), "3 values for 2 weights"),
    (lambda: None, "0 values for 2 weights"),
    (lambda: 1.0, "tuple of numbers, not 1.0"),
    (lambda: b"12", "tuple of numbers"),
    (lambda: {0: 1.0, 1: 2.0}, "tuple of numbers"),
    (lambda: (1.0, "two"), "two"),
    (lambda: (1.0, np.ones(3)), "array"),
]


@pytest.mark.parametrize(("result", "message"), BAD_RESULTS)
def test_a_failure_raises_with_the_individual_and_the_cause(result, message):
    seen, population = [], make_population()
    toolbox = spy(seen, lambda ind: result() if len(seen) == 30 else two_spheres(ind))
    with pytest.raises(EvaluationError, match=message) as caught:
        eaSteadyState(population, toolbox, 0.9, 0.5, 50)
    error = caught.value
    assert error.individual is seen[-1] and len(seen) == 30 and not error.individual.fitness.valid
    assert isinstance(error.cause, Exception) and error.cause is error.__cause__
    so_far, _ = eaSteadyState(make_population(), make_toolbox(), 0.9, 0.5, 19)
    assert population == so_far


def test_an_error_can_be_pickled():
    error = pickle.loads(pickle.dumps(EvaluationError("text", [1], KeyError(2))))
    assert (str(error), error.individual, error.cause.args) == ("text", [1], (2,))


@pytest.mark.parametrize(("result", "message"), BAD_RESULTS)
def test_skipped_failures_are_counted_and_logged_and_gaps_are_filled(result, message, caplog):
    seen, hall = [], ParetoFront()
    toolbox = spy(seen, lambda ind: result() if len(seen) % 2 else two_spheres(ind))
    with caplog.at_level(logging.WARNING, "deap_enlu"):
        population, logbook = eaSteadyState(
            make_population(), toolbox, 0.9, 0.5, 20, halloffame=hall, on_error="skip"
        )
    assert logbook.select("nevals", "failures") == ([10] * 3, [5] * 3)
    assert len(caplog.records) == 15 and len(population) == 10
    assert all(ind.fitness.values == two_spheres(ind) for ind in [*population, *hall])


@pytest.mark.parametrize(
    ("good", "nevals", "calls", "message"),
    [
        (0, 5, 10, "every evaluation of the first population failed"),
        (500, 10**6, 595, "95 of the last 95"),
        (1, 30, 39, "38 of the last 38"),
    ],
)
def test_it_stops_when_nearly_everything_fails(good, nevals, calls, message):
    seen = []
    toolbox = spy(seen, lambda ind: two_spheres(ind) if len(seen) <= good else 1 / 0)
    with pytest.raises(EvaluationError, match=f"{message}.*ZeroDivisionError"):
        eaSteadyState(make_population(), toolbox, 0.9, 0.5, nevals, on_error="skip")
    assert len(seen) == calls


def test_it_goes_on_when_most_but_not_nearly_all_fail():
    toolbox = make_toolbox(lambda ind: 1 / 0 if random.random() < 0.7 else two_spheres(ind))
    _, logbook = eaSteadyState(make_population(), toolbox, 0.9, 0.5, 1000, on_error="skip")
    evaluations, failures = totals(logbook)
    assert evaluations == 1010 and 650 < failures < 760


def test_errors_outside_evaluate_are_never_skipped():
    def worst(fronts):
        raise ValueError("mine")

    with pytest.raises(ValueError, match="mine"):
        eaSteadyState(make_population(), make_toolbox(), 0.9, 0.5, 5, worst=worst, on_error="skip")


def test_parents_are_never_changed():
    seen, copies = [], []
    toolbox = spy(seen, lambda ind: (copies.append(copy.copy(ind)), two_spheres(ind))[1])
    eaSteadyState(make_population(), toolbox, 0.9, 0.5, 100)
    assert seen == copies


def test_the_twins_give_deaps_run_and_follow_changes_to_the_toolbox():
    def run(wrap):
        def anneal(population, logbook):
            if len(logbook) == 3:
                toolbox.mutate.keywords["sigma"] = 0.01
            if len(logbook) == 6:
                toolbox.register("mate", wrap(tools.cxUniform), indpb=0.5)

        toolbox = make_toolbox(noisy)
        for name in "clone", "mate", "mutate":
            operator = getattr(toolbox, name)
            toolbox.register(name, wrap(operator.func), **operator.keywords)
        clone = toolbox.clone
        result = eaSteadyState(make_population(), toolbox, 0.9, 0.5, 99, stop=anneal)
        assert toolbox.clone is clone and toolbox.mutate.keywords["sigma"] == 0.01
        return outcome(*result, [])

    def hidden(function):
        return lambda *args, **kwargs: function(*args, **kwargs)

    assert run(lambda function: function) == run(hidden)


@pytest.mark.parametrize("observed", [False, True])
@pytest.mark.parametrize("worst", ["crowding", "directions"])
@pytest.mark.parametrize("weights", [(-1.0, 0.5), (-1, -3), (-1.0, 0.0)])
def test_the_shortcut_past_deaps_setter_changes_nothing(weights, worst, observed, monkeypatch):
    def evaluate(individual):
        a, b = noisy(individual)
        usual = [(a, b), [a, b], (int(9 * a), int(9 * b)), (np.float64(a), b), (a, math.inf)]
        odd = [None, (a, math.nan), (a,), np.array([a, b]), (np.float32(a), b)]
        return random.choice(usual * 5 + odd + [(2**60 + 1, b)] * (next(calls) > 200))

    def run():
        hall, population = ParetoFront(), make_population(kind=make_class(weights=weights))
        toolbox, options = make_toolbox(evaluate), {"worst": worst, "on_error": "skip"}
        options["halloffame"] = hall if observed else None
        _, logbook = eaSteadyState(population, toolbox, 0.7, 0.5, 303, **options)
        described = [(ind, sorted(vars(ind.fitness).items())) for ind in population]
        return repr([described, list(hall), list(logbook), random.random()])

    calls = iter(range(999))
    compiled = run()
    monkeypatch.setattr(assignment, "STANDARD_VALUES", ())
    calls = iter(range(999))
    assert run() == compiled


@pytest.mark.parametrize("worst", ["crowding", "directions"])
def test_a_checkpoint_does_not_change_a_run_whose_operators_read_ranks(worst, tmp_path):
    def run(**options):
        def mutate(individual):
            individual[0] += 0.01 * sum(member.fitness.rank for member in evaluated)
            return tools.mutGaussian(individual, 0, 0.1, 1)

        def evaluate(individual):
            evaluated.append(individual)
            return two_spheres(individual)

        evaluated, toolbox = [], make_toolbox(evaluate)
        toolbox.register("mutate", mutate)
        population = make_population()
        return eaSteadyState(population, toolbox, 0.5, 1, 60, worst=worst, **options)[0]

    assert run() == run(checkpoint=tmp_path / "run")


def test_a_zero_keeps_its_sign_under_whole_weights():
    first = make_population(kind=make_class(weights=(-1, 1)))
    population, _ = eaSteadyState(first, make_toolbox(lambda _: (0.0, -0.0)), 1, 1, 0)
    assert repr(population[0].fitness.values) == "(0.0, -0.0)"
