"""Errors in callbacks, threads and extreme sizes leave the archive consistent."""

import random
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pytest

from deap_enlu import IncrementalFronts, selNSGA2, selSteadyNSGA2, sortNondominated
from deap_enlu.textbook import SORTS
from tests.support import (
    SHAPES,
    Fitness,
    assert_current,
    attributes,
    front_ids,
    ids,
    individual,
    population,
    true_attributes,
    true_fronts,
)


def cloud(n, seed=0, kind=Fitness):
    return population(np.random.default_rng(seed).random((n, 2)), kind=kind)


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
@pytest.mark.parametrize("operation", ["step", "extend", "remove", "refresh", "select"])
def test_an_error_at_any_call_of_dominates(error, operation):
    class Failing(Fitness):
        fuse = -1

        def dominates(self, other):
            Failing.fuse -= 1
            if Failing.fuse == 0:
                raise error
            return super().dominates(other)

    members, child = cloud(15, kind=Failing), individual((0.2, 0.2), kind=Failing)
    archive = IncrementalFronts(members)
    best = archive.fronts[0][0]
    attempt = {
        "step": lambda: archive.step(child),
        "extend": lambda: archive.extend([child, *cloud(2, 1, Failing)]),
        "remove": lambda: archive.remove(best),
        "refresh": lambda: archive.refresh(best),
        "select": lambda: selSteadyNSGA2([*members, child], 15),
    }[operation]
    for fuse in range(1, 1000):
        Failing.fuse = fuse
        with suppress(error):
            attempt()
            break
        assert_current(archive, members)
    assert 1 < fuse < 999


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_error_in_worst_undoes_the_step(path, error):
    def worst(fronts):
        raise error

    members = cloud(20)
    archive = IncrementalFronts(members, worst=worst)
    with pytest.raises(error):
        archive.step(individual((0, 0)))
    assert_current(archive, members)


def test_a_callback_may_read_the_archive_but_not_change_it(path):
    def worst(fronts):
        assert archive.rank(fronts[0][0]) == 0
        archive.remove(fronts[0][0])

    members = cloud(20)
    archive = IncrementalFronts(members, worst=worst)
    with pytest.raises(RuntimeError, match="from inside"):
        archive.step(individual((0, 0)))
    assert_current(archive, members)


def test_a_callback_may_select_and_may_empty_the_list(path):
    def worst(fronts):
        offered.clear()
        selNSGA2(fronts[0][::-1] + fronts[-1], 1)
        return fronts[-1][0]

    offered = selSteadyNSGA2(cloud(20), 20)
    survivors = selSteadyNSGA2(offered, 12, worst=worst)
    assert len(survivors) == 12
    assert attributes(survivors) == true_attributes(survivors)


@pytest.mark.parametrize("operation", ["add", "step"])
def test_a_fitness_that_refuses_its_rank_is_not_admitted(path, operation):
    sealed = type("Sealed", (Fitness,), {"rank": property(lambda self: 0)})
    members = cloud(20)
    archive = IncrementalFronts(members)
    with pytest.raises(AttributeError, match=r"rank|set attribute"):
        getattr(archive, operation)(individual((0, 0), kind=sealed))
    assert_current(archive, members)
    fitness, members[3].fitness = members[3].fitness, sealed((0, 0), (-1.0, -1.0))
    with pytest.raises(AttributeError, match=r"rank|set attribute"):
        archive.refresh(members[3])
    members[3].fitness = fitness
    assert_current(archive, members)


@pytest.fixture
def threads():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    with ThreadPoolExecutor(4) as pool:
        yield pool
    sys.setswitchinterval(interval)


def test_threads_with_separate_populations(path, threads):
    def run(seed):
        stream = cloud(220, seed)
        survivors = stream[:20]
        for child in stream[20:]:
            survivors = selSteadyNSGA2([*survivors, child], 20)
        return [each.fitness.values for each in survivors], attributes(survivors)

    assert list(threads.map(run, range(4))) == list(map(run, range(4)))


def test_threads_on_one_archive(path, threads):
    archive = IncrementalFronts(cloud(30))

    def run(seed):
        for child in cloud(200, seed):
            archive.step(child)
            assert sum(map(len, archive.fronts)) == 30
            assert hasattr(random.choice(archive).fitness, "rank")

    list(threads.map(run, range(4)))
    assert_current(archive, list(archive))


def test_a_hundred_thousand_fronts():
    n = 100_000
    members = population([(i, i, i) for i in range(n)])
    archive = IncrementalFronts(members)
    assert archive.step(individual((-1, -1, -1))) is members[-1]
    assert [each.fitness.rank for each in archive] == [*range(1, n), 0]
    assert ids(selNSGA2(members[::-1], n // 2)) == ids(members[: n // 2])
    assert len(sortNondominated(members, n, nd="ens-bs")) == n
    with pytest.raises(ValueError, match=r"20,000.*enlu"):
        sortNondominated(members, n, nd="fnds")


@pytest.mark.parametrize("shape", ["cloud", "chain", "grid"])
def test_a_thousand_objectives(kernel, shape):
    members = population(SHAPES[shape](np.random.default_rng(0), 16, 1000))
    archive = IncrementalFronts(members[:-1])
    archive.add(members[-1])
    assert_current(archive, members)
    for nd in SORTS:
        fronts = front_ids(sortNondominated(members, 16, nd=nd))
        assert list(map(set, fronts)) == list(map(set, front_ids(true_fronts(members))))
