"""MOEA/DD's rule in the archive and in `selSteadyNSGA2`."""

import copy
import json
import pickle
import random
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from deap_enlu import (
    ComparisonCounter,
    Directions,
    IncrementalFronts,
    reference_directions,
    selSteadyNSGA2,
)
from deap_enlu.archive import parents, restore_rule, rule_state
from tests.rules.oracle import Rule
from tests.support import (
    SHAPES,
    assert_current,
    attributes,
    converging,
    ids,
    individual,
    population,
    true_attributes,
)


def leavers(stream, n, worst="directions"):
    """The positions of those who leave an archive of `n`."""
    positions = {id(each): i for i, each in enumerate(stream)}
    archive = IncrementalFronts(stream[:n], worst=worst)
    return [positions[id(archive.step(each))] for each in stream[n:]]


@pytest.mark.parametrize("normalize", [True, False])
@pytest.mark.parametrize(
    ("m", "n", "count"), [(2, 12, 12), (3, 21, 21), (3, 10, 45), (3, 30, 6), (6, 28, 28)]
)
def test_each_step_follows_the_plain_statement(kernel, normalize, m, n, count):
    points = reference_directions(m, count)
    stream = population(converging(m, n + 120, m) * np.arange(1, m + 1))
    members, rule = stream[:n], Rule(points, normalize)
    worst = Directions(None if n == count else points, normalize=normalize)
    archive = IncrementalFronts(members, worst=worst)
    for newcomer in stream[n:]:
        members.append(newcomer)
        assert archive.step(newcomer) is rule.pop(members)
    assert_current(archive, members)
    assert np.allclose(rule_state(archive)["scales"], rule.scales if normalize else 1)
    assert rule.inner_removals > 0 or count < n or m > 3


def test_any_change_keeps_the_regions_current(path):
    rng, points = random.Random(1), reference_directions(3, 15)
    stream = iter(population(converging(1, 500, 3)))
    members, rule = [next(stream) for _ in range(15)], Rule(points)
    archive = IncrementalFronts(members, worst=Directions(points))
    for _ in range(250):
        rule.see(members)
        choice = rng.randrange(5 if len(members) > 12 else 3)
        if choice == 0:
            members.append(next(stream))
            archive.add(members[-1])
        elif choice == 1 and len(members) < 20:
            members += [next(stream), next(stream)]
            archive.extend(members[-2:])
        elif choice == 2:
            member = rng.choice(members)
            member.fitness.values = next(stream).fitness.values
            archive.refresh(member)
        elif choice == 3:
            archive.remove(members.pop(rng.randrange(len(members))))
        elif len(members) > 12:
            assert archive.pop() is rule.pop(members)
    assert_current(archive, members)


@pytest.mark.parametrize("normalize", [True, False])
@pytest.mark.parametrize("offspring", [1, 15])
def test_a_list_goes_by_itself_alone(path, normalize, offspring):
    stream = population(converging(2, 15 + 60, 3))
    survivors = stream[:15]
    for start in range(15, len(stream), offspring):
        offered = survivors + stream[start : start + offspring]
        expected, rule = list(offered), Rule(reference_directions(3, 15), normalize)
        rule.estimate(expected)
        while len(expected) > 15:
            del expected[rule.worst(expected)]
        survivors = selSteadyNSGA2(offered, 15, worst=Directions(normalize=normalize))
        assert ids(survivors) == ids(expected)
        assert attributes(survivors) == true_attributes(survivors)


def test_a_dominated_member_stays_if_it_is_alone_in_its_region(path):
    members = population([(0, 1), (1, 0), (0.01, 0.99), (1.1, 1.1)])
    archive = IncrementalFronts(members, worst=Directions(normalize=False))
    assert archive.pop() is members[2]


def test_a_tie_goes_against_the_latest(path):
    members = population([(0, 1), (1, 0), (1, 0), (0, 1)])
    assert IncrementalFronts(members, worst="directions").pop() is members[3]


@pytest.mark.parametrize("m", [2, 4])
def test_units_offsets_and_signs_change_nothing(path, m):
    points = converging(3, 200, m)
    signs, factors = np.array([1, -1, -1, 1])[:m], np.array([1e4, 1e-3, 7, 0.3])[:m]
    offsets, weights = np.array([-3e5, 40, 0, 1e3])[:m], tuple(-signs * [1.0, 3, 1, 0.1][:m])
    plain, mixed = population(points), population(signs * points * factors + offsets, weights)
    assert leavers(mixed, 20) == leavers(plain, 20) != leavers(plain, 20, "crowding")
    raw = Directions(normalize=False)
    assert leavers(mixed, 20, raw) != leavers(plain, 20, raw)
    kept = [ids(selSteadyNSGA2(each[-40:], 20, worst="directions")) for each in (plain, mixed)]
    assert [id(each) in kept[0] for each in plain] == [id(each) in kept[1] for each in mixed]


