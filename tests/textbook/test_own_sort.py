"""A function as `nd`, and the baselines on the engine."""

import random

import numpy as np
import pytest
from deap import base, tools

import deap_enlu
from deap_enlu import ComparisonCounter
from tests.run.problems import make_class


def population(n=40, seed=0, kind=None):
    rng, kind, found = random.Random(seed), kind or make_class(weights=(-1.0, 1.0, -1.0)), []
    for i in range(n):
        found.append(kind([i]))
        found[-1].fitness.values = [rng.randrange(5) for _ in range(3)]
    return found


def all_pairs(points):
    """Makes the tests of FNDS, and ends with an empty front, as its pseudo-code does."""
    dominators = [set() for _ in range(points.size)]
    for a in range(points.size):
        for b in range(a + 1, points.size):
            if outcome := points.compare(a, b):
                dominators[b if outcome > 0 else a].add(a if outcome > 0 else b)
    ranked = set()
    while True:
        front = [p for p in range(points.size) if p not in ranked and dominators[p] <= ranked]
        yield np.array(front[::-1], int)
        if not front:
            return
        ranked.update(front)


def nsga3(individuals, k, nd):
    return deap_enlu.selNSGA3(individuals, k, deap_enlu.reference_directions(3, 10), nd)


SELECTORS = {
    "once": deap_enlu.selNSGA2,
    "sequential": lambda *given, nd: deap_enlu.selNSGA2(*given, nd, truncation="sequential"),
    "steady": deap_enlu.selSteadyNSGA2,
    "auto": lambda *given, nd: deap_enlu.selSteadyNSGA2(*given, nd, worst="auto"),
    "sort": deap_enlu.sortNondominated,
    "nsga3": nsga3,
}


@pytest.mark.usefixtures("path")
@pytest.mark.parametrize("nd", [all_pairs, "fnds", "ds", "cs", "ens-ss", "ens-bs"])
@pytest.mark.parametrize("select", SELECTORS.values(), ids=SELECTORS)
def test_any_sort_selects_what_enlu_does(select, nd):
    def outcome(nd):
        some = population(kind=make_class(fitness=base.ConstrainedFitness, weights=(-1, 1, -1)))
        for each in some[::7]:
            each.fitness.constraint_violation = [each[0] + 1]
        random.seed(0)
        return [select(some, k, nd=nd) for k in (38, 15)], [vars(each.fitness) for each in some]

    assert outcome(nd) == outcome("enlu")


def test_it_is_counted_as_a_baseline_is():
    ours, theirs = ComparisonCounter(), ComparisonCounter()
    some = population()
    assert deap_enlu.selNSGA2(some, 9, all_pairs, counter=ours) == tools.selNSGA2(some, 9)
    deap_enlu.selNSGA2(some, 9, "fnds", counter=theirs)
    assert ours == theirs and ours.pairs == 40 * 39 // 2


def test_the_three_tests_answer_for_minimised_objectives():
    def check(points):
        assert (points.size, points.objectives) == (12, 3)
        costs = [[-value for value in each.fitness.wvalues] for each in some]
        for a, b in np.ndindex(12, 12):
            above, below = (some[i].fitness.dominates(some[j].fitness) for i, j in ((a, b), (b, a)))
            assert (points.dominates(a, b), points.compare(a, b)) == (above, above - below)
            assert points.precedes(a, b, 1) == (costs[a][1:] + costs[a] < costs[b][1:] + costs[b])
        for call in (points.dominates, 0, 12), (points.compare, -1, 0), (points.precedes, 0, 1, 3):
            with pytest.raises(IndexError, match="there is no"):
                call[0](*call[1:])
        return [range(12)]

    some = population(12)
    assert len(deap_enlu.sortNondominated(some, 12, nd=check)) == 1  # its fronts are the ones used


def test_it_serves_a_fitness_with_its_own_dominance():
    class Margin(base.Fitness):
        def dominates(self, other):
            return all(a > b for a, b in zip(self.wvalues, other.wvalues, strict=True))

    some = population(kind=make_class(fitness=Margin, weights=(1, 1, 1)))
    assert deap_enlu.sortNondominated(some, 40, nd=all_pairs) == tools.sortNondominated(some, 40)


@pytest.mark.parametrize(
    ("fronts", "message"),
    [
        ([[0], [2]], "left out the index 1"),
        ([[0, 1], [2, 1]], "index 1 twice"),
        ([[0, 1, 2, 3]], "3, which is no index"),
        ([[0, 1, -1]], "-1, which is no index"),
        ([[0, 1, 2.0]], "2.0, which is no index"),
        ([0, 1, 2], "a list of fronts"),
        (None, "a list of fronts"),
    ],
)
def test_fronts_that_are_not_whole_are_refused(fronts, message):
    some = population(3)
    with pytest.raises(ValueError, match=message):
        deap_enlu.selSteadyNSGA2(some, 2, lambda points: fronts)
    assert not any(hasattr(each.fitness, "rank") for each in some)
