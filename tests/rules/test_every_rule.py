"""What holds for every rule in the table, and for a user's function, on both backends."""

import copy
import json
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

from deap_enlu import (
    ComparisonCounter,
    Directions,
    IncrementalFronts,
    selNSGA2,
    selNSGA3,
    selSteadyNSGA2,
    sortNondominated,
)
from deap_enlu.archive import parents, restore_rule, rule_state
from deap_enlu.ranking import load_selector
from deap_enlu.rules.worst import RULES, check_worst
from tests.support import (
    Constrained,
    Fitness,
    Individual,
    assert_current,
    attributes,
    converging,
    ids,
    individual,
    infeasible,
    population,
    sphere,
    true_attributes,
)


def oldest_of_the_last_front(fronts):
    return fronts[-1][0]


ALL = {name: name for name in RULES} | {
    "unnormalised": Directions(normalize=False),
    "function": oldest_of_the_last_front,
}


@pytest.fixture(params=ALL)
def worst(request):
    return ALL[request.param]


def values_of(individuals):
    return [each.fitness.values for each in individuals]


def future(archive, points):
    """The parents and the leaver of each step, and the rule's last state."""
    random.seed(1)
    met = [[*parents(archive), archive.step(individual(point))] for point in points]
    return list(map(values_of, met)), rule_state(archive)


def warmed_up(worst, points):
    archive = IncrementalFronts(population(points[:10]), worst=worst)
    future(archive, points[10:])
    return archive


def from_state(archive, worst):
    twin = IncrementalFronts(copy.deepcopy(list(archive)), worst=worst)
    restore_rule(twin, json.loads(json.dumps(rule_state(archive), allow_nan=False)))
    return twin


@pytest.mark.parametrize("m", [1, 2, 4])
def test_any_changes_give_the_same_valid_result_on_both_backends(worst, m):
    def history(counter):
        random.seed(m)
        stream = iter(population(converging(m, 200, m)))
        members = [next(stream) for _ in range(12)]
        archive, events = IncrementalFronts(members, worst=worst, counter=counter), []
        for turn in range(60):
            leaver = None
            match turn % 10:
                case 1:
                    members.append(next(stream))
                    archive.add(members[-1])
                case 3:
                    archive.remove(leaver := random.choice(members))
                case 5:
                    members += [next(stream), next(stream)]
                    archive.extend(members[-2:])
                case 6 | 9:
                    leaver = archive.pop()
                case 7:
                    members[3].fitness.values = next(stream).fitness.values
                    archive.refresh(members[3])
                case _:
                    members.append(next(stream))
                    leaver = archive.step(members[-1])
            members = [each for each in members if each is not leaver]
            events += [values_of(parents(archive, 1 + turn % 4)), values_of(members)]
        assert_current(archive, members)
        return events, rule_state(archive)

    assert history(None) == history(ComparisonCounter())


def test_a_step_is_an_add_and_a_pop(path, worst):
    points = converging(1, 40, 3).tolist()
    stepping, popping = (warmed_up(worst, points[:10]) for _ in range(2))
    for point in points[10:]:
        popping.add(individual(point))
        assert stepping.step(individual(point)).fitness.values == popping.pop().fitness.values


def test_a_copy_goes_on_as_the_original_does(path, worst):
    points = converging(6, 60, 3).tolist()
    archive = warmed_up(worst, points[:35])
    twins = copy.deepcopy(archive), pickle.loads(pickle.dumps(archive)), from_state(archive, worst)
    expected = future(archive, points[35:])
    assert [future(twin, points[35:]) for twin in twins] == [expected] * 3


def test_the_state_of_any_other_rule_is_ignored(worst):
    points = converging(2, 25, 3).tolist()
    for other in ALL.values():
        if other is not worst:
            archive = warmed_up(worst, points[:10])
            fresh = rule_state(archive)
            restore_rule(archive, rule_state(warmed_up(other, points)))
            assert rule_state(archive) == fresh


def test_the_state_survives_a_move_to_the_fallback(worst):
    points = converging(7, 50, 3).tolist()
    moved, stayed = (warmed_up(worst, points[:30]) for _ in range(2))
    for x, y, z in points[30:]:
        exact = individual((Fraction(x) + Fraction(1, 10**30), y, z), (-1, -1, -1))
        leavers = values_of([moved.step(exact), stayed.step(individual((x, y, z)))])
        assert list(map(float, leavers[0])) == list(leavers[1])


def test_a_refused_change_leaves_no_trace(path, worst):
    class Frozen(Fitness):
        rank = property()

    points = converging(8, 40, 3).tolist()
    archive = warmed_up(worst, points[:25])
    members, twin = list(archive), copy.deepcopy(archive)
    for change in (archive.step, archive.add):
        for bad in (individual((-9, -9, -9), kind=Frozen), individual((-9, -9)), members[0]):
            with pytest.raises((AttributeError, ValueError)):
                change(bad)
    assert_current(archive, members)
    assert future(archive, points[25:]) == future(twin, points[25:])


def test_a_step_that_is_interrupted_in_any_comparison_is_undone(worst):
    class Failing(Fitness):
        calls_left = -1

        def dominates(self, other):
            Failing.calls_left -= 1
            if Failing.calls_left == 0:
                raise KeyboardInterrupt
            return super().dominates(other)

    members = population(converging(3, 8, 2), kind=Failing)
    archive, child = IncrementalFronts(members, worst=worst), individual((0, 0), kind=Failing)
    before = rule_state(archive)
    for calls in range(1, 200):
        Failing.calls_left = calls
        try:
            archive.step(child)
            break
        except KeyboardInterrupt:
            assert_current(archive, members)
            assert rule_state(archive) == before
    assert 1 < calls < 199


