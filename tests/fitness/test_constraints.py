"""Any positive part makes a `ConstrainedFitness` infeasible, whether it has values or not."""

import copy
import pickle
import random

import numpy as np
import pytest
from deap import algorithms, base, tools

import deap_enlu
from deap_enlu import IncrementalFronts, ParetoFront, selNSGA2, selSteadyNSGA2
from tests.fitness.test_odd_inputs import every_way, positions, ranks
from tests.run.problems import make_class
from tests.support import Constrained, Individual, ids


def design(values, violations):
    return Individual(Constrained(values, violations))


@every_way
@pytest.mark.parametrize("spelled", [list, tuple, np.array, sum, lambda x: dict(enumerate(x))])
def test_values_do_not_make_it_feasible(select, spelled):
    some = [design((0, 0), spelled([0.3])), design((5, 5), spelled([0.0])), design((), [0.2])]
    assert ranks(select, some) == [1, 0, 1]
    assert positions(select(some, 2), some) == [1, 2]
    assert some[0].fitness.values == (0, 0)


@every_way
@pytest.mark.parametrize("values", [(), (0, 0)])
def test_slack_offsets_no_breach(select, values):
    some = [design(values, parts) for parts in ([5, -4.9], [0.2, 0], [1, -3])]
    some.append(design((9, 9), [-1, 0]))
    for k in range(1, 4):
        assert positions(select(some, k), some) == sorted([3, 1, 2][:k])


@pytest.mark.parametrize("before", [None, [-1.0]])
def test_a_breach_that_appears_between_two_calls_is_noticed(path, before):
    some = [design((i, i), copy.copy(before)) for i in range(3)]
    selSteadyNSGA2(selSteadyNSGA2(some, 3), 3)
    if before:
        some[0].fitness.constraint_violation[0] = 1.0
    else:
        some[0].fitness.constraint_violation = [1.0]
    assert ids(selSteadyNSGA2(some, 2)) == ids(some[1:])


@pytest.mark.parametrize("clone", [copy.deepcopy, deap_enlu.clone])
def test_a_clone_stays_infeasible_until_it_gets_new_values(path, clone):
    bad, good = selNSGA2([design((0, 0), [0.3])], 1)[0], design((5, 5), None)
    twin, changed = clone(clone(bad)), clone(bad)
    changed.fitness.values = (6, 6)
    assert ranks(selNSGA2, [twin, good, changed]) == [2, 0, 1]
    assert twin.fitness.constraint_violation == [0.3]
    assert b"deap_enlu" not in pickle.dumps(twin)
    bad.fitness.constraint_violation = None
    assert ranks(selNSGA2, [bad, good]) == ranks(selNSGA2, [clone(bad), good]) == [0, 1]


def test_an_archive_keeps_the_breach_in_copies(path):
    archive = IncrementalFronts([design((0, 0), [0.3]), design((5, 5), [0])])
    for twin in copy.deepcopy(archive), pickle.loads(pickle.dumps(archive)):
        twin.refresh(twin[0])
        assert twin.pop().fitness.values == (0, 0)


def test_an_iterator_of_violations_is_refused():
    with pytest.raises(ValueError, match=r"position 0 .*iterator"):
        selNSGA2([design((0, 0), iter([1]))], 1)


def test_a_generational_run_ends_feasible():
    def evaluate(genes):
        genes.fitness.constraint_violation = [1 - sum(genes), -5]
        return genes

    random.seed(0)
    kind, toolbox, hall = make_class(fitness=base.ConstrainedFitness), base.Toolbox(), ParetoFront()
    toolbox.register("mate", tools.cxBlend, alpha=0.2)
    toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.1, indpb=0.5)
    population, offspring = [], [kind([random.random(), random.random()]) for _ in range(20)]
    for _ in range(20):
        for each in offspring:
            if not each.fitness.valid:
                each.fitness.values = evaluate(each)
        hall.update(offspring)
        population = selNSGA2(population + offspring, 20)
        offspring = algorithms.varAnd(population, toolbox, 0.4, 0.3)
    assert all(sum(genes) >= 1 for genes in [*population, *hall])
