"""No genome is evaluated twice."""

import array
import copy
import dataclasses
import operator
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from deap import gp, tools
from hypothesis import given
from hypothesis import strategies as st

from deap_enlu import SteadyState, eaSteadyState, load_run
from deap_enlu.genomes.fingerprints import fingerprint
from deap_enlu.run.variations import unique as duplicates
from tests.run.problems import make_class, make_population, make_toolbox, totals, two_spheres

BITS = 6


@pytest.fixture(autouse=True)
def fewer_draws(monkeypatch):
    monkeypatch.setattr(duplicates, "MOST_DRAWS", 600)


def knapsack(container, seen):
    """A population and a toolbox for which there are 64 genomes."""
    kind = make_class(container, **({"typecode": "b"} if container is array.array else {}))

    def make(bits):
        if container is object:
            individual = kind()
            individual.bits = bits
            return individual
        if container is set:
            return kind(random.sample([i for i in range(BITS) if bits[i]], sum(bits)))
        return kind(random.sample(list(enumerate(bits)), BITS) if container is dict else bits)

    def bits_of(individual):
        genes = getattr(individual, "bits", individual)
        return [int(i in genes if container is set else genes[i]) for i in range(BITS)]

    def mutate(individual):
        child = make([bit ^ (random.random() < 0.2) for bit in bits_of(individual)])
        vars(child).update({k: v for k, v in vars(individual).items() if k != "bits"})
        return (child,)

    def evaluate(individual):
        seen.append(bits := tuple(bits_of(individual)))
        individual.stress = len(seen)
        return sum(bits), -sum(i * bit for i, bit in enumerate(bits))

    random.seed(1)
    toolbox = make_toolbox(evaluate)
    toolbox.register("mutate", mutate)
    return [make([random.randrange(2) for _ in range(BITS)]) for _ in range(12)], toolbox


@pytest.mark.parametrize("container", [list, array.array, np.ndarray, set, dict, object])
def test_a_small_space_is_gone_through_once_and_the_run_says_so(container, caplog):
    seen = []
    population, logbook = eaSteadyState(*knapsack(container, seen), 0, 1, 1000, unique=True)
    assert len(seen) == len(set(seen)) == 2**BITS == totals(logbook)[0] and len(population) == 12
    assert len(caplog.messages) == 1 and "ends early" in caplog.text and "64 diff" in caplog.text


def test_with_evaluations_in_flight():
    seen = []
    with ThreadPoolExecutor(4) as threads:
        eaSteadyState(*knapsack(list, seen), 0, 1, 1000, unique=True, executor=threads)
    assert len(seen) == len(set(seen)) == 2**BITS


def test_across_resumes_and_as_an_unbroken_run(tmp_path):
    seen, unbroken = [], []
    for nevals in 5, 20, 40:
        eaSteadyState(*knapsack(list, seen), 0, 1, nevals, unique=True, checkpoint=tmp_path / "run")
    eaSteadyState(*knapsack(list, unbroken), 0, 1, 40, unique=True)
    assert seen == unbroken and len(set(seen)) == len(seen)


def test_it_can_be_switched_on_at_a_resume(tmp_path):
    seen = []
    eaSteadyState(*knapsack(list, seen), 0, 1, 40, checkpoint=tmp_path / "run")
    before = set(seen)
    eaSteadyState(*knapsack(list, seen), 0, 1, 999, unique=True, checkpoint=tmp_path / "run")
    assert len(before) < 52 and len(seen[52:]) == 2**BITS - len(before)


@pytest.mark.parametrize("saved", [False, True])
def test_the_given_the_failed_the_repeated_and_the_repaired_all_count(saved, tmp_path):
    def evaluate(individual):
        seen.append(individual[0])
        individual[0] = {1: 2}.get(individual[0], individual[0])
        return None if individual[0] == 3 else (individual[0], -individual[0])

    seen, kind, toolbox = [], make_class(), make_toolbox(evaluate)
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=5, indpb=1)
    first = [kind([gene]) for gene in (0, 0, 1, 2, 3, 3)]
    first[0].fitness.values = 0, 0
    options = {
        "unique": True,
        "on_error": "skip",
        "checkpoint": tmp_path / "run" if saved else None,
    }
    for nevals in (0, 9) if saved else (9,):
        population, logbook = eaSteadyState(copy.deepcopy(first), toolbox, 0, 1, nevals, **options)
    assert seen[:2] == [1, 3] and sorted(seen[2:]) == [4, 5]
    assert sorted(population) == [[0], [2], [4], [5]] and logbook[0]["nevals"] == 2