def test_an_emptied_archive_starts_afresh(path, worst):
    archive = warmed_up(worst, (converging(4, 15, 3) - 50).tolist())
    while len(archive):
        archive.pop()
    assert rule_state(archive) is None and parents(archive) == []
    for point in [(-7,), (-7, -7, -7, -7, -7), (-7, -7)]:
        assert archive.step(individual(point)).fitness.values == point
    points = converging(5, 25, 2).tolist()
    archive.extend(population(points[:10]))
    assert future(archive, points[10:]) == future(warmed_up(worst, points[:10]), points[10:])


@pytest.mark.parametrize("size", [1, 2, 30])
def test_any_number_of_parents_are_members_and_change_no_state(path, worst, size):
    archive = IncrementalFronts(population(converging(5, size + 1, 3)), worst=worst)
    archive.pop()
    before = rule_state(archive)
    for count in (0, 1, 2, 3, 7):
        chosen = parents(archive, count)
        assert len(chosen) == count and all(each in archive for each in chosen)
    assert rule_state(archive) == before


@pytest.mark.parametrize("name", RULES)
def test_the_infeasible_leave_first_by_violation(path, name):
    good = [Individual(Constrained(values)) for values in [(0, 1), (1, 0), (1, 0)]]
    bad = [infeasible(violation) for violation in (2, 3, 1, 2)]
    archive = IncrementalFronts([*bad[:2], *good, *bad[2:]], worst=name)
    assert ids(selSteadyNSGA2(archive, 4, worst=name)) == ids([*good, bad[2]])
    assert ids(selSteadyNSGA2(bad, 1, worst=name)) == ids([bad[2]])
    assert ids([archive.pop() for _ in range(4)]) == ids([bad[1], bad[3], bad[0], bad[2]])


@pytest.mark.parametrize("name", RULES)
def test_penalties_of_any_size_leave_the_front_well_covered(name):
    rng = np.random.default_rng(1)
    points, targets = converging(9, 420, 3), sphere(rng, 200, 3)
    points[:, 0] += 1e6 * np.maximum(rng.uniform(-0.5, 0.5, len(points)), 0)

    def survivors(counter):
        stream = population(points)
        archive = IncrementalFronts(stream[:45], worst=name, counter=counter)
        for newcomer in stream[45:]:
            archive.step(newcomer)
        selected = selSteadyNSGA2(stream[-90:], 45, worst=name, counter=counter)
        return values_of(archive), values_of(selected)

    found = survivors(None)
    assert found == survivors(ComparisonCounter())
    assert np.linalg.norm(targets[:, None] - found[0], axis=2).min(axis=1).mean() < 0.15


def test_a_selection_depends_on_its_list_alone(path, worst):
    stream = population(converging(2, 42, 3))
    survivors = stream[:12]
    for start in range(12, 42, 3):
        offered = survivors + stream[start : start + 3]
        expected = selSteadyNSGA2(copy.deepcopy(offered), 12, "fnds", worst=worst)
        survivors = selSteadyNSGA2(offered, 12, worst=worst)
        assert values_of(survivors) == values_of(expected)
        assert attributes(survivors) == true_attributes(survivors)


@pytest.mark.parametrize("k", [0, 1, 5, 10**30])
def test_any_k_is_served(path, worst, k):
    assert len(selSteadyNSGA2(population(converging(0, 5, 3)), k, worst=worst)) == min(k, 5)
    assert selSteadyNSGA2([], k, worst=worst) == []


def test_a_ranking_gives_its_members_as_arrays(path):
    members = [Individual(Constrained(values)) for values in [(5, 5), (9, 9), (1, 2)]]
    members.insert(2, infeasible(3))
    ranking = load_selector(list(members), "enlu", None, None)
    ranking.remove(ranking.find(members.pop(1)))
    assert ranking.ids().tolist() == [ranking.find(each) for each in members]
    assert ranking.ranks().tolist() == [1, 2, 0]
    assert ranking.violations().tolist() == [0, 3, 0]
    np.testing.assert_array_equal(ranking.costs(), [(5, 5), (np.nan, np.nan), (1, 2)])
    assert ranking.shape == (True, True)


@pytest.mark.parametrize("odd", [np.eye(3), np.array([]), [[1, 0]], {}, None, 3, "Crowding"])
def test_what_is_no_choice_is_refused_by_name(path, odd):
    members = selSteadyNSGA2(population(np.eye(3)), 3)  # so that a rule is remembered
    for name, call in [
        ("worst", lambda: selSteadyNSGA2(members, 2, worst=odd)),
        ("worst", lambda: selSteadyNSGA2([], 2, worst=odd)),
        ("worst", lambda: IncrementalFronts(members, worst=odd)),
        ("worst", lambda: check_worst(odd)),
        ("nd", lambda: selSteadyNSGA2(members, 2, odd)),
        ("nd", lambda: selNSGA2(members, 2, odd)),
        ("nd", lambda: selNSGA3(members, 2, np.eye(3), odd)),
        ("nd", lambda: sortNondominated(members, 2, nd=odd)),
        ("truncation", lambda: selNSGA2(members, 2, truncation=odd)),
    ]:
        with pytest.raises(ValueError, match=f"unknown {name} "):
            call()
