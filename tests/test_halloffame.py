"""`ParetoFront`, against DEAP's."""

import array
import copy
import math
import pickle
import random
import sys
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from deap import base, gp, tools
from hypothesis import given, settings
from hypothesis import strategies as st

from deap_enlu.halloffame import ParetoFront
from tests.run.problems import make_class

pytestmark = pytest.mark.usefixtures("path")

INF, NAN = math.inf, math.nan
Plain = make_class()
Constrained = make_class(fitness=base.ConstrainedFitness)


def make(values, genes=None, kind=Plain):
    individual = kind(list(values) if genes is None else genes)
    individual.fitness.values = values
    return individual


def contents(hall):
    assert [id(ind.fitness) for ind in reversed(hall)] == list(map(id, hall.keys))
    return [(list(ind), ind.fitness.wvalues) for ind in hall]


def assert_same_as_deap(batches, **options):
    ours, theirs = ParetoFront(**options), tools.ParetoFront(**options)
    for batch in batches:
        ours.update(batch)
        theirs.update(batch)
        assert contents(ours) == contents(theirs)
    return ours


class Margin(base.Fitness):
    def dominates(self, other):
        return all(a > b + 1 for a, b in zip(self.wvalues, other.wvalues, strict=True))


class Coarse(base.Fitness):
    def __eq__(self, other):
        return sum(self.wvalues) == sum(other.wvalues)

    def __lt__(self, other):
        return self.wvalues[::-1] < other.wvalues[::-1]


NUMBERS = {
    "grid": st.integers(0, 4).map(float),
    "extreme": st.sampled_from(
        [-INF, -sys.float_info.max, -0.0, 0.0, 1.0, sys.float_info.max, INF]
    ),
    "huge": st.sampled_from([0, 1, 2**53, 2**53 + 1, 2**53 + 2, 10**400]),
    "fraction": st.integers(0, 4).map(lambda i: 1 + Fraction(i, 10**30)),
}


@pytest.mark.parametrize("fitness", [base.Fitness, base.ConstrainedFitness, Margin, Coarse])
@pytest.mark.parametrize("numbers", NUMBERS)
@settings(max_examples=15)
@given(data=st.data())
def test_contents_and_order_are_deaps(numbers, fitness, data):
    weights = data.draw(st.lists(st.sampled_from([-1, 1]), min_size=1, max_size=4))
    kind = make_class(fitness=fitness, weights=tuple(weights))
    values = st.tuples(*[NUMBERS[numbers]] * len(weights))
    individuals = st.builds(make, values, st.lists(st.booleans(), max_size=1), st.just(kind))
    assert_same_as_deap(data.draw(st.lists(st.lists(individuals, max_size=8), max_size=5)))


@pytest.mark.parametrize("m", [2, 3, 10])
def test_a_large_front_that_keeps_moving(m):
    rng = np.random.default_rng(m)
    kind = make_class(weights=(-2.0,) * m)
    batches = [rng.dirichlet(np.ones(m), 60) * (1 - step / 200) for step in range(6)]
    hall = assert_same_as_deap([[make(row, kind=kind) for row in b.tolist()] for b in batches])
    assert len(hall) > 60


def test_similar_decides_between_equal_fitnesses():
    batch = [make((1, 1), [gene]) for gene in range(6)]
    assert len(assert_same_as_deap([batch], similar=lambda a, b: a[0] % 2 == b[0] % 2)) == 2


def test_the_rest_of_the_interface():
    rng, ours, theirs = random.Random(1), ParetoFront(), tools.ParetoFront()
    assert isinstance(ours, tools.ParetoFront)
    for step in range(600):
        x = rng.randrange(40)
        individual, position = make((x, 40 - x + rng.randrange(3))), rng.randrange(-3, 3)
        for hall in ours, theirs:
            if step % 97 == 0:
                hall.clear()
            elif step % 7 == 0:
                hall.insert(individual)
            elif step % 5 == 0 and len(hall) > 3:
                hall.remove(position)
            else:
                hall.update(iter([individual]))
        assert contents(ours) == contents(theirs) and str(ours) == str(theirs)
        if step % 50 == 0:
            ours = copy.deepcopy(ours) if step % 100 else pickle.loads(pickle.dumps(ours))
    with pytest.raises(IndexError):
        ours.remove(len(ours))
    assert contents(ours) == contents(theirs)


