"""Archives that share individuals, against archives of private copies."""

import copy
import gc
import pickle
import random
import weakref

import pytest

from deap_enlu import ComparisonCounter, IncrementalFronts
from tests.run.problems import make_class

pytestmark = pytest.mark.usefixtures("path")

Point = make_class()


def point(rng):
    made, x = Point([rng.random()]), rng.random()
    made.fitness.values = x, 1 - x + rng.choice([0, 0, rng.random() / 5])
    return made


def carried(individuals):
    return [(each.fitness.rank, each.fitness.crowding_dist) for each in individuals]


def own(individuals):
    """What an archive that shares nobody gives them."""
    return carried(IncrementalFronts(copy.deepcopy(individuals)))


def most_crowded(fronts):
    members = [each for front in fronts for each in front]
    assert carried(members) == own(members)
    return min(reversed(fronts[-1]), key=lambda each: each.fitness.crowding_dist)


@pytest.mark.parametrize("share", [lambda each: each, copy.copy], ids=["individual", "fitness"])
@pytest.mark.parametrize("counter", [None, ComparisonCounter()])
def test_a_population_and_its_history(share, counter):
    rng = random.Random(0)
    first = [point(rng) for _ in range(12)]
    alone = IncrementalFronts(copy.deepcopy(first))
    population = IncrementalFronts(first, worst=most_crowded)
    history = IncrementalFronts(map(share, first), counter=counter)
    for _ in range(60):
        child = point(rng)
        assert population.step(child) == alone.step(copy.deepcopy(child))
        history.add(share(child))
        assert carried(history) == own(list(history))
    assert carried(population) == carried(alone)


CALLS = {
    "len": len,
    "in": lambda archive: None in archive,
    "index": lambda archive: archive[0],
    "fronts": lambda archive: archive.fronts,
    "reversed": lambda archive: next(reversed(archive)),
    "rank": lambda archive: archive.rank(archive[0]),
    "pickle": pickle.dumps,
    "pop": IncrementalFronts.pop,
    "refresh": lambda archive: archive.refresh(archive[1]),
}


def test_any_call_leaves_the_values_of_the_archive_that_was_called():
    rng = random.Random(1)
    pool = [point(rng) for _ in range(40)]
    archives = [IncrementalFronts(rng.sample(pool, 20)) for _ in range(3)]
    members = [list(archive) for archive in archives]
    for _ in range(300):
        which = rng.randrange(3)
        archive, chosen = archives[which], rng.choice(pool)
        if rng.random() < 0.5 and len(members[which]) > 5:
            rng.choice(list(CALLS.values()))(archive)
        elif not any(chosen is each for each in members[which]):
            archive.add(chosen)
        else:
            with pytest.raises(ValueError, match="already"):
                archive.add(chosen)
        seen = {
            id(each): (each.fitness.rank, each.fitness.crowding_dist)
            for each in pool
            if hasattr(each.fitness, "rank")
        }
        members[which] = list(archive)
        assert [seen[id(each)] for each in members[which]] == own(members[which])


def test_a_loop_over_one_archive_may_call_another():
    rng = random.Random(2)
    pool = [point(rng) for _ in range(20)]
    small, large = IncrementalFronts(pool[:8]), IncrementalFronts(pool)
    seen = [(*carried([each]), large.rank(each))[0] for each in small]
    assert seen == own(pool[:8]) != own(pool)[:8]


def test_archives_that_were_pickled_together_still_share():
    rng = random.Random(3)
    pool = [point(rng) for _ in range(20)]
    small, large = pickle.loads(
        pickle.dumps([IncrementalFronts(pool[:8]), IncrementalFronts(pool)])
    )
    assert small[0] is large[0] and carried(small) == own(pool[:8]) and carried(large) == own(pool)


def test_a_member_that_is_shared_no_more_is_not_written_again():
    rng = random.Random(4)
    pool = [point(rng) for _ in range(10)]
    first, second = IncrementalFronts(pool), IncrementalFronts(pool[:2])
    second.remove(pool[0])
    len(first), len(second)
    pool[0].fitness.rank = pool[1].fitness.rank = -1
    len(first)
    assert pool[0].fitness.rank == -1 < pool[1].fitness.rank

    watcher = weakref.ref(second)
    del second
    gc.collect()
    assert watcher() is None and carried(first)[1:] == own(pool)[1:]
