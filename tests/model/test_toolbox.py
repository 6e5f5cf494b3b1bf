"""`model=True` on `eaSteadyState` and `SteadyState`."""

import random

import moocore
import pytest
from deap import base, benchmarks, tools

from deap_enlu import SteadyState, eaSteadyState


class Costs(base.ConstrainedFitness):
    weights = (-1.0, 1.0)


class Genes(list):
    def __init__(self, genes):
        super().__init__(genes)
        self.fitness = Costs()


SCALES = [1, 1000, 0.001, 10, 1, 1]


def evaluate(genes):
    first, second = benchmarks.zdt1([x / scale for x, scale in zip(genes, SCALES, strict=True)])
    genes.fitness.constraint_violation = [0.2 - first]
    return first, -second


def setup(seed):
    random.seed(seed)
    toolbox, bounds = base.Toolbox(), {"eta": 10, "low": 0, "up": SCALES}
    toolbox.register("evaluate", evaluate)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, **bounds)
    toolbox.register("mutate", tools.mutPolynomialBounded, indpb=0.2, **bounds)
    return [Genes(random.random() * scale for scale in SCALES) for _ in range(16)], toolbox


def volume(population):
    assert all(genes[0] >= 0.2 for genes in population)
    return moocore.hypervolume(
        [(g.fitness.values[0], -g.fitness.values[1]) for g in population], ref=[1, 1]
    )


def test_it_does_more_with_a_quarter_of_the_evaluations():
    plain = eaSteadyState(*setup(1), 0.9, 1, 600)[0]
    screened = eaSteadyState(*setup(1), 0.9, 1, 150, model=True)[0]
    assert volume(screened) > volume(plain)


@pytest.mark.parametrize("unique", [False, True])
def test_a_resumed_run_and_ask_and_tell_give_the_same_population(unique, tmp_path):
    options = {"model": True, "unique": unique}
    expected = eaSteadyState(*setup(1), 0.9, 1, 40, **options)[0]
    eaSteadyState(*setup(1), 0.9, 1, 17, checkpoint=tmp_path / "run", **options)
    with SteadyState(*setup(2), 0.9, 1, checkpoint=tmp_path / "run", **options) as run:
        for _ in range(23):
            genes = run.ask()
            run.tell(genes, evaluate(genes))
    assert run.population == expected


def test_a_resume_can_turn_it_on_and_off(tmp_path):
    for nevals, model in (10, False), (20, True), (30, False):
        _, log = eaSteadyState(*setup(1), 0.9, 1, nevals, checkpoint=tmp_path / "run", model=model)
        assert sum(log.select("nevals")) == 16 + nevals


@pytest.mark.parametrize(
    ("genes", "message"),
    [(["a"] * 6, "of numbers"), ([[1], []], "of numbers"), ([0.5], "one length")],
)
def test_other_genomes_are_refused_at_once(genes, message):
    population, toolbox = setup(1)
    toolbox.register("evaluate", pytest.fail)
    with pytest.raises((TypeError, ValueError), match=message):
        eaSteadyState([*population, Genes(genes)], toolbox, 0.9, 1, 10, model=True)


@pytest.mark.parametrize("gene", [float("inf"), float("nan")])
def test_a_gene_that_is_not_finite_is_left_out_of_the_model(gene):
    population, toolbox = setup(1)
    population[3][1] = gene
    toolbox.register("evaluate", lambda genes: (genes[0], genes[0] - genes[4]))
    toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.1, indpb=0.5)
    _, logbook = eaSteadyState(population, toolbox, 0, 1, 30, model=True)
    assert sum(logbook.select("nevals")) == 46
