"""Whatever a DEAP user may bring gets the right answer, or a clear error, by every way in."""

import array
import copy
import itertools
import math
import os
import pickle
import random
import sys
import types
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from deap import base, creator, gp, tools
from hypothesis import given
from hypothesis import strategies as st

from deap_enlu import (
    ComparisonCounter,
    IncrementalFronts,
    ParetoFront,
    selNSGA2,
    selSteadyNSGA2,
    selTournamentCrowded,
    sortNondominated,
)
from deap_enlu.ranking import compiled
from deap_enlu.ranking.fallback.crowding import crowding_distances
from deap_enlu.textbook import SORTS
from tests.support import (
    Constrained,
    Fitness,
    Individual,
    assert_current,
    attributes,
    front_ids,
    ids,
    individual,
    population,
    true_fronts,
)

inf, nan, HUGE = math.inf, math.nan, sys.float_info.max


def by_archive(individuals, k, **options):
    archive = IncrementalFronts(individuals, **options)
    while len(archive) > k:
        archive.pop()
    return list(archive)


def by_steps(individuals, k):
    archive = IncrementalFronts()
    for each in individuals:
        archive.add(each)
    return by_archive(archive, k)


WAYS = {
    "archive": by_archive,
    "counting archive": lambda some, k: by_archive(some, k, counter=ComparisonCounter()),
    "sequential": lambda some, k: selNSGA2(some, k, truncation="sequential"),
    **{f"steady {nd}": lambda some, k, nd=nd: selSteadyNSGA2(some, k, nd) for nd in SORTS},
    **{f"once {nd}": lambda some, k, nd=nd: selNSGA2(some, k, nd) for nd in SORTS},
}
every_way = pytest.mark.parametrize("select", [*WAYS.values(), by_steps], ids=[*WAYS, "one by one"])
READERS = WAYS | {"sort": sortNondominated, "tournament": selTournamentCrowded}


def positions(chosen, individuals):
    return sorted(ids(individuals).index(id(each)) for each in chosen)


def ranks(select, individuals):
    select(individuals, len(individuals))
    return [each.fitness.rank for each in individuals]


def unevaluated():
    return Individual(Fitness((), (-1.0, -1.0)))


BAD = {
    "NaN": (lambda: individual((1, nan)), "NaN in objective 1"),
    "NumPy NaN": (lambda: individual((np.float32(nan), 1)), "NaN in objective 0"),
    "unevaluated": (unevaluated, "evaluate it"),
    "feasible and unevaluated": (lambda: Individual(Constrained((), [0, 0])), "evaluate it"),
    "NaN violation": (lambda: Individual(Constrained((), [nan])), "NaN in its constraint"),
    "more objectives": (lambda: individual((1, 2, 3)), "3 objectives, but the others have 2"),
    "text": (lambda: individual(("1", 2), (-1, -1)), "text .* in objective 0"),
    "long array": (lambda: individual((1, np.ones(3))), "array of 3 values.* objective 1"),
    "complex": (lambda: individual((1j, 2)), "complex"),
    "symbol": (lambda: individual((sympy.Symbol("x"), 2)), "not a number"),
    "other zero weights": (lambda: individual((1, 2), (0, -1)), "zero weights"),
    "no weights": (lambda: individual((1, 2), (0, 0)), "no objective"),
    "no fitness": (lambda: [1, 2], "list.* no DEAP fitness"),
}


@pytest.mark.parametrize("select", READERS.values(), ids=READERS)
@pytest.mark.parametrize(("make", "cause"), BAD.values(), ids=BAD)
def test_an_error_gives_the_cause_and_the_position(select, make, cause):
    good = population([(1, 1), (2, 2)])
    with pytest.raises(ValueError, match=f"position 2 .*{cause}"):
        select([*good, make()], 2)
    assert not any(hasattr(each.fitness, "rank") for each in good)


@pytest.mark.parametrize(("make", "cause"), BAD.values(), ids=BAD)
def test_a_refusal_changes_nothing(path, make, cause):
    members = selSteadyNSGA2(population([(1, 3), (2, 2), (3, 1), (4, 4)]), 4)
    with pytest.raises(ValueError, match=f"position 4 .*{cause}"):
        selSteadyNSGA2([*members, make()], 4)
    archive = IncrementalFronts(members)
    for call in (archive.add, archive.step, lambda bad: archive.extend([individual((0, 0)), bad])):
        with pytest.raises(ValueError, match=cause):
            call(make())
        assert_current(archive, members)
    fitness, members[0].fitness = members[0].fitness, unevaluated().fitness
    with pytest.raises(ValueError, match="evaluate it"):
        archive.refresh(members[0])
    members[0].fitness = fitness
    assert_current(archive, members)