@pytest.mark.parametrize("penalty", [1e6, 1e30, sys.float_info.max, np.inf])
def test_a_penalty_does_not_become_the_scale(path, penalty):
    points = converging(4, 200, 3)
    points[::7] = penalty, 0, 0
    stream = population(points)
    archive = IncrementalFronts(stream[:21], worst="directions")
    for newcomer in stream[21:]:
        archive.step(newcomer)
    assert max(rule_state(archive)["scales"]) < 5
    assert sum(each.fitness.values[0] == penalty for each in archive) <= 1


@pytest.mark.parametrize("n", [5, 15, 70])
def test_members_settled_on_the_lattice_are_not_taken_for_penalties(path, n):
    points = reference_directions(5, n)
    points = points / np.linalg.norm(points, axis=1, keepdims=True)
    points += 1e-7 * np.random.default_rng(0).random(points.shape)
    archive = IncrementalFronts(population([*points.tolist(), [1] * 5]), worst="directions")
    archive.pop()
    assert rule_state(archive)["scales"] == pytest.approx([1] * 5)


def test_an_objective_gets_its_scale_as_soon_as_it_varies(path):
    archive = IncrementalFronts(population([(i, 9 - i, 5) for i in range(10)]), worst="directions")
    archive.step(individual((4.5, 4.5, 5)))
    assert rule_state(archive)["scales"] == [9, 9, 0]
    archive.step(individual((1, 1, 5.25)))
    assert rule_state(archive)["scales"][2] == 0.25


def odd_points(name, rng, count, m):
    if name in SHAPES:
        return SHAPES[name](rng, count, m)
    points = rng.random((count, m))
    if name == "constant":
        points[:, 0] = 3
    elif name == "magnitudes":
        points = rng.choice([-1, 1], (count, m)) * 10.0 ** rng.uniform(-320, 308, (count, m))
    elif name == "tiny":
        points *= 1e-299
    else:
        odd = [np.inf, -np.inf, sys.float_info.max, -1e299, 1e9]
        points = np.where(points < 0.2, rng.choice(odd, (count, m)), points)
    return points


ODD = [*SHAPES, "constant", "magnitudes", "tiny", "infinite"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ODD)
@pytest.mark.parametrize(("m", "n"), [(1, 4), (2, 7), (5, 3), (4, 14)])
def test_odd_costs_give_the_same_valid_choice_on_both_paths(name, m, n):
    def run(worst, counter):
        stream = population(odd_points(name, np.random.default_rng(m), n + 30, m))
        positions = {id(each): i for i, each in enumerate(stream)}
        archive, events = IncrementalFronts(stream[:n], worst=worst, counter=counter), []
        random.seed(1)
        for newcomer in stream[n:]:
            events += [positions[id(each)] for each in (*parents(archive), archive.step(newcomer))]
            events.append(json.loads(json.dumps(rule_state(archive), allow_nan=False)))
        restore_rule(archive, rule_state(archive))
        kept = selSteadyNSGA2(stream, n, worst=worst, counter=counter)
        assert len(set(ids(archive))) == len(set(ids(kept))) == n
        return events, [positions[id(each)] for each in kept]

    for worst in ("directions", Directions(np.eye(m)[[0, 0, -1]] * 1e-200, normalize=False)):
        assert run(worst, None) == run(worst, ComparisonCounter())


def test_one_objective_keeps_the_best(path):
    members = population([(3,), (1,), (4,), (2,), (9,)], (1.0,))
    assert ids(selSteadyNSGA2(members, 2, worst="directions")) == ids(members[2::2])


def test_an_objective_without_weight_may_have_a_column_or_not(path):
    points, directions = converging(5, 60, 3), reference_directions(2, 8)
    expected = leavers(population(points[:, ::2]), 8)
    for given in (None, directions, np.vstack([np.insert(directions, 1, 1, axis=1), [0, 1, 0]])):
        assert leavers(population(points, (-1.0, 0.0, -1.0)), 8, Directions(given)) == expected


