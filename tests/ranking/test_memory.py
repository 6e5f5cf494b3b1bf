"""The selectors' memory saves work, never shows, and is freed with the population."""

import gc
import pickle
import subprocess
import sys
import weakref

import numpy as np
import pytest
from deap import base

from deap_enlu import ComparisonCounter, IncrementalFronts, selNSGA2, selSteadyNSGA2
from deap_enlu.selection import _memory
from tests.support import Individual, attributes, ids, population, true_attributes, true_survivors


def cloud(n, seed=0):
    return population(np.random.default_rng(seed).random((n, 3)))


@pytest.mark.parametrize("select", [selSteadyNSGA2, selNSGA2])
def test_survivors_are_recognised_even_shuffled_and_among_islands(select):
    islands = [select(cloud(60, seed), 50) for seed in range(40)]
    for island in islands:
        survivors = select([*cloud(10, 99), *island[::-1]], 50)
        assert _memory.take(survivors).recognised == 50


@pytest.mark.parametrize("select", [selSteadyNSGA2, selNSGA2])
def test_a_counter_sees_only_the_update(select):
    counter = ComparisonCounter()
    survivors = select(population([(i, -i) for i in range(50)]), 50, counter=counter)
    assert counter.pairs == 50 * 49 / 2
    select(survivors + population([(0.5, -0.5)]), 50, counter=counter)
    assert counter.pairs == 50 * 49 / 2 + 50


def overwrite_distance(kind, member):
    member.fitness.crowding_dist = -1.0


def delete_rank(kind, member):
    del member.fitness.rank


def change_values(kind, member):
    member.fitness.values = (0.0, 0.0)


def replace_fitness(kind, member):
    member.fitness = kind((0.0, 0.0))


def replace_dictionary(kind, member):
    member.fitness.__dict__ = {**vars(member.fitness), "wvalues": (0.0, 0.0)}


def change_class_weights(kind, member):
    kind.weights = (3.0, -0.7)


def change_weights_in_place(kind, member):
    if isinstance(kind.weights, list):
        kind.weights[0] = 3.0


def give_own_weights(kind, member):
    member.fitness.weights = (-5.0, -1.0)


@pytest.mark.parametrize("weights", [tuple, list])
@pytest.mark.parametrize(
    "meddle",
    [
        overwrite_distance,
        delete_rank,
        change_values,
        replace_fitness,
        replace_dictionary,
        change_class_weights,
        change_weights_in_place,
        give_own_weights,
    ],
)
def test_any_meddling_between_steps_is_noticed(meddle, weights):
    kind = type("Costs", (base.Fitness,), {"weights": weights([-1.0, -1.0])})
    rng = np.random.default_rng(0)
    survivors = [Individual(kind((x, 1 - x))) for x in rng.random(20).tolist()]
    for _ in range(4):
        survivors = selSteadyNSGA2([*survivors, Individual(kind((2.0, 2.0)))], 20)
    meddle(kind, survivors[7])
    offered = [*survivors, Individual(kind((2.0, 2.0)))]
    survivors = selSteadyNSGA2(offered, 20)
    found = attributes(survivors)
    assert ids(survivors) == ids(true_survivors(offered, 20))
    assert found == attributes(selSteadyNSGA2(offered, 20, "fnds"))


def test_a_dominates_added_between_steps_is_noticed():
    kind = type("Costs", (base.Fitness,), {"weights": (-1.0,)})
    some = [Individual(kind((x,))) for x in (1.0, 2.0)]
    selSteadyNSGA2(selSteadyNSGA2(some, 2), 2)
    kind.dominates = lambda self, other: self.wvalues < other.wvalues
    assert ids(selSteadyNSGA2(some, 1)) == ids(some[1:])


def test_a_parent_offered_again_as_the_child(path):
    rng = np.random.default_rng(0)
    survivors = cloud(15)
    for turn in range(150):
        child = survivors[rng.integers(15)] if turn % 7 == 3 else cloud(1, turn)[0]
        expected = true_survivors([*survivors, child], 15)
        survivors = selSteadyNSGA2([*survivors, child], 15)
        assert ids(survivors) == ids(expected)
        assert attributes(survivors) == true_attributes(survivors)


@pytest.mark.parametrize("select", [selSteadyNSGA2, selNSGA2, lambda x, _: IncrementalFronts(x)])
def test_a_dropped_population_is_freed_with_its_memory(path, select):
    gc.collect()
    before = len(_memory)
    for seed in range(5):
        some = cloud(20, seed)
        watched = [weakref.ref(each.fitness) for each in some]
        select(select(some, 15), 15)
        del some
        assert not any(reference() for reference in watched)
    assert len(_memory) == before


def test_a_long_run_that_keeps_its_history_has_one_memory(path):
    gc.collect()
    before, history = len(_memory), [cloud(10)]
    for seed in range(100):
        history.append(selSteadyNSGA2(history[-1] + cloud(1, seed), 10))
    assert len(_memory) == before + 1


def test_a_survivor_pickles_as_usual_and_loads_without_the_package(path):
    script = (
        "import pickle, sys; sys.modules['deap_enlu'] = None;"
        "print(pickle.load(sys.stdin.buffer).fitness.rank)"
    )
    some = cloud(200)
    usual = len(pickle.dumps(some[0]))
    stored = pickle.dumps(selNSGA2(selSteadyNSGA2(some, 150), 100)[0])
    assert len(stored) < usual + 50
    loaded = subprocess.run([sys.executable, "-c", script], input=stored, capture_output=True)
    assert loaded.stdout.strip() == b"0", loaded.stderr


@pytest.mark.parametrize("parent", [object, list])
@pytest.mark.parametrize("size", [5, 60])  # which decides how Python stores the attributes
def test_writes_from_hot_code_are_noticed(parent, size):
    """Python specialises a write that it runs often, and may then skip the dictionary's methods."""
    kind = type("Costs", (base.Fitness,), {"weights": (-1.0, -1.0)})
    holder = type("Holder", (parent,), {})
    rng = np.random.default_rng(0)
    some = [holder() for _ in range(size)]
    for each in some:
        each.fitness = kind(rng.random(2).tolist())
    for turn in range(200):
        for _ in range(3):
            selSteadyNSGA2(some, size)
        member = some[rng.integers(size)]
        if turn % 2:
            member.fitness.wvalues = tuple(-rng.random(2))
        else:
            kept, member.fitness = member.fitness, kind(rng.random(2).tolist())
            assert kept.valid
        assert attributes(selSteadyNSGA2(some, size)) == true_attributes(some)
