"""Under `accelerate()`, whatever DEAP returns stays the same to the bit."""

import copy
import functools
import math
import operator
import pickle
import random
import weakref
from unittest import mock

import numpy as np
import pytest
from deap import algorithms, base, creator, gp, tools

import deap_enlu
from deap_enlu.operators import sorting
from tests.conftest import EFFORT
from tests.operators.differential import accelerated, assert_as_deap, at_most, without
from tests.operators.populations import NUMBERS, Numbered, attributes, random_population
from tests.operators.test_variation import GENOMES, Costs, List, made, spelled

COUNT = 25 * EFFORT


def nsga3(population, k):
    points = tools.uniform_reference_points(len(population[0].fitness.weights), 3)
    select = tools.selNSGA3WithMemory(points)
    return select(population, k), select(population[::-1], k)


def crowded_tournament(population, k):
    tools.emo.assignCrowdingDist(population)
    return tools.selTournamentDCD(population, k // 4 * 4)


SELECTORS = {
    "selNSGA2": tools.selNSGA2,
    "selNSGA2, log": functools.partial(tools.selNSGA2, nd="log"),
    "sortNondominated": lambda some, k: tools.sortNondominated(some, k, k % 3 == 1),
    "sortLogNondominated": lambda some, k: tools.sortLogNondominated(some, k, k % 3 == 1),
    "selNSGA3": nsga3,
    "selSPEA2": tools.selSPEA2,
    "selTournamentDCD": crowded_tournament,
    "selTournament": lambda some, k: tools.selTournament(some, k, 1 + k % 3),
    "selRandom": tools.selRandom,
}


@pytest.mark.parametrize("numbers", NUMBERS)
@pytest.mark.parametrize("name", SELECTORS)
def test_a_selector(name, numbers):
    def case(rng):
        population = random_population(rng, numbers)
        k = rng.choice([len(population) // 2, rng.randrange(len(population) + 2)])
        with at_most(0.05 if numbers == "NaN" else 5):
            return SELECTORS[name](population, k), attributes(population)

    never_returns = name == "selNSGA3" and numbers == "fractions"
    assert_as_deap(case, COUNT, returning=0 if never_returns else 0.15)


@pytest.mark.parametrize("numbers", NUMBERS)
@pytest.mark.parametrize("make", [tools.ParetoFront, functools.partial(tools.HallOfFame, 4)])
def test_a_hall(make, numbers):
    def case(rng):
        def similar(first, second):
            asked.append((first[0], second[0]))
            return first[0] % 3 == second[0] % 3

        population, asked, history = random_population(rng, numbers), [], []
        hall = make(similar) if rng.random() < 0.5 else make()
        for _ in range(4):
            hall.update(rng.choice([list, tuple])(rng.choices(population, k=12)))
            history.append((list(hall), attributes(hall), [key.wvalues for key in hall.keys]))
        return history, asked, [any(member is each for each in population) for member in hall]

    assert_as_deap(case, COUNT, returning=1)


@pytest.mark.parametrize("size", [30, 1100])
def test_a_front_that_the_script_edits(size):
    def case(rng):
        hall, history = tools.ParetoFront(), []
        for member in minimised(*((x, size - x) for x in range(size))):
            hall.insert(member)
        for turn in range(24):
            member, x = rng.choice(hall.items), rng.randrange(size)
            if turn % 4 == 1:
                del member.fitness.values
                member.fitness.values = x - 3, size - x - 3
            elif turn % 8 == 2:
                hall.items[rng.randrange(9)] = minimised((x + 2, size - x + 2))[0]
            elif turn == 15:
                hall.items.reverse()
            hall.update(minimised((x - 1, size - x + rng.randrange(-2, 4))))
            history.append(hash(tuple(each.fitness.wvalues for each in hall)))
        return history

    assert_as_deap(case, 3 if size > 100 else COUNT, returning=1)


def test_a_front_is_freed_with_its_members():
    with accelerated():
        hall = tools.ParetoFront()
        hall.update(minimised((1, 2), (2, 1)))
        watcher = weakref.ref(hall[0].fitness)
        del hall
    assert watcher() is None


def test_a_front_with_its_own_insert():
    class Rounding(tools.ParetoFront):
        def insert(self, item):
            super().insert(item)
            for member in self:
                member.fitness.wvalues = tuple(round(w, 1) for w in member.fitness.wvalues)

    def case(rng):
        hall = Rounding()
        hall.update(random_population(rng, "floats"))
        return list(hall), attributes(hall)

    assert_as_deap(case, COUNT, returning=1)


@pytest.mark.parametrize("numbers", NUMBERS)
def test_the_methods_of_a_fitness(numbers):
    def case(rng):
        fitnesses = [each.fitness for each in random_population(rng, numbers, base.Fitness)[:6]]
        pairs = [(a.dominates(b), a.dominates(b, slice(1))) for a in fitnesses for b in fitnesses]
        return pairs, [[(type(v), v) for v in each.values + each.wvalues] for each in fitnesses]

    assert_as_deap(case, COUNT, returning=1)


OPERATORS = {
    "cxOrdered": [()],
    "cxPartialyMatched": [()],
    "cxUniformPartialyMatched": [(0.3,), (1,)],
    "mutShuffleIndexes": [(0.3,), (np.float64(1),)],
    "mutUniformInt": [
        (0, 7, 0.5),
        (-5, 5, 0.5),
        (3, 3, 1),
        ([0] * 30, tuple(range(30)), 0.5),
        (np.int64(1), 9, 0.5),
        (range(30), 40, 0.5),
        (0, 2**40, 0.2),
    ],
}
INTEGER_GENOMES = {
    "list": List,
    "array": GENOMES["array of integers"],
    "NumPy": GENOMES["NumPy integers"],
    "NumPy numbers in a list": lambda genes: List(np.array(genes)),
    "own indexing": GENOMES["list with its own indexing"],
}


@pytest.mark.parametrize("genome", INTEGER_GENOMES)
@pytest.mark.parametrize("name", OPERATORS)
def test_an_operator_on_integers(name, genome):
    def case(rng):
        size = rng.choice([1, 2, 3, 9, 21, 22, 30])
        genes = [rng.sample(range(size), size) for _ in range(2)]
        if rng.random() < 0.2:  # which is no permutation
            genes[1][0] = rng.choice([-1, genes[1][-1]])
        pair = list(map(INTEGER_GENOMES[genome], genes))
        pair = [pair[0]] * 2 if rng.random() < 0.1 else pair
        given = pair[: 2 if name.startswith("cx") else 1]
        result = getattr(tools, name)(*given, *rng.choice(OPERATORS[name]))
        return [a is b for a, b in zip(result, given, strict=True)], [*map(spelled, pair)]

    assert_as_deap(case, COUNT)


def test_varor():
    def case(rng):
        toolbox = base.Toolbox()
        toolbox.register("mate", tools.cxTwoPoint)
        toolbox.register("mutate", tools.mutFlipBit, indpb=0.3)
        population = [List(rng.choices([0, 1], k=6)) for _ in range(rng.choice([1, 2, 21, 22]))]
        for individual in population:
            individual.fitness.values = sum(individual), 1
        chances = rng.choice([(0.5, 0.3), (1, 0), (0, 1), (0.7, 0.3)])
        offspring = algorithms.varOr(population, toolbox, 12, *chances)
        shared = [any(child is parent for parent in population) for child in offspring]
        return offspring, attributes(offspring), shared, population

    assert_as_deap(case, COUNT)


@pytest.mark.parametrize("numbers", NUMBERS)
def test_statistics_and_their_logbook(numbers):
    def case(rng):
        population = random_population(rng, numbers, base.Fitness)
        scale = 10.0 ** rng.randrange(-7, 10)
        stats = tools.Statistics(lambda each: [scale * value for value in each.fitness.values])
        for function in np.mean, np.std, np.min, np.median:
            stats.register(function.__name__, function, axis=rng.choice([0, 0, None]))
        stats.register("kind", type)
        if rng.random() < 0.3:
            stats = tools.MultiStatistics(costs=stats, size=tools.Statistics(len))
            stats.register("max", np.max)
        logbook, lines = tools.Logbook(), []
        logbook.header = rng.choice([None, ["gen", "mean", "costs"]])
        with np.printoptions(**rng.choice([{}, {}, {"precision": 3}, {"suppress": True}])):
            for generation in range(3):
                logbook.record(gen=generation, **stats.compile(population[generation:] * 2))
                lines.append(logbook.stream)
            return lines, str(logbook), pickle.dumps(logbook)

    assert_as_deap(case, COUNT // 3, returning=0.1)


def test_trees_are_compiled_in_their_present_context_and_limited():
    def case(rng):
        primitives = gp.PrimitiveSet("main", rng.randrange(2))
        primitives.addPrimitive(operator.add, 2, "join")
        for constant in 1, 1.0, -0.0:
            primitives.addTerminal(constant)
        mate = gp.staticLimit(len, 7)(gp.cxOnePoint)
        trees, found = [made(gp.PrimitiveTree)(gp.genFull(primitives, 1, 2)) for _ in "ab"], []
        for join in operator.add, operator.mul, operator.add:
            primitives.context["join"] = join
            for tree in *trees, " \tjoin(2, 3)":
                compiled = gp.compile(tree, primitives)
                found.append(compiled(3) if primitives.arguments else compiled)
            trees = mate(*trees)
        return found, [*map(str, trees)]

    assert_as_deap(case, COUNT, returning=1)


def minimised(*points):
    fitness = creator.MetaCreator("Fitness", base.Fitness, {"weights": (-1.0,) * len(points[0])})
    population = [Numbered([position]) for position in range(len(points))]
    for individual, values in zip(population, points, strict=True):
        individual.fitness = fitness(values)
    return population


def test_a_circle_of_dominance_is_an_error_and_no_endless_loop():
    circle = minimised((0, 1, math.nan), (math.nan, 0, 1), (1, math.nan, 0))
    with accelerated(), at_most(1), pytest.raises(ValueError, match="circle"):
        tools.selNSGA2(circle, 2)


def test_infinite_penalties_need_no_python_loop():
    rng = random.Random(0)
    population = minimised(*([NUMBERS["infinite"](rng) for _ in "xy"] for _ in range(60)))
    slow = "assignCrowdingDist", "sortLogNondominated", "selSPEA2", "ParetoFront.update"
    with accelerated(), without(*slow), mock.patch.object(sorting, "_sort_by_pairs", None):
        assert len(tools.selNSGA2(population, 30) + tools.selNSGA2(population, 30, "log")) == 60
        assert len(tools.selSPEA2(population, 30)) == 30
        tools.ParetoFront().update(population)


def test_it_reaches_what_was_imported_registered_or_decorated_before():
    mutate, toolbox = tools.mutShuffleIndexes, base.Toolbox()
    toolbox.register("mate", tools.cxOrdered)
    toolbox.decorate("mate", lambda mate: lambda *parents: mate(*parents))
    with accelerated() as replaced, without("cxOrdered", "mutShuffleIndexes"):
        assert {"cxOrdered", "selNSGA2", "ParetoFront.update", "Toolbox.clone"} <= set(replaced)
        assert deap_enlu.accelerate() == []
        assert sorted(mutate(toolbox.mate([0, 1, 2], [2, 1, 0])[0], 0.5)[0]) == [0, 1, 2]
        with mock.patch.object(copy, "deepcopy", None):
            assert base.Toolbox().clone(made(list)([1])) == [1]


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (tools.emo, "assignCrowdingDist"),
        (tools.emo, "sortNondominated"),
        (tools.emo, "isDominated"),
        (tools.selection, "selRandom"),
        (base.Fitness, "dominates"),
        (base.Fitness, "__le__"),
        (tools.HallOfFame, "insert"),
        (random, "randint"),
        (random, "sample"),
        (random, "choice"),
    ],
)
def test_a_scripts_patch_is_called_as_deap_would_call_it(owner, name):
    def case(rng):
        @functools.wraps(original := getattr(owner, name))
        def counted(*arguments):
            calls.append(name)
            return original(*arguments)

        calls, population = [], minimised(*np.random.random((12, 3)).tolist())
        with mock.patch.object(owner, name, counted):
            for select in SELECTORS.values():
                select(population, 8)
            tools.ParetoFront().update(population)
            tools.HallOfFame(2).update(population)
            tools.cxOrdered([0, 1, 2], [2, 0, 1])
        assert calls
        return len(calls)

    assert_as_deap(case, 1, returning=1)


def test_errors_of_deap_stay_its_own():
    with accelerated():
        with pytest.raises(AssertionError, match="same length"):
            Costs((1.0,))
        with pytest.raises(TypeError, match=r"cxBlend\(\) missing 1 required .* 'alpha'"):
            tools.cxBlend([1.0], [2.0])
        with pytest.raises(Exception, match='method "fast" is invalid'):
            tools.selNSGA2(minimised((1, 2)), 1, "fast")
