"""`accelerate` changes a script's speed, and nothing else."""

import copy
import math
import pickle
import random
from functools import partial

import pytest
from deap import algorithms, base, benchmarks, tools

import deap_enlu
from deap_enlu.operators.originals import FUNCTIONS
from tests.conftest import EFFORT
from tests.operators.differential import at_most, outcome
from tests.operators.populations import NUMBERS, Doubled, Lenient, random_population
from tests.operators.test_selection import Reversed
from tests.operators.test_variation import GENOMES, spelled
from tests.support import ids, infeasible, population

SIZE = 24
OPERATORS = {
    "bounded": (
        partial(tools.cxSimulatedBinaryBounded, eta=20.0, low=0, up=1),
        partial(tools.mutPolynomialBounded, eta=20.0, low=0, up=1, indpb=0.2),
    ),
    "free": (
        partial(tools.cxBlend, alpha=0.3),
        partial(tools.mutGaussian, mu=0, sigma=0.1, indpb=0.3),
    ),
    "bits": (partial(tools.cxUniform, indpb=0.5), partial(tools.mutFlipBit, indpb=0.1)),
}


def script(genome, operators, nd, prepare):
    random.seed(4)
    toolbox = base.Toolbox()
    toolbox.register("evaluate", benchmarks.kursawe)
    toolbox.register("mate", OPERATORS[operators][0])
    toolbox.register("mutate", OPERATORS[operators][1])
    toolbox.register("parents", tools.selTournamentDCD)
    toolbox.register("select", tools.selNSGA2, nd=nd)
    prepare(toolbox)
    population = []
    offspring = [GENOMES[genome]([random.random() for _ in range(6)]) for _ in range(SIZE)]
    for _ in range(15):
        for each in offspring:
            each.fitness.values = toolbox.evaluate(each)
        population = toolbox.select(population + offspring, SIZE)
        offspring = algorithms.varAnd(toolbox.parents(population, SIZE), toolbox, 0.9, 0.7)
    return [(spelled(each), each.fitness.crowding_dist) for each in population], random.getstate()


@pytest.mark.parametrize("nd", ["standard", "log"])
@pytest.mark.parametrize("operators", OPERATORS)
@pytest.mark.parametrize("genome", ["list", "array of doubles", "NumPy floats"])
def test_a_seeded_run_is_the_same(genome, operators, nd):
    assert script(genome, operators, nd, deap_enlu.accelerate) == script(genome, operators, nd, id)


def test_it_replaces_what_has_a_twin_and_nothing_else():
    toolbox = base.Toolbox()
    toolbox.register("mate", tools.cxBlend, alpha=0.5)
    toolbox.register("again", toolbox.mate, [1.0])
    toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=1, indpb=1)
    toolbox.decorate("mutate", lambda mutate: lambda *args, **kwargs: mutate(*args, **kwargs))
    toolbox.register("select", tools.selNSGA3)
    toolbox.sort, toolbox.size = tools.sortNondominated, 7
    before = dict(vars(toolbox))
    assert deap_enlu.accelerate(toolbox) == ["clone", "mate", "again", "sort"]
    assert all(vars(toolbox)[name] is before[name] for name in ("map", "mutate", "select", "size"))
    assert (toolbox.mate.func, toolbox.mate.__name__) == (deap_enlu.cxBlend, "mate")
    assert toolbox.mate.keywords == {"alpha": 0.5} and toolbox.again([1.0])[0] == [1.0]
    assert before["clone"].func is copy.deepcopy
    assert deap_enlu.accelerate(toolbox) == []
    assert pickle.loads(pickle.dumps(toolbox.mate)).func is deap_enlu.cxBlend


@pytest.mark.parametrize("other", [None, base.Toolbox, tools.cxBlend])
def test_it_takes_only_a_toolbox(other):
    with pytest.raises(TypeError, match="DEAP toolbox"):
        deap_enlu.accelerate(other)


def accelerated_select(function=tools.selNSGA2, **settings):
    toolbox = base.Toolbox()
    toolbox.register("select", function, **settings)
    assert "select" in deap_enlu.accelerate(toolbox)
    return toolbox.select


@pytest.mark.parametrize("nd", ["standard", "log"])
@pytest.mark.parametrize("numbers", NUMBERS)
def test_its_selnsga2_is_deaps_on_any_numbers(numbers, nd):
    def case(select, rng):
        some = random_population(rng, numbers, rng.choice([base.Fitness] * 4 + others))
        with at_most(0.05 if numbers == "NaN" else 5):
            chosen = select(some, rng.randrange(len(some) + 2))
        return chosen, [float(each.fitness.crowding_dist) for each in chosen]

    others = [Doubled, Lenient] if nd == "standard" else [Doubled]
    deaps, ours = partial(tools.selNSGA2, nd=nd), accelerated_select(nd=nd)
    expected = {seed: outcome(partial(case, deaps), seed) for seed in range(20 * EFFORT)}
    assert any(expected.values())
    for seed in filter(expected.get, expected):
        assert outcome(partial(case, ours), seed) == expected[seed], f"seed {seed}"


def test_unevaluated_individuals_and_an_infinite_objective(path):
    select = accelerated_select()
    fresh = [GENOMES["list"]([gene]) for gene in range(4)]
    assert select(fresh, 4) == fresh and [each.fitness.crowding_dist for each in fresh] == [0.0] * 4
    some = population([(1, 9), (2, 5), (3, 4.5), (9, 2), (math.inf, 1)])
    assert ids(select(some, 3)) == ids(some[:3])
    assert [each.fitness.rank for each in some[:3]] == [0, 0, 0]


def test_it_ranks_by_violation_and_warns_once():
    select, some = accelerated_select(), [infeasible(2.0), infeasible(1.0), infeasible(3.0)]
    with pytest.warns(RuntimeWarning, match="by their violation") as warned:
        assert ids(select(some, 1)) == ids(select(some, 1)) == ids(some[1:2])
    assert [warning.filename for warning in warned] == [__file__]


def test_it_heeds_an_own_dominates_in_the_log_sort_and_warns_once():
    select, some = accelerated_select(nd="log"), population([(1, 1), (2, 2)], kind=Reversed)
    with pytest.warns(RuntimeWarning, match="own `dominates`") as warned:
        assert ids(select(some, 1)) == ids(select(some, 1)) == ids(some[1:])
    assert len(warned) == 1


def test_every_twin_in_a_toolbox_is_pickled_under_the_packages_own_name():
    for name in set(FUNCTIONS) & set(dir(tools)):
        select = accelerated_select(getattr(tools, name))
        assert pickle.loads(stored := pickle.dumps(select)).func is select.func
        assert b"deap_enlu." not in stored
