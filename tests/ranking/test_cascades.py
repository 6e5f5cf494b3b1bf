"""Cascades in which most of a front moves, and long chains, against DEAP's sort."""

import random

import pytest
from deap import tools

from deap_enlu import IncrementalFronts, selSteadyNSGA2
from tests.run.problems import make_class


def assert_ranked_as_deap_would(members):
    found = [(each.fitness.rank, each.fitness.crowding_dist) for each in members]
    copies = [type(each)([i]) for i, each in enumerate(members)]
    for made, each in zip(copies, members, strict=True):
        made.fitness.wvalues = each.fitness.wvalues
    for rank, front in enumerate(tools.sortNondominated(copies, len(copies))):
        tools.emo.assignCrowdingDist(front := sorted(front))
        assert [found[i] for [i] in front] == [(rank, e.fitness.crowding_dist) for e in front]


@pytest.mark.parametrize("m", [2, 3])
@pytest.mark.parametrize("seed", range(4))
def test_points_that_displace_long_stretches(m, seed):
    def make(x, y):
        made = kind()
        made.fitness.values = (x, y, rng.choice([0, 0, 0, 0, 1]))[:m]
        return made

    rng, kind = random.Random(seed), make_class(weights=(-1.0,) * m)
    lines = [(x, shift) for shift in range(4) for x in rng.choices(range(60), k=rng.randint(1, 40))]
    archive = IncrementalFronts(make(x + shift, 60 - x + shift) for x, shift in lines)
    selected, strong = [], []
    for _ in range(40):
        if strong and rng.random() < 0.5:
            archive.remove(strong.pop(rng.randrange(len(strong))))
        else:
            strong.append(make(rng.randrange(25), rng.randrange(25)))
            archive.add(strong[-1])
        assert_ranked_as_deap_would(list(archive))
    for each in list(archive) + [make(rng.randrange(25), rng.randrange(25)) for _ in range(20)]:
        selected = selSteadyNSGA2([*selected, each], 60)
    assert_ranked_as_deap_would(selected)


def test_a_long_chain_through_the_selector_with_edits_in_between():
    def make(x):
        made = kind([x])
        made.fitness.values = x, 2 * x
        return made

    rng, kind = random.Random(0), make_class()
    population = [make(rng.random()) for _ in range(2500)]  # beyond what stays in the cache
    for turn in range(30):
        population = selSteadyNSGA2([*population, make(rng.random())], 2500)
        assert [each.fitness.rank for each in sorted(population)] == list(range(2500))
        edited = rng.choice(population)
        if turn % 3 == 0:
            edited.fitness.rank = -1
        elif turn % 6 == 1:
            edited.fitness = make(edited[0]).fitness


@pytest.mark.parametrize("through_selector", [False, True])
def test_a_distance_that_was_read_keeps_its_value(through_selector):
    def make():
        made, x = kind(), rng.random()
        made.fitness.values = x, -x
        return made

    rng, kind = random.Random(0), make_class()
    population = [make() for _ in range(20)]
    archive, read = IncrementalFronts([] if through_selector else population), []
    for _ in range(100):
        if through_selector:
            population = selSteadyNSGA2([*population, make()], 20)
        else:
            archive.step(make())
        distance = rng.choice(archive or population).fitness.crowding_dist
        read.append((distance, repr(distance)))
    assert all(repr(distance) == text for distance, text in read)
