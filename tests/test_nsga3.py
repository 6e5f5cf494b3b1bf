import pickle
import random
from collections import Counter

import numpy as np
import pytest
from deap import tools

from deap_enlu import ranking, reference_directions, selNSGA3, selNSGA3WithMemory
from tests.rules.oracle import Rule, ranks_of
from tests.rules.test_directions import ODD, odd_points
from tests.support import Constrained, Individual, converging, ids, infeasible, population


def positions(chosen, members):
    return [ids(members).index(id(each)) for each in chosen]


def assert_niched(chosen, members, rule):
    """The published loop could have made this choice."""
    ranks, (regions, distances, _) = ranks_of(members), rule.place(members)
    taken = positions(chosen, members)
    last = ranks[taken[-1]]
    assert list(ranks[taken]) == sorted(ranks)[: len(taken)]
    counts, left = Counter(regions[ranks < last]), set(np.flatnonzero(ranks == last))
    if left <= set(taken):
        return
    for i in taken[counts.total() :]:
        assert counts[regions[i]] == min(counts[regions[j]] for j in left)
        if counts[regions[i]] == 0:
            assert distances[i] == min(distances[j] for j in left if regions[j] == regions[i])
        counts[regions[i]] += 1
        left.remove(i)


@pytest.mark.parametrize(("m", "n", "count"), [(2, 12, 12), (3, 20, 6), (3, 10, 45), (6, 28, 28)])
@pytest.mark.filterwarnings("ignore:the population has 20 members")
def test_each_generation_follows_the_published_loop(kernel, m, n, count):
    points, stream = reference_directions(m, count), population(converging(m, 9 * n, m))
    select, rule, survivors = selNSGA3WithMemory(points), Rule(points), stream[:n]
    for start in range(n, len(stream), n):
        offered, forgetful = survivors + stream[start : start + n], Rule(points)
        rule.estimate(offered)
        forgetful.estimate(offered)
        survivors = select(offered, n)
        assert len(survivors) == n
        assert_niched(survivors, offered, rule)
        assert_niched(selNSGA3(offered, n, points), offered, forgetful)
    assert np.allclose(select.worst_point - select.best_point, rule.scales)
    assert np.array_equal(select.extreme_points, rule.extremes)


def test_the_odds_are_deaps():
    shares = [0, 0.05, 0.1, 0.15, 0.45, 0.52, 0.9, 1]
    members, points = population([(x, 1 - x) for x in shares]), reference_directions(2, 3)
    random.seed(1)
    np.random.seed(1)
    ours, deaps = (
        Counter(i for _ in range(600) for i in positions(select(members, 5, points), members))
        for select in (selNSGA3, tools.selNSGA3)
    )
    assert ours[0] == ours[5] == ours[7] == 600
    assert all(abs(ours[i] - deaps[i]) < 60 for i in range(8))


def test_units_offsets_and_signs_change_nothing(path):
    def run(stream):
        random.seed(1)
        select, survivors = selNSGA3WithMemory(reference_directions(3, 21)), []
        for start in range(0, 210, 21):
            survivors = select(survivors + stream[start : start + 21], 21)
        return positions(survivors, stream)

    points = converging(1, 210, 3)
    mixed = population(points * [1e4, -1e-3, 1] + [10, -5, 100], (-1.0, 1.0, -2.0))
    assert run(mixed) == run(population(points))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ODD)
@pytest.mark.parametrize("m", [1, 2, 5])
def test_odd_costs_give_the_same_valid_choice_on_both_paths(name, m, monkeypatch):
    stream = population(odd_points(name, np.random.default_rng(m), 60, m))

    def run():
        random.seed(1)
        select, survivors, chosen = selNSGA3WithMemory(reference_directions(m, 15)), [], []
        for start in range(0, 60, 12):
            offered = survivors + stream[start : start + 12]
            survivors = select(offered, 9)
            taken = positions(survivors, offered)
            assert len(set(taken)) == 9
            assert list(ranks_of(offered)[taken]) == sorted(ranks_of(offered))[:9]
            chosen.append((taken, select.worst_point.tolist()))
        return chosen

    compiled = run()
    monkeypatch.setattr(ranking, "compiled", None)
    assert run() == compiled


def test_the_infeasible_come_last_by_violation(path):
    good = [Individual(Constrained(values)) for values in [(0, 1), (2, 2)]]
    bad, select = [infeasible(violation) for violation in (2, 3, 1)], selNSGA3WithMemory(np.eye(2))
    assert ids(select(bad, 2)) == ids([bad[2], bad[0]])
    assert ids(select(bad + good, 3)) == ids([*good, bad[2]])


def test_the_memory_can_be_passed_by_hand_or_pickled():
    points, stream = reference_directions(3, 10), population(converging(2, 60, 3))
    select = selNSGA3WithMemory(points, nd="standard")
    select(stream[:30], 10)
    _, memory = selNSGA3(stream[:30], 10, points, return_memory=True)
    assert isinstance(memory, tools.emo.NSGA3Memory)

    def by_hand(members, k):
        return selNSGA3(members, k, points, "log", *memory)

    results = []
    for each in (pickle.loads(pickle.dumps(select)), by_hand, select, selNSGA3WithMemory(points)):
        random.seed(1)
        results.append(ids(each(stream[30:], 10)))
    assert results[0] == results[1] == results[2] != results[3]


def test_it_takes_over_from_deaps_memory():
    points, stream = tools.uniform_reference_points(3, 3), population(converging(2, 60, 3))
    _, past = tools.selNSGA3(stream[:30], 10, points, return_memory=True)
    _, memory = selNSGA3(stream[30:], 10, points, "log", *past, True)
    assert list(memory.best_point) == list(converging(2, 60, 3).min(axis=0))


@pytest.mark.parametrize("k", [0, 1, 5, 9])
def test_any_k_is_served_and_nothing_is_written(path, k):
    members = population(converging(0, 5, 3))
    assert len(selNSGA3(iter(members), k, np.eye(3))) == min(k, 5)
    assert selNSGA3WithMemory(np.eye(3))([], k) == []
    assert not any(hasattr(each.fitness, "rank") for each in members)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ref_points": np.eye(2)}, "2 columns, but the individuals have 3"),
        ({"ref_points": -np.eye(3)}, "negative"),
        ({"ref_points": np.zeros((2, 3))}, "all zero"),
        ({"ref_points": np.full((2, 3), np.nan)}, "NaN"),
        ({"nd": "quick"}, "unknown nd"),
        ({"k": -1}, "negative"),
        ({"best_point": [0, 0]}, "best_point"),
        ({"worst_point": [0, 0, np.nan]}, "worst_point"),
    ],
)
def test_bad_arguments_are_refused(path, arguments, message):
    with pytest.raises(ValueError, match=message):
        selNSGA3(population(np.eye(3)), **{"k": 2, "ref_points": np.eye(3)} | arguments)