def test_members_are_copies():
    individual, hall = make((1, 2)), ParetoFront()
    hall.update([individual])
    individual[0], individual.fitness.values = 9, (9, 9)
    hall.update([make((5, 5))])
    assert contents(hall) == [([1, 2], (-1, -2))]


@pytest.mark.parametrize(
    ("container", "genes"),
    [
        (np.ndarray, lambda i: [i, 0.5]),
        (np.ndarray, lambda i: np.zeros((2, i + 1))),
        (array.array, lambda i: [i, 0.5]),
        (set, lambda i: {i, 7}),
        (dict, lambda i: {"x": i}),
        (dict, lambda i: {"x": np.array([i, 1])}),
        (list, lambda i: [np.zeros(2), [np.array([i, 1])]]),
        (gp.PrimitiveTree, lambda i: [gp.Terminal(i, False, int)]),
    ],
)
def test_twins_are_found_in_any_container(container, genes):
    kind, hall = make_class(container, typecode="d"), ParetoFront()
    batch = [make((1, 1), genes(i), kind) for i in (0, 1, 0, 1, 2)]
    hall.update(tuple(batch))
    hall.update(pickle.loads(pickle.dumps(batch)))
    assert len(hall) == 3


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (make((1, NAN)), "(?i)nan"),
        (make((INF, NAN)), "(?i)nan"),
        ([1, 2], "no DEAP fitness"),
        (Plain(), "evaluate"),
        (make((1, np.ones(3)), []), "array"),
        (make((1, "two"), kind=make_class(weights=(1, 1))), "text"),
        (make((1, 2, 3), kind=make_class(weights=(-1, -1, -1))), "3 objectives"),
    ],
)
def test_a_bad_fitness_is_refused_and_nothing_changes(bad, message):
    hall = ParetoFront()
    hall.update([make((5, 5))])
    with pytest.raises(ValueError, match=message) as caught:
        hall.update([make((0, 0)), make((0, 0)), bad])
    assert "position 2" in str(caught.value)
    with pytest.raises(ValueError, match=message):
        hall.insert(bad)
    assert list(hall) == [[5, 5]]


def test_a_failed_copy_loses_no_member():
    hall, better = ParetoFront(), make((0, 0))
    hall.update([make((5, 5))])
    better.handle = (x for x in ())
    with pytest.raises(TypeError):
        hall.update([better])
    assert list(hall) == [[5, 5]]


def test_one_element_arrays_and_numpy_scalars_are_numbers():
    hall = ParetoFront()
    rows = [(3, 1), (3, 3), (1, 3), (2, 2), (3, 1)]
    hall.update([make((np.array([a]), np.float32(b)), [a, b]) for a, b in rows])
    assert list(hall) == [[1, 3], [2, 2], [3, 1]]


@pytest.mark.parametrize("column", [0, 2])
@pytest.mark.parametrize("first", [2.0, Fraction(7, 3)])
def test_a_zero_weight_is_ignored(column, first):
    def padded(row, extra):
        return (*row[:column], extra, *row[column:])

    kind, hall = make_class(weights=padded((-1, -1), 0)), ParetoFront()
    rows = [((first, 2), INF), ((3, 3), 0), ((1, 3), 5), ((first, 2), INF), ((3, 1), -INF)]
    hall.update([make(padded(row, extra), list(row), kind) for row, extra in rows])
    assert list(hall) == [[1, 3], [first, 2], [3, 1]]


def test_the_least_infeasible_stay_only_until_a_feasible_one_comes():
    def infeasible(violation):
        individual = Constrained([violation])
        individual.fitness.constraint_violation = (violation,)
        return individual

    hall = ParetoFront()
    hall.update([infeasible(2), infeasible(1), infeasible(2)])
    assert [ind.fitness.constraint_violation for ind in hall] == [(1,)]
    hall = pickle.loads(pickle.dumps(hall))
    hall.update([make((9, 9), kind=Constrained), infeasible(3), make((1, 10), kind=Constrained)])
    assert list(hall) == [[1, 10], [9, 9]]


