import copy
import random
from collections import Counter

import pytest

from deap_enlu import IncrementalFronts, selSteadyNSGA2, selTournamentCrowded
from deap_enlu.ranking.pairs import draw_pairs
from tests.support import attributes, ids, population, true_attributes

pytestmark = pytest.mark.usefixtures("path")


@pytest.mark.parametrize(("n", "k"), [(10, 9), (10, 10), (10, 5), (3, 2), (1, 4), (2, 0), (2, 50)])
@pytest.mark.parametrize("container", [list, tuple, IncrementalFronts])
def test_exactly_k_winners(n, k, container):
    members = population([(i, -i) for i in range(n)])
    winners = selTournamentCrowded(container(members), k)
    assert len(winners) == k
    assert set(ids(winners)) <= set(ids(members))


def test_an_empty_list_has_no_winners():
    assert selTournamentCrowded([], 3) == selTournamentCrowded(IncrementalFronts(), 3) == []


@pytest.mark.parametrize("container", [list, IncrementalFronts])
def test_rank_decides_and_then_distance(container):
    members = population([(0, 4), (4, 0), (1, 1), (5, 5)])
    random.seed(0)
    wins = Counter(ids(selTournamentCrowded(container(members), 6000)))
    # Of six pairings, each extreme wins two and a half, and the middle one.
    assert [wins[id(each)] for each in members] == pytest.approx([2500, 2500, 1000, 0], rel=0.1)


def test_an_archive_and_its_list_have_the_same_winners():
    archive = IncrementalFronts(population([(i % 7, i % 5) for i in range(30)]))
    random.seed(0)
    expected = ids(selTournamentCrowded(list(archive), 200))
    random.seed(0)
    assert ids(selTournamentCrowded(archive, 200)) == expected


def test_clones_are_ranked_first():
    clones = copy.deepcopy(selSteadyNSGA2(population([(0, 4), (4, 0), (1, 1), (5, 5)]), 4))
    selTournamentCrowded(clones, 1)
    assert attributes(clones) == true_attributes(clones)


def test_an_archive_is_judged_by_its_own_ranks():
    good, bad = members = population([(0, 0), (1, 1)])
    archive = IncrementalFronts(members)
    good.fitness.rank, bad.fitness.rank = 1, 0
    assert ids(selTournamentCrowded(archive, 9)) == [id(good)] * 9


def test_attributes_that_outlived_their_values_are_refused():
    members = selSteadyNSGA2(population([(0, 0), (1, 1)]), 2)
    del members[1].fitness.values
    with pytest.raises(ValueError, match=r"position 1 .*evaluate"):
        selTournamentCrowded(members, 1)


@pytest.mark.parametrize("container", [list, IncrementalFronts])
def test_nobody_wins_against_one_that_dominates_it_now(container):
    members = population([(i, i) for i in range(4)])
    entries = container(selSteadyNSGA2(members, 4))
    for i, each in enumerate(members):
        each.fitness.values = (3 - i, 3 - i)
    random.seed(0)
    winners = [selTournamentCrowded(entries, 1)[0] for _ in range(200)]
    random.seed(0)
    assert ids(winners) == [id(members[max(pair)]) for pair in draw_pairs(4, 200)]