@pytest.mark.parametrize("select", [selNSGA2, selSteadyNSGA2, sortNondominated])
def test_bad_arguments(select):
    some = population([(1, 1)])
    with pytest.raises(ValueError, match="negative"):
        select(some, -1)
    with pytest.raises(TypeError, match="k must be an integer"):
        select(some, 1.0)
    with pytest.raises(ValueError, match=r"unknown nd 'quick'.*'ens-bs'"):
        select(some, 1, nd="quick")
    with pytest.raises(TypeError, match="ComparisonCounter"):
        select(some, 1, counter=0)
    assert len(select(some, 10**30)) == len(select(some, np.int8(1))) == 1


def test_bad_rules():
    with pytest.raises(ValueError, match="unknown truncation"):
        selNSGA2([], 1, truncation="twice")
    with pytest.raises(ValueError, match="unknown worst"):
        IncrementalFronts(worst="oldest")
    with pytest.raises(ValueError, match="must return a member"):
        selSteadyNSGA2(population([(1, 1)]), 0, worst=lambda fronts: fronts[0])


@every_way
@pytest.mark.parametrize("penalty", [inf, HUGE])
def test_a_penalty_keeps_both_ends(select, penalty):
    some = population([(0, penalty), (2, 2), (1, 5), (9, 0)])
    assert positions(select(some, 2), some) == [0, 3]
    select(some, 4)
    assert [each.fitness.crowding_dist for each in some] == pytest.approx(
        [inf, 8 / 18, 2 / 18 + 1 / 2, inf]
    )


@every_way
@pytest.mark.parametrize("big", [inf, HUGE])
def test_ranges_from_end_to_end(select, big):
    some = population([(0, 3, big), (1, 2, big), (2, 1, -big), (3, 0, -big), (3, 3, big)])
    assert ranks(select, some) == [0, 0, 0, 0, 1]
    assert some[1].fitness.crowding_dist == pytest.approx(4 / 9 + 1 / 3)


EXTREME = st.sampled_from([-inf, -HUGE, -1e300, -1.0, -0.0, 0.0, 5e-324, 1.0, 1e300, HUGE, inf])


@given(st.integers(1, 4).flatmap(lambda m: st.lists(st.tuples(*[EXTREME] * m), max_size=25)))
def test_extreme_values_agree_on_both_implementations(points):
    some = population(points)
    by_steps(some, len(some))
    for rank, front in enumerate(true_fronts(some)):
        distances = crowding_distances([each.fitness.values for each in front])
        assert attributes(front) == [(rank, distance) for distance in distances]
        assert all(distance >= 0 for distance in distances)


def constrained():
    violations = [[2.0], [0.5, 4], [True, False], [2]]
    infeasible = [Individual(Constrained((), each)) for each in violations]
    return infeasible + [Individual(Constrained(each)) for each in [(inf, inf), (1, 1)]]


@every_way
def test_the_feasible_come_first_and_the_largest_violation_goes_first(select):
    some = constrained()
    assert ranks(select, some) == [2, 2, 2, 2, 1, 0]
    assert ranks(select, some[:4]) == [0, 0, 0, 0]
    for k in range(7):
        assert positions(select(some, k), some) == sorted([5, 4, 2, 0, 3, 1][:k])


def test_constraints_in_an_archive(path):
    some = constrained()
    archive = IncrementalFronts(some, worst="hypervolume")
    assert front_ids(archive.fronts) == front_ids(sortNondominated(some, 6))
    assert attributes(selSteadyNSGA2(copy.deepcopy(archive), 6)) == attributes(some)
    assert archive.pop() is some[1]
    some[0].fitness = Constrained((0, 0))
    archive.refresh(some[0])
    assert [each.fitness.rank for each in archive] == [0, 3, 3, 2, 1]
    assert ids(selTournamentCrowded(some[2:4], 5)) == [id(some[2])] * 5


class Margin(Fitness):
    """Dominates only by a margin, and prefers the larger sum: quite unlike Pareto dominance."""

    margin = 0.3
    calls = 0
    bonus = 0

    def dominates(self, other):
        Margin.calls += 1
        return sum(self.values) + self.bonus > sum(other.values) + other.bonus + self.margin


def margin_population(n, seed=0):
    return population(np.random.default_rng(seed).random((n, 2)), kind=Margin)