def test_parents_are_mostly_neighbours(path):
    members = population([(i, 199 - i) for i in range(200)])
    archive = IncrementalFronts(members, worst="directions")
    archive.step(individual((100, 150)))
    before = rule_state(archive)
    random.seed(1)
    pairs = [parents(archive) for _ in range(150 if path == "textbook" else 3000)]
    gaps = Counter(abs(a.fitness.values[0] - b.fitness.values[0]) for a, b in pairs)
    near = sum(gaps[gap] for gap in range(1, 20)) / len(pairs)
    assert near == pytest.approx(0.9 + 0.1 * 0.18, abs=len(pairs) ** -0.5)
    assert gaps[0] == 0
    assert rule_state(archive) == before


@pytest.mark.parametrize(("size", "count"), [(3, 3), (60, 3), (60, 25), (4, 6)])
def test_parents_differ_while_there_are_enough_members(path, size, count):
    members = population([(i, size - i) for i in range(size + 1)])
    archive = IncrementalFronts(members, worst="directions")
    archive.pop()
    random.seed(1)
    draws = [tuple(ids(parents(archive, count))) for _ in range(40)]
    assert {len(set(each)) for each in draws} == {min(size, count)}
    assert len(set(draws)) >= 6  # all orders of three


def test_a_stored_archive_of_format_2_opens(path):
    sample = Path(__file__).parent.parent / "samples/archive-format-2.pickle"
    archive = pickle.loads(sample.read_bytes())
    assert [each.fitness.values for each in archive] == [(1, 20), (4, 0)]
    past = {"ideal": [0, 0], "scales": [4, 80], "extremes": [4, 0, 0, 80], "removals": 1}
    assert rule_state(archive) == past | {"normalize": True}
    assert archive.step(individual((2, 30))).fitness.values == (2, 30)


def test_the_state_of_other_settings_is_ignored_and_a_damaged_one_refused():
    members = population([(1, 2), (2, 1)])
    archive = IncrementalFronts([*members, individual((0, 9))], worst="directions")
    archive.pop()
    state, other = rule_state(archive), Directions(normalize=False)
    restore_rule(IncrementalFronts(members), state)
    restore_rule(raw := IncrementalFronts(members, worst=other), state)
    assert rule_state(raw)["ideal"] == [1, 1] != state["ideal"]
    for damage in ({"scales": [1.0]}, {"ideal": [0, np.nan]}, {"extremes": [1]}, {"removals": -1}):
        with pytest.raises(ValueError, match="damaged"):
            restore_rule(archive, state | damage)
    assert rule_state(archive) == state


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([[1, 0], [-0.1, 1]], "row 1 has a negative"),
        ([[0, 0], [1, 0]], "row 0 is all zero"),
        ([[1, np.nan]], "NaN"),
        ([[1, np.inf]], "infinity"),
        ([1, 0], "shape"),
        ([], "shape"),
        (12, "reference_directions"),
        ([[1, 0], [1]], "table of numbers"),
        ([["1", "0"]], "table of numbers"),
        ([[1j, 0]], "table of numbers"),
    ],
)
def test_bad_directions_are_refused(points, message):
    with pytest.raises(ValueError, match=message):
        Directions(points)


def test_directions_of_the_wrong_width_are_refused_at_the_first_member(path):
    worst, members = Directions(np.eye(3)), population([(1, 2), (2, 1)])
    archive = IncrementalFronts(worst=worst)
    for call in (
        lambda: archive.extend(members),
        lambda: archive.add(members[0]),
        lambda: archive.step(members[0]),
        lambda: selSteadyNSGA2(members, 2, worst=worst),
    ):
        with pytest.raises(ValueError, match="3 columns, but the individuals have 2 objectives"):
            call()
        assert len(archive) == 0


def test_directions_hold_settings_only():
    points = np.eye(2)
    worst = Directions(points)
    points[0, 0] = 7
    assert worst == Directions([[1, 0], [0, 1]]) == pickle.loads(pickle.dumps(worst))
    assert len({worst, copy.deepcopy(worst), Directions(), Directions(normalize=False)}) == 3
    with pytest.raises(ValueError, match="read-only"):
        worst.points[0, 0] = 2
    with pytest.raises(TypeError, match=r"Directions\(\)"):
        IncrementalFronts(worst=Directions)
    with pytest.raises(TypeError, match="True or False"):
        Directions(normalize="no")
