"""The twins of DEAP's tournament and log sort."""

import math
import random
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from deap import tools
from hypothesis import given, settings
from hypothesis import strategies as st

import deap_enlu
from deap_enlu.operators.originals import ORIGINAL
from tests.support import SHAPES, Constrained, Fitness, Individual, population


class Reversed(Fitness):
    def dominates(self, other):
        return Fitness.dominates(other, self)


def identities(found):
    return [identities(each) for each in found] if isinstance(found, list) else id(found)


def assert_twins(name, *arguments):
    def outcome(module):
        random.seed(len(arguments[0]))
        try:
            return identities(getattr(module, name)(*arguments)), random.getstate()
        except Exception as error:
            return type(error), random.getstate()

    assert outcome(deap_enlu) == outcome(tools)


@settings(max_examples=150)
@given(
    shape=st.sampled_from(sorted(SHAPES)),
    n=st.integers(0, 70),
    m=st.integers(1, 5),
    k=st.integers(-1, 75),
    kind=st.sampled_from([Fitness, Fitness, Reversed]),
    container=st.sampled_from([list, tuple]),
)
def test_any_population_and_any_k(shape, n, m, k, kind, container):
    rng = np.random.default_rng(n)
    some = population(SHAPES[shape](rng, n, m), tuple(rng.choice([-1, 0.5], m).tolist()), kind)
    some = container(some + some[:2])
    assert_twins("sortLogNondominated", some, k, False)
    assert_twins("sortLogNondominated", some, k, True)
    assert_twins("selTournamentDCD", some, k)  # which lack distances
    tools.emo.assignCrowdingDist(some)
    assert_twins("selTournamentDCD", some, k)
    assert_twins("selTournamentDCD", some, len(some))


ODD = {
    "infinite": lambda: population([(x, math.inf, -x) for x in (1, -math.inf, math.inf, 2)]),
    "NaN": lambda: population([(x, math.nan) for x in range(4)]),
    "fractions": lambda: population([(Fraction(1, x), x) for x in (1, 3, 7, 3)], (-1, -1)),
    "zero weight": lambda: population([(x, -x, x % 2) for x in range(4)], (1.0, 0.0, 1.0)),
    "infeasible": lambda: [Individual(Constrained((x, x), [1 - x])) for x in range(4)],
    "unevaluated": lambda: [Individual(Constrained()) for _ in range(4)],
}


@pytest.mark.parametrize("make", ODD.values(), ids=ODD)
def test_odd_fitnesses(make):
    some = make()
    for each in some:
        each.fitness.crowding_dist = 1
    assert_twins("sortLogNondominated", some, 4)
    assert_twins("selTournamentDCD", some, 4)


def test_the_usual_case_needs_no_help_from_deap():
    some = deap_enlu.selNSGA2(population(np.random.default_rng(0).random((12, 3))), 12)
    with mock.patch.dict(ORIGINAL, selTournamentDCD=None, sortLogNondominated=None):
        assert len(deap_enlu.selTournamentDCD(some, 12)) == 12
        assert sum(map(len, deap_enlu.sortLogNondominated(some, 12))) == 12