def deap_ranks(individuals):
    fronts = front_ids(tools.sortNondominated(individuals, len(individuals)))
    return [next(r for r, front in enumerate(fronts) if id(each) in front) for each in individuals]


@every_way
def test_a_fitness_with_its_own_dominates_is_honoured(select):
    some = margin_population(30)
    assert ranks(select, some) == deap_ranks(some)
    assert ids(selNSGA2(some, 17)) == ids(tools.selNSGA2(some, 17))


def test_its_own_dominates_is_still_incremental_in_an_archive():
    survivors = selSteadyNSGA2(margin_population(200), 200)
    archive = IncrementalFronts(survivors)
    for child in margin_population(5, seed=1):
        survivors = selSteadyNSGA2([*survivors, child], 200)
        Margin.calls = 0
        archive.step(child)
        assert 0 < Margin.calls < 200 * 199 / 4
        assert ids(archive) == ids(survivors)
    assert attributes(copy.deepcopy(archive)) == attributes(archive)


def test_what_its_own_dominates_reads_may_change_between_calls(monkeypatch):
    some = margin_population(30)
    first = ranks(selSteadyNSGA2, some)
    monkeypatch.setattr(Margin, "margin", 0.1)
    assert ranks(selSteadyNSGA2, some) == deap_ranks(some) != first
    some[7].fitness.bonus = 5
    assert ranks(selSteadyNSGA2, some) == deap_ranks(some)


SLACK = 0.0
OPTIONS = types.ModuleType("options")
OPTIONS.slack = 0.0


class Options:
    slack = 0.0


def total_slack():
    return OPTIONS.slack + Options.slack + float(os.getenv("SLACK", "0"))


class Slack(Fitness):
    slack = 0.0

    def dominates(self, other):
        pairs = zip(self.wvalues, other.wvalues, strict=True)
        return all(a > b + SLACK + total_slack() + self.slack for a, b in pairs)


@pytest.mark.parametrize("place", ["global", "module", "class", "subclass", "environment"])
def test_a_setting_of_its_own_dominates_is_followed_wherever_it_is(monkeypatch, place):
    kind = type("Derived", (Slack,), {})
    some = population(np.random.default_rng(0).random((30, 2)), kind=kind)
    first = ranks(selSteadyNSGA2, some)
    owner = {"global": sys.modules[__name__], "module": OPTIONS, "class": Options, "subclass": kind}
    if place == "environment":
        monkeypatch.setenv("SLACK", "0.2")
    else:
        monkeypatch.setattr(owner[place], "SLACK" if place == "global" else "slack", 0.2)
    assert ranks(selSteadyNSGA2, some) == deap_ranks(some) != first


@every_way
def test_its_own_dominates_ranks_the_infeasible_too(select):
    class ByViolation(Constrained):
        def dominates(self, other):
            return sum(self.constraint_violation) < sum(other.constraint_violation)

    some = [Individual(ByViolation((), [total])) for total in (3, 1, 2, 1)]
    some.append(Individual(ByViolation((1, 1), [0])))
    assert ranks(select, some) == [3, 1, 2, 1, 0]
    assert positions(select(some, 2), some) == [1, 4]


@every_way
@pytest.mark.parametrize("answer", [lambda: True, lambda: random.random() < 0.3])
def test_a_relation_that_is_no_order_still_ends(select, answer):
    random.seed(0)
    broken = type("Broken", (Fitness,), {"dominates": lambda self, other: answer()})
    assert len(set(ids(select(population(np.eye(12), kind=broken), 5)))) == 5


@every_way
@pytest.mark.parametrize("ignored", [3.0, inf])
def test_a_zero_weight_is_as_no_column(select, ignored):
    points = np.random.default_rng(0).random((25, 2)).tolist()
    narrow = population(points)
    wide = population([(x, ignored * x, y) for x, y in points], (-1, 0, -1))
    assert positions(select(wide, 12), wide) == positions(select(narrow, 12), narrow)
    assert attributes(select(wide, 12)) == attributes(select(narrow, 12))


@every_way
@pytest.mark.parametrize(
    "number", [lambda x: np.array([x]), np.array, np.float16, np.float32, np.int32, np.longdouble]
)
def test_numpy_values_are_numbers(select, number):
    points = np.random.default_rng(0).integers(0, 9, (20, 2)).tolist()
    odd = population([tuple(map(number, point)) for point in points])
    assert attributes(select(odd, 11)) == attributes(select(population(points), 11))