def test_operators_that_change_nothing_end_the_run():
    population, toolbox = knapsack(list, [])
    toolbox.register("mate", lambda a, b: (a, b))
    with SteadyState(population[:2], toolbox, 1, 0, unique=True) as run:
        for individual in [run.ask(), run.ask()]:
            run.tell(individual, (1, 1))
        assert run.ask() is None and not run.pending


PSET = gp.PrimitiveSet("main", 1)
PSET.addPrimitive(operator.add, 2)
PSET.addPrimitive(operator.neg, 1)
PSET.addEphemeralConstant("small", partial(random.randint, 0, 2))


def test_trees(tmp_path):
    def evaluate(tree):
        return abs(gp.compile(tree, PSET)(3) - 17), len(tree)

    random.seed(1)
    kind, toolbox = make_class(gp.PrimitiveTree), make_toolbox(evaluate)
    toolbox.register("mate", gp.cxOnePoint)
    toolbox.register("mutate", gp.mutUniform, expr=partial(gp.genFull, min_=0, max_=1), pset=PSET)
    for nevals in 50, 100:
        first = [kind(gp.genFull(PSET, 1, 2)) for _ in range(10)]
        eaSteadyState(first, toolbox, 0.5, 0.5, nevals, unique=True, checkpoint=tmp_path / "run")
    seen = [row["genes"] for row in load_run(tmp_path / "run").evaluations]
    assert len(seen) == len(set(seen)) > 100


@dataclasses.dataclass(frozen=True)
class Part:
    size: object


ODD = [b"1", Fraction(1, 3), Part(1), Part(2), float("inf")]
ATOMS = st.sampled_from(
    [0, 0.0, -0.0, False, 1, True, 1.5, -1, -2, 2**53, 2.0**53, 2**53 + 1, "1", "", None, *ODD]
)
GENOMES = st.recursive(
    ATOMS | st.sets(ATOMS, max_size=2),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(ATOMS, inner, max_size=2),
    max_leaves=3,
)


@given(st.lists(GENOMES, min_size=12, max_size=12))
def test_fingerprints_are_equal_exactly_when_genomes_are(genomes):
    prints = [fingerprint(copy.deepcopy(genome)) for genome in genomes]
    for a, print_a in zip(genomes, prints, strict=True):
        assert [a == b for b in genomes] == [fingerprint(b) == print_a for b in genomes]


def test_arrays_go_by_shape_and_value():
    genes = np.arange(4)
    assert fingerprint(genes) == fingerprint([0.0, 1, np.int8(2), np.float32(3)])
    assert fingerprint(genes.reshape(2, 2).T) == fingerprint([[0, 2], [1, 3]])
    others = [genes, genes.reshape(2, 2), genes.reshape(4, 1), genes + 2**60, genes[::-1] + 2**60]
    assert len(set(map(fingerprint, others))) == 5


@pytest.mark.parametrize("rounds", ["in place", "a copy", "nothing, but has a penalty"])
def test_an_evaluate_that_rounds_the_genes_is_noticed_once(rounds, caplog):
    def evaluate(individual):
        if rounds.startswith("nothing"):
            return (1e9, 1e9) if individual[0] > 0.3 else two_spheres(individual)
        design = individual if rounds == "in place" else list(individual)
        design[:] = [round(gene, 1) for gene in design]
        return two_spheres(design)

    eaSteadyState(make_population(30), make_toolbox(evaluate), 0.9, 0.5, 1000, unique=True)
    assert caplog.text.count("do that in toolbox.mate") == (not rounds.startswith("nothing"))
