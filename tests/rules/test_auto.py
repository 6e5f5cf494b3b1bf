"""`worst="auto"`. What it shares with the other rules is in `test_every_rule.py`."""

import math
import random
from functools import cache, partial

import moocore
import numpy as np
import pytest
from deap import base, benchmarks, tools

from deap_enlu import ComparisonCounter, IncrementalFronts, eaSteadyState, selSteadyNSGA2
from deap_enlu.archive import parents, restore_rule, rule_state
from deap_enlu.experiments.individuals import weighted_class
from deap_enlu.ranking import compiled
from deap_enlu.rules.auto import box_volumes
from tests.support import converging, individual, population


def sphere(seed, n, m):
    points = np.abs(np.random.default_rng(seed).normal(size=(n, m)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def leavers(points, size, **options):
    """The position of the one that leaves at each step."""
    members = population(points)
    positions = {id(member): position for position, member in enumerate(members)}
    archive = IncrementalFronts(members[:size], worst="auto", **options)
    return [positions[id(archive.step(member))] for member in members[size:]]


def last_values(evaluate, m, genes, nevals, seed, size=100):
    random.seed(seed)
    kind, toolbox, bounds = weighted_class(*[-1.0] * m), base.Toolbox(), {"low": 0.0, "up": 1.0}
    toolbox.register("evaluate", evaluate)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=20, **bounds)
    toolbox.register("mutate", tools.mutPolynomialBounded, eta=20, indpb=1 / genes, **bounds)
    first = [kind(random.random() for _ in range(genes)) for _ in range(size)]
    members, _ = eaSteadyState(first, toolbox, 0.9, 1.0, nevals, worst="auto")
    return np.array([member.fitness.values for member in members])


@pytest.mark.parametrize("m", [2, 3, 5])
def test_a_box_is_part_of_the_contribution_and_with_two_objectives_all_of_it(m):
    points = sphere(m, 40, m)
    volumes = box_volumes(points, np.full(m, 5.0))  # so that a side is at most 1
    contributions = moocore.hv_contributions(points, ref=np.full(m, 2.0))
    assert (volumes > 0).all() and (volumes <= contributions * (1 + 1e-9)).all()
    if m == 2:
        inner = np.argsort(points[:, 0])[1:-1]
        np.testing.assert_allclose(volumes[inner], contributions[inner], rtol=1e-6)


def streams(m):
    rng, front = np.random.default_rng(m), sphere(m, 200, m)
    odd = [math.inf, -math.inf, 1.7e308, -1e300, 1e6, 5e-324, 0.0]
    return {
        "front": front,
        "converging": converging(m, 200, m),
        "repeats": rng.multinomial(6, np.full(m, 1 / m), 200).astype(float),
        "penalties": np.where(rng.random((200, m)) < 0.03, rng.choice(odd, (200, m)), front),
        "constant": np.column_stack([front, np.arange(200) // 120]),
    }


@cache
def leavers_in_python(kind, m):
    return leavers(streams(m)[kind], 21, counter=ComparisonCounter())


@pytest.mark.parametrize("kernel", compiled.kernels() if compiled else [], indirect=True)
@pytest.mark.parametrize("m", [2, 3, 9])
@pytest.mark.parametrize("kind", streams(2))
def test_the_engines_updates_choose_as_measuring_afresh_does(kernel, kind, m):
    assert leavers(streams(m)[kind], 21) == leavers_in_python(kind, m)


@pytest.mark.parametrize("kind", streams(2))
def test_the_selector_reuses_only_boxes_that_still_hold(kind):
    stream = population(streams(4)[kind])
    survivors = stream[:20]
    for turn in range(20, 200, 2):
        offered = survivors[turn % 3 :] + stream[turn : turn + 2]
        if turn % 10 == 0:
            offered.reverse()
        expected = selSteadyNSGA2(offered, 20, "fnds", worst="auto")
        survivors = selSteadyNSGA2(offered, 20, worst="auto")
        assert list(map(id, survivors)) == list(map(id, expected))


@pytest.mark.parametrize("kind", ["front", "converging"])
def test_units_and_offsets_do_not_matter(kind):
    points = streams(3)[kind]
    assert leavers(points * [1e-200, 3.7, 1e200] + [0, -500, 0], 20) == leavers(points, 20)


@pytest.mark.parametrize("kind", streams(2))
def test_no_objectives_best_value_is_ever_lost(kind):
    points = streams(5)[kind].clip(-1e300, 1e300)
    staying = np.delete(points, leavers(points, 8), axis=0)
    assert staying.min(axis=0).tolist() == points.min(axis=0).tolist()


def test_the_order_of_leaving(path):
    front = [(0, 4), (1, 2), (1, 2), (2, 1.5), (3, 0)]
    close, apart, failed = (1.01, 2.01), (8, 3), (math.inf, math.inf)
    members = population([*front, close, apart, failed])
    archive = IncrementalFronts(members, worst="auto")
    left = [archive.pop() for _ in range(5)]
    assert list(map(id, left)) == [id(members[i]) for i in (7, 5, 6, 2, 3)]


def test_one_objective_keeps_the_best(path):
    members = population([(x,) for x in (0, 0.01, 0.02, 0.03, 0.04, 0.05, 0.3, 0.5, 0.7, 1)])
    assert list(map(id, selSteadyNSGA2(members, 5, worst="auto"))) == list(map(id, members[:5]))


def test_a_member_far_from_the_others_breeds_more(path):
    points = [(x, 1 - x) for x in np.linspace(0, 0.05, 30)]
    archive = IncrementalFronts(population([*points, (1, 1), (0.01, 0.995)]), worst="auto")
    archive.pop()
    random.seed(0)
    drawn = [parents(archive)[0].fitness.values for _ in range(2000)]
    assert 20 < drawn.count((1, 1)) < 60  # it loses every tournament, but fills 1 of 13 slices


@pytest.mark.parametrize("damage", [{"scales": [1.0]}, {"lows": [9, 9]}, {"removals": -1}])
def test_a_damaged_state_is_refused(path, damage):
    archive = IncrementalFronts(population(sphere(0, 5, 2)), worst="auto")
    archive.step(individual((1, 1)))
    state = rule_state(archive)
    with pytest.raises(ValueError, match="damaged"):
        restore_rule(archive, state | damage)
    assert rule_state(archive) == state


def test_a_run_keeps_the_four_pieces_of_dtlz7():
    for seed in range(4):
        values = last_values(partial(benchmarks.dtlz7, n_objs=3), 3, 22, 4000, seed)
        assert len(np.unique(values[:, :2] > 0.5, axis=0)) == 4


def test_a_run_converges_at_eight_objectives():
    values = last_values(partial(benchmarks.dtlz2, obj=8), 8, 17, 8000, 0)
    assert np.median(np.linalg.norm(values, axis=1)) < 1.05 and values.max(axis=0).min() > 0.9


def test_a_penalty_that_varies_does_not_collapse_the_front():
    def penalised(x):
        first, *others = benchmarks.dtlz2(x, 3)
        return first + 1e6 * max(0, 0.5 - x[4]), *others

    assert moocore.igd(last_values(penalised, 3, 12, 12_000, 0, 91), sphere(0, 500, 3)) < 0.1
