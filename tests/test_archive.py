"""The archive as a container, and the paper's worked examples on it."""

import copy
import pickle
import random
from pathlib import Path

import numpy as np
import pytest
from deap import tools

from deap_enlu import ComparisonCounter, IncrementalFronts, selSteadyNSGA2
from tests.paper_figures import INSERTIONS, REMOVALS
from tests.support import SHAPES, assert_current, attributes, ids, individual, population

pytestmark = pytest.mark.usefixtures("path")

POINTS = [(1, 5), (2, 2), (5, 1), (3, 3), (4, 6), (2.5, 1.5)]


def named_fronts(archive, members):
    names = {id(member): name for name, member in members.items()}
    return [sorted(names[id(member)] for member in front) for front in archive.fronts]


@pytest.mark.parametrize("example", (INSERTIONS | REMOVALS).values(), ids=INSERTIONS | REMOVALS)
def test_the_papers_figures(example):
    members = {name: individual(point) for name, point in example.points.items()}
    mover = members[example.member]
    archive = IncrementalFronts(each for each in members.values() if each is not mover)
    assert named_fronts(archive, members) == example.without
    assert example.member in example.including[archive.add(mover)]
    assert named_fronts(archive, members) == example.including
    archive.remove(mover)
    assert named_fronts(archive, members) == example.without


def test_it_is_a_sequence_by_identity():
    members = population(POINTS)
    archive = IncrementalFronts(members)
    clone = copy.deepcopy(members[2])
    assert archive[-1] is members[-1] and archive[np.int64(1)] is members[1]
    assert ids(archive[1::2]) == ids(members[1::2])
    assert ids(reversed(archive)) == ids(members)[::-1]
    assert members[2] in archive and clone not in archive
    assert (archive.index(members[2]), archive.count(members[2]), archive.count(clone)) == (2, 1, 0)
    assert all(each in archive for each in tools.selRandom(archive, 3) + random.sample(archive, 2))
    statistics = tools.Statistics(lambda each: each.fitness.values[0])
    statistics.register("max", max)
    assert statistics.compile(archive) == {"max": 5}
    for index in (6, -7, 10**30):
        with pytest.raises(IndexError):
            archive[index]
    with pytest.raises(IndexError, match="empty"):
        IncrementalFronts().pop()


def test_repeats_and_strangers_are_refused():
    members = population(POINTS)
    archive, stranger = IncrementalFronts(members), individual((0, 0))
    for call in (archive.add, archive.step):
        with pytest.raises(ValueError, match="already in the archive"):
            call(members[0])
    with pytest.raises(ValueError, match="position 1 is already in the archive"):
        archive.extend([stranger, members[0]])
    with pytest.raises(ValueError, match="position 1 is already earlier"):
        archive.extend([stranger, stranger])
    for call in (archive.remove, archive.refresh, archive.rank, archive.index):
        with pytest.raises(ValueError, match="not in the archive"):
            call(stranger)
    assert_current(archive, members)


def test_an_emptied_archive_takes_another_number_of_objectives():
    archive = IncrementalFronts(population([(1, 2)]))
    archive.pop()
    members = population([(1, 2, 3), (0, 0, 0)])
    archive.extend(members)
    assert_current(archive, members)


def test_its_choices_survive_overwritten_attributes():
    members = population(POINTS)
    archive = IncrementalFronts(members)
    for each in members:
        each.fitness.rank = each.fitness.crowding_dist = 0
    assert archive.rank(members[4]) == 2
    assert ids([archive.pop(), archive.pop(), archive.pop()]) == ids(members[i] for i in (4, 3, 5))


def test_a_custom_worst_may_remove_from_any_front():
    members = population(POINTS)
    archive = IncrementalFronts(members[:-1], worst=lambda fronts: fronts[0][1])
    assert archive.step(members[-1]) is members.pop(1)
    assert_current(archive, members)


@pytest.mark.parametrize("worst", ["hypervolume", lambda fronts: fronts[0][-1]])
def test_the_selector_follows_the_same_worst_rule(worst):
    stream = population(SHAPES["shell"](np.random.default_rng(0), 80, 3))
    survivors = stream[:20]
    archive = IncrementalFronts(survivors, worst=worst)
    for child in stream[20:]:
        archive.step(child)
        survivors = selSteadyNSGA2([*survivors, child], 20, worst=worst)
        assert_current(archive, survivors)


def test_it_counts_the_comparisons_of_an_update():
    counter = ComparisonCounter()
    archive = IncrementalFronts(population([(2, 2)]), counter=counter)
    archive.step(individual((3, 3)))
    assert (counter.pairs, counter.comparisons) == (1, 2)
    twin, twins_counter = copy.deepcopy((archive, counter))
    twin.add(individual((1, 1)))
    assert (counter.pairs, twins_counter.pairs) == (1, 2)


def test_a_copy_keeps_what_was_read_and_not_what_has_changed_since():
    members = population(POINTS)
    archive, expected = IncrementalFronts(members), attributes(members)
    del members[0].fitness.values
    assert attributes(pickle.loads(pickle.dumps(archive))) == expected
    assert attributes(copy.deepcopy(archive)) == expected


def test_a_stored_archive_of_format_1_opens():
    archive = pickle.loads((Path(__file__).parent / "samples/archive-format-1.pickle").read_bytes())
    assert [each.fitness.values for each in archive] == POINTS
    assert_current(archive, list(archive))
    assert archive.pop().fitness.values == (4, 6)


def test_a_later_format_is_refused():
    with pytest.raises(ValueError, match=r"format 3.*upgrade"):
        IncrementalFronts().__setstate__({"format": 3})


def test_a_distance_that_was_read_keeps_its_value(path):
    members = population([(i, 100 - i) for i in range(0, 100, 2)])
    archive = IncrementalFronts(members)
    held = [each.fitness.crowding_dist for each in members]
    snapshots = [dict(vars(each.fitness)) for each in members]
    spelled = repr([held, snapshots])
    archive.add(individual((-50, 500)))
    assert repr([held, snapshots]) == spelled
    assert_current(archive, list(archive))
