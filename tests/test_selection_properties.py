"""The selectors agree with DEAP and with brute force, whatever was called before."""

import copy

import numpy as np
import pytest
from deap import tools
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from deap_enlu import selNSGA2, selSteadyNSGA2, sortNondominated
from deap_enlu.textbook import SORTS
from tests.support import (
    SHAPES,
    attributes,
    front_ids,
    ids,
    population,
    true_attributes,
    true_fronts,
    true_survivors,
)

SHAPE = st.sampled_from(sorted(SHAPES))
OBJECTIVES = st.integers(1, 4) | st.integers(1, 20)
SEED = st.integers(0, 2**32)


def overwrite(individuals):
    for each in individuals:
        each.fitness.rank = each.fitness.crowding_dist = -1


def distances(individuals):
    return [getattr(each.fitness, "crowding_dist", None) for each in individuals]


def check_once(individuals, k, **options):
    twins = copy.deepcopy(individuals)
    for twin, distance in zip(twins, distances(individuals), strict=True):
        twin.fitness.crowding_dist = distance
    originals = dict(zip(ids(twins), individuals, strict=True))
    chosen = selNSGA2(individuals, k, **options)
    if options.get("nd") == "log" and twins:
        if len(twins[0].fitness.values) == 1:  # which DEAP's log sort cannot do
            return chosen
        expected = tools.selNSGA2(twins, k, "log")
    else:
        expected = tools.selNSGA2(twins, k)
    assert ids(chosen) == ids(originals[id(twin)] for twin in expected)
    assert distances(individuals) == distances(twins)
    assert [each.fitness.rank for each in chosen] == [rank for rank, _ in true_attributes(chosen)]
    return chosen


def check_steady(individuals, k, **options):
    chosen = selSteadyNSGA2(individuals, k, **options)
    assert ids(chosen) == ids(true_survivors(individuals, k))
    assert attributes(chosen) == true_attributes(chosen)
    return chosen


def check_sequential(individuals, k, **options):
    chosen = selNSGA2(individuals, k, truncation="sequential", **options)
    fronts = true_fronts(true_survivors(individuals, k))
    assert ids(chosen) == [id(each) for front in fronts for each in front]
    assert attributes(chosen) == true_attributes(chosen)
    return chosen


def check_sort(individuals, k, **options):
    for first_only in (False, True):
        fronts = sortNondominated(individuals, k, first_only, **options)
        assert front_ids(fronts) == front_ids(tools.sortNondominated(individuals, k, first_only))
    return individuals[:k]


CHECKS = [check_once, check_steady, check_sequential, check_sort]


@pytest.mark.parametrize("nd", [*SORTS, "standard", "log"])
@given(shape=SHAPE, m=OBJECTIVES, n=st.integers(0, 40), k=st.integers(0, 45), seed=SEED)
def test_every_nd_gives_the_same_result(nd, shape, m, n, k, seed):
    rng = np.random.default_rng(seed)
    weights = tuple(rng.choice([-1, 1, 0.3, -7], m).tolist())
    individuals = population(SHAPES[shape](rng, n, m), weights)
    individuals += individuals[: rng.integers(3)]
    for check in CHECKS:
        overwrite(individuals)
        check(individuals, k, nd=nd)


class Islands(RuleBasedStateMachine):
    ISLAND = st.integers(0, 1)

    @initialize(shape=SHAPE, m=OBJECTIVES, size=st.integers(1, 35), seed=SEED)
    def start(self, shape, m, size, seed):
        self.rng = np.random.default_rng(seed)
        self.points = lambda n: SHAPES[shape](self.rng, n, m)
        self.size = size
        self.islands = [population(self.points(size)) for _ in range(2)]

    def pick(self, island):
        return self.islands[island][self.rng.integers(len(self.islands[island]))]

    @rule(island=ISLAND, check=st.sampled_from(CHECKS), n=st.just(1) | st.integers(0, 25))
    def select(self, island, check, n):
        self.islands[island] = check(self.islands[island] + population(self.points(n)), self.size)

    @rule(island=ISLAND, n=st.integers(2, 5))
    def take_steps(self, island, n):
        for _ in range(n):
            self.select(island, check_steady, 1)

    @rule(island=ISLAND)
    def overwrite_attributes(self, island):
        overwrite([self.pick(island)])

    @rule(island=ISLAND)
    def shuffle(self, island):
        self.rng.shuffle(self.islands[island])

    @rule(island=ISLAND)
    def change_in_place(self, island):
        self.pick(island).fitness.values = self.points(1)[0].tolist()

    @rule(island=ISLAND)
    def change_weights(self, island):
        fitness = self.pick(island).fitness
        fitness.weights = tuple(2 * weight for weight in fitness.weights)

    @rule(island=ISLAND, source=ISLAND, clone=st.booleans(), replace=st.booleans())
    def share(self, island, source, clone, replace):
        migrant = copy.deepcopy(self.pick(source)) if clone else self.pick(source)
        place = self.rng.integers(len(self.islands[island]))
        self.islands[island][place : place + replace] = [migrant]


def test_earlier_calls_never_show(kernel):
    run_state_machine_as_test(Islands)


@pytest.mark.parametrize(("shape", "m"), [("cloud", 2), ("shell", 3), ("grid", 6), ("front", 7)])
def test_generations_of_a_larger_population(shape, m):
    rng = np.random.default_rng(0)
    parents = population(SHAPES[shape](rng, 350, m))
    for _ in range(3):
        parents = check_once(parents + population(SHAPES[shape](rng, 350, m)), 350)


@pytest.mark.parametrize(("m", "n"), [(2, 300), (3, 700), (4, 1100)])
@pytest.mark.parametrize("ties", [False, True])
def test_order_behind_a_front_too_long_to_scan(m, n, ties):
    rng = np.random.default_rng(0)
    first = rng.integers(0, 30, (n, m)) + rng.random((n, m)) * (not ties)
    first[:, -1] = -first[:, :-1].sum(axis=1)
    behind = first[:150] + rng.choice([0.5, 1, 2], (150, 1))
    some = population(np.vstack([first, behind]))
    assert front_ids(sortNondominated(some, n + 150)) == front_ids(
        tools.sortNondominated(some, n + 150)
    )


@pytest.mark.parametrize("ties", [False, True])
def test_staircases_that_are_split_and_cut_across(ties):
    """A long curve makes a long staircase, and the cloud's points then cover stretches of it."""
    rng = np.random.default_rng(0)
    t = rng.permutation(1500)
    curve = np.column_stack([rng.random(1500), t, 1500 - t])
    corners = rng.random(120) * 1500
    cover = np.column_stack(
        [rng.random(120) + 0.6, corners, 1500 - corners - rng.exponential(150, 120)]
    )
    points = np.vstack([curve, cover, curve[:500] + np.array([1.0, 0, -40])])
    some = population(np.round(points * [20, 0.5, 0.5]) if ties else points)
    found = front_ids(sortNondominated(some, len(some)))
    assert list(map(set, found)) == list(map(set, front_ids(true_fronts(some))))