def test_an_array_changed_in_place_is_read_again():
    some = population([(np.array([1.0]), 1), (2, 2)])
    assert ranks(selSteadyNSGA2, some) == [0, 1]
    some[0].fitness.wvalues[0][0] = -5
    assert ranks(selSteadyNSGA2, some) == [0, 0]


@every_way
@pytest.mark.parametrize(
    ("base_value", "step"),
    [
        (2**53, 1),
        (np.int64(2**62), 1),
        (10**400, 1),
        (Fraction(1, 3), Fraction(1, 10**400)),
        (Decimal("0.1"), Decimal("1e-25")),
    ],
)
def test_exact_numbers_are_never_rounded_to_a_tie(select, base_value, step):
    offsets = [(0, 2), (1, 1), (2, 0), (1, 2), (2, 2)]
    points = [(base_value + x * step, base_value + y * step) for x, y in offsets]
    some = population([(0, 0), *points], (-1, -1))
    assert ranks(select, some) == [0, 1, 1, 1, 2, 3]
    assert all(each.fitness.crowding_dist >= 0 for each in some)


@pytest.mark.parametrize(
    "number",
    [
        lambda x: sympy.N(sympy.pi, 30) * x,
        lambda x: sympy.N(sympy.pi, 30) + sympy.Rational(x, 10**25),
        lambda x: sympy.Rational(x, 7),
        lambda x: sympy.sqrt(x),
    ],
)
def test_sympy_numbers_get_deaps_selection(number):
    points = np.random.default_rng(0).permutation(400)[:32].reshape(-1, 2).tolist()
    some = population([(number(x), float(y)) for x, y in points])
    for k in 3, 9:
        assert ids(selNSGA2(some, k)) == ids(tools.selNSGA2(some, k))


@pytest.mark.parametrize("weights", [itertools.repeat(-1), (-1,) * 99, None])
def test_a_class_with_its_own_values_needs_no_weight_for_each(weights):
    class Open(base.Fitness):
        def __init__(self, values=()):
            self.wvalues = tuple(-value for value in values)

        values = property(lambda self: tuple(-gain for gain in self.wvalues))

    Open.weights = weights
    some = [Individual(Open(row)) for row in np.random.default_rng(0).random((30, 3)).tolist()]
    assert ids(selNSGA2(some, 11)) == ids(tools.selNSGA2(some, 11))
    assert_current(IncrementalFronts(some), some)
    hall = ParetoFront()
    hall.update(some)
    assert {each.fitness for each in hall} == {each.fitness for each in true_fronts(some)[0]}
    with pytest.raises(ValueError, match="evaluate it"):
        selNSGA2([*some, Individual(Open())], 1)


def test_fractions_get_deaps_distances():
    some = population([(Fraction(i * i, 7), Fraction(-i, 3)) for i in range(9)], (-1, -1))
    assert_current(IncrementalFronts(some), some)


creator.create("OddFitness", base.Fitness, weights=(-1.0, 1.0))
GENOMES = {
    "array": (array.array, {"typecode": "d"}, [1.0, 2.0]),
    "numpy": (np.ndarray, {}, [1.0, 2.0]),
    "set": (set, {}, [1, 2]),
    "dict": (dict, {}, {1: 2}),
    "tree": (gp.PrimitiveTree, {}, [gp.Terminal(1, False, int)]),
}
for name, (container, options, _) in GENOMES.items():
    creator.create(f"Odd_{name}", container, fitness=creator.OddFitness, **options)


def genomes(name):
    some = [getattr(creator, f"Odd_{name}")(GENOMES[name][2]) for _ in range(20)]
    for each, values in zip(some, np.random.default_rng(0).random((20, 2)), strict=True):
        each.fitness.values = values
    return some


@every_way
@pytest.mark.parametrize("name", GENOMES)
def test_every_kind_of_individual_in_a_tuple(select, name):
    some = tuple(genomes(name))
    assert ranks(select, some) == deap_ranks(some)
    assert len(select(some, 7)) == len(selTournamentCrowded(some, 7)) == 7


@pytest.mark.filterwarnings("ignore:A class named")
def test_individuals_back_from_a_pickle_stay_on_the_engine():
    some = [pickle.loads(pickle.dumps(each)) for each in genomes("set")[:10]] + genomes("set")[10:]
    assert type(some[0].fitness) is not type(some[1].fitness)
    archive = IncrementalFronts(some)
    assert_current(archive, some)
    assert isinstance(archive._ruled.store, compiled.Store)