def test_a_dominates_that_is_no_order_does_no_harm():
    class Fickle(base.Fitness):
        def dominates(self, other):
            return rng.random() < 0.05

    rng, kind, hall = random.Random(1), make_class(fitness=Fickle), ParetoFront()
    hall.update([make((i, i % 7), kind=kind) for i in range(300)])
    keys = [wvalues for _, wvalues in contents(hall)]
    assert keys and keys == sorted(keys, reverse=True)


def test_a_deep_copy_keeps_the_violations():
    hall = ParetoFront()
    infeasible = Constrained([0])
    infeasible.fitness.constraint_violation = [2.0]
    hall.update([infeasible])
    twin = copy.deepcopy(hall)
    assert twin[0].fitness.constraint_violation == [2.0] and twin.keys[0] is twin[0].fitness
    twin.update([make((1, 1), kind=Constrained)])
    assert [each.fitness.values for each in twin] == [(1, 1)]


@pytest.mark.parametrize("with_values", [False, True])
def test_while_nothing_is_feasible_it_holds_the_least_violation(with_values):
    rng, hall, some = random.Random(0), ParetoFront(), []
    for i in range(300):
        some.append(make((rng.random(), i), [i], Constrained) if with_values else Constrained([i]))
        some[-1].fitness.constraint_violation = [rng.randrange(1, 60), -rng.random()]
        hall.update(some[-1:])
    breaches = [each.fitness.constraint_violation[0] for each in some]
    least = [each for each, breach in zip(some, breaches, strict=True) if breach == min(breaches)]
    assert sorted(hall) == least and len(least) > 1
    assert all(each.fitness.valid == with_values for each in hall)


def trade_offs(n, seed=0, kind=Plain):
    rng = random.Random(seed)
    return [make((x := rng.randrange(50), 50 - x + rng.randrange(6)), kind=kind) for _ in range(n)]


@pytest.mark.parametrize("by_hand", [False, True])
def test_a_subclass_is_called_as_deap_calls_it(by_hand):
    def calls_and_contents(parent):
        calls = []

        class Hall(parent):
            def insert(self, item):
                calls.append(id(item))
                item = make(item.fitness.values, ["copied", *item])
                (tools.HallOfFame if by_hand else parent).insert(self, item)

            def remove(self, index):
                calls.append(index)
                (tools.HallOfFame if by_hand else parent).remove(self, index)

        hall = Hall()
        hall.update(some)
        return calls, contents(hall)

    some = trade_offs(200)
    assert calls_and_contents(ParetoFront) == calls_and_contents(tools.ParetoFront)


def revalue(items):
    for member in items:
        member.fitness.values = [value + 4 for value in member.fitness.values]


MEDDLING = {
    "sort": lambda items: items.sort(key=lambda each: each.fitness.values[1]),
    "shuffle": lambda items: random.Random(0).shuffle(items),
    "replace": lambda items: items.__setitem__(3, make((60, -1))),
    "delete": lambda items: items.pop(3),
    "new values": revalue,
}


@pytest.mark.parametrize("meddle", MEDDLING.values(), ids=MEDDLING)
@pytest.mark.parametrize("batch", [1, 100])
def test_changes_to_its_items_are_followed(meddle, batch):
    ours, theirs, later = ParetoFront(), tools.ParetoFront(), trade_offs(100, 1)
    for hall in ours, theirs:
        hall.update(trade_offs(150))
        meddle(hall.items)
        for start in range(0, 100, batch):
            hall.update(later[start : start + batch])
    assert sorted(ours) == sorted(theirs) and len(ours.keys) == len(ours)


def test_an_order_of_its_own_costs_no_test_of_each_member(path):
    class Ordered(base.Fitness):
        def __lt__(self, other):
            return self.wvalues[::-1] < other.wvalues[::-1]

    some = trade_offs(200, kind=make_class(fitness=Ordered))
    assert_same_as_deap([some])
    if path == "engine":
        with mock.patch("deap_enlu.ranking.fallback.hall.beats", None):
            ParetoFront().update(some)
