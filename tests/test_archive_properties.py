"""After every operation, the ranks equal brute force and the distances equal DEAP's."""

import copy
import pickle

import numpy as np
import pytest
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from deap_enlu import IncrementalFronts
from tests.conftest import EFFORT
from tests.support import SHAPES, assert_current, ids, population, true_attributes, true_survivors

PLACES = st.integers(0, 10**6)


class Archive(RuleBasedStateMachine):
    @initialize(
        shape=st.sampled_from(sorted(SHAPES)),
        m=st.integers(1, 4) | st.integers(1, 20),
        size=st.integers(0, 70),
        mixed=st.booleans(),
        seed=st.integers(0, 2**32),
    )
    def start(self, shape, m, size, mixed, seed):
        self.rng = np.random.default_rng(seed)
        self.points = lambda n: SHAPES[shape](self.rng, n, m)
        self.weights = tuple(self.rng.choice([-1, 1, 0.3, -7] if mixed else [-1.0], m).tolist())
        self.members = self.new(size)
        self.archive = IncrementalFronts(self.members)

    def new(self, n):
        return population(self.points(n), self.weights)

    def expect_eviction(self, evict):
        before = dict(zip(ids(self.members), true_attributes(self.members), strict=True))
        self.members = true_survivors(self.members, len(self.members) - 1)
        evicted = evict()
        assert id(evicted) not in ids(self.members)
        assert (evicted.fitness.rank, evicted.fitness.crowding_dist) == before[id(evicted)]

    @rule()
    def add(self):
        self.members += self.new(1)
        assert self.archive.add(self.members[-1]) == self.members[-1].fitness.rank

    @rule(n=st.integers(0, 25))
    def extend(self, n):
        newcomers = self.new(n)
        self.members += newcomers
        self.archive.extend(iter(newcomers))

    @rule()
    def step(self):
        [child] = self.new(1)
        self.members.append(child)
        self.expect_eviction(lambda: self.archive.step(child))

    @precondition(lambda self: self.members)
    @rule()
    def pop(self):
        self.expect_eviction(self.archive.pop)

    @precondition(lambda self: self.members)
    @rule(place=PLACES)
    def remove(self, place):
        place %= len(self.members)
        assert self.archive[place] is self.members[place]
        self.archive.remove(self.members.pop(place))

    @precondition(lambda self: self.members)
    @rule(place=PLACES)
    def refresh(self, place):
        member = self.members[place % len(self.members)]
        member.fitness.values = self.points(1)[0].tolist()
        self.archive.refresh(member)

    @rule(duplicate=st.sampled_from([copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]))
    def go_on_with_a_copy(self, duplicate):
        self.archive, self.members = duplicate((self.archive, self.members))

    @invariant()
    def is_current(self):
        assert_current(self.archive, self.members)


def test_random_operations(kernel):
    run_state_machine_as_test(Archive)


@pytest.mark.parametrize("m", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("shape", SHAPES)
def test_large_fronts_through_growth_and_decay(shape, m):
    """Large enough for the tree, the runs of an order and the heap to form and to dissolve."""
    rng = np.random.default_rng(m)
    size = 250 if shape == "chain" or m == 1 else min(1200 * EFFORT, 6000)
    members = population(SHAPES[shape](rng, size // 2, m))
    archive = IncrementalFronts(members)
    arrivals = SHAPES[shape](rng, size, m)
    for turn, child in enumerate(population(arrivals[np.argsort(arrivals[:, 0])])):
        members.append(child)
        if turn % 2:
            archive.add(child)
            continue
        expected = true_survivors(members, len(members) - 1) if turn % (size // 2) == 100 else None
        evicted = archive.step(child)
        members = [each for each in members if each is not evicted]
        assert expected is None or ids(members) == ids(expected)
    assert_current(archive, members)
    while members:
        for _ in range(len(members) // 2 + 1):
            archive.remove(members.pop(rng.integers(len(members)) // 2))
        assert_current(archive, members)
