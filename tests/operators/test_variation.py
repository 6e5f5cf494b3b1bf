"""Each twin gives the results, types, errors, warnings and state of `random` that DEAP gives."""

import array
import inspect
import math
import random
import warnings
from fractions import Fraction
from unittest import mock

import numpy as np
import pytest
from deap import base, creator, tools

import deap_enlu
from deap_enlu.operators import bounds, is_inside, make_first_child
from deap_enlu.operators.originals import ORIGINAL


def made(parent, **attributes):
    parent = creator.class_replacers.get(parent, parent)
    return creator.MetaCreator("Genome", parent, {"fitness": Costs, **attributes})


class Costs(base.Fitness):
    weights = (-1.0, 1.0)


class Rounding(list):
    def __setitem__(self, index, value):
        super().__setitem__(index, round(value, 2))


List, Numpy = made(list), made(np.ndarray)
Doubles, Singles, Bytes = (made(array.array, typecode=code) for code in "dfb")
MIXED = (float, np.float64, round, float)

GENOMES = {
    "list": List,
    "list of NumPy floats": lambda genes: List(map(np.float64, genes)),
    "list of float32": lambda genes: List(map(np.float32, genes)),
    "list of integers": lambda genes: [round(gene) for gene in genes],
    "list of booleans": lambda genes: List(gene > 0.5 for gene in genes),
    "list of fractions": lambda genes: List(map(Fraction, genes)),
    "mixed list": lambda genes: List(MIXED[int(g * 97) % 4](g) for g in genes),
    "list with its own indexing": Rounding,
    "tuple": tuple,
    "array of doubles": Doubles,
    "array of floats": Singles,
    "array of integers": lambda genes: Bytes(map(round, genes)),
    "NumPy floats": Numpy,
    "NumPy float32": lambda genes: Numpy(genes).astype(np.float32),
    "NumPy integers": lambda genes: Numpy(genes).round().astype(int),
    "NumPy booleans": lambda genes: Numpy(genes) > 0.5,
    "NumPy, backwards": lambda genes: Numpy(genes)[::-1],
    "NumPy, big-endian": lambda genes: Numpy(genes).astype(">f8"),
    "NumPy, read-only": lambda genes: np.frombuffer(np.array(genes).tobytes()),
    "NumPy rows": lambda genes: Numpy([gene, gene] for gene in genes),
}
FAST = ["list", "list of NumPy floats", "mixed list", "array of doubles", "NumPy floats"]

BOUNDS = [
    (0.0, 1.0),
    (0, 1),
    (np.float64(0), 1),
    (-3, [1, 2.5, np.float64(1)] * 4),
    ((0.0,) * 12, array.array("d", [1.0] * 12)),
    (array.array("i", [0] * 12), range(1, 13)),
    (np.zeros(12), np.ones(12)),
    ([0.0] * 3, 1.0),
    (0.0, [1.0] * 3),
    (0.5, 0.5),
    (0.4, 0.6),
    (1.0, 0.0),
    (-math.inf, math.inf),
    (-1e308, 1e308),
    (math.nan, 1),
    (0, None),
]
ETAS = [20, 20.0, 0, 0.5, 1000.0, np.float64(15), -1, -2.5, "20"]
CHANCES = [0.3, 1, 0, np.float64(0.5), Fraction(1, 2), None]
SETTINGS = {
    "cxSimulatedBinaryBounded": [(eta, *bounds) for eta in (20, 2.5) for bounds in BOUNDS]
    + [(eta, 0, 1) for eta in ETAS],
    "mutPolynomialBounded": [(eta, *bounds, 0.6) for eta in (20, 2.5) for bounds in BOUNDS]
    + [(eta, 0, 1, 0.6) for eta in ETAS]
    + [(20, 0, 1, chance) for chance in CHANCES],
    "cxBlend": [(alpha,) for alpha in (0.5, 0, 2, -0.1, np.float64(0.5), math.inf, None)],
    "cxUniform": [(chance,) for chance in CHANCES],
    "mutFlipBit": [(chance,) for chance in CHANCES],
    "mutGaussian": [(*bounds, 0.6) for bounds in BOUNDS] + [(0, 1, chance) for chance in CHANCES],
}


def spelled(genome):
    return type(genome), [(type(gene), repr(gene)) for gene in genome]


def outcome(function, genomes, settings):
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        try:
            result = function(*genomes, *settings)
            result = type(result), [a is b for a, b in zip(result, genomes, strict=True)]
        except Exception as error:
            result = repr(error)
    return result, [*map(spelled, genomes)], [str(w.message) for w in warned], random.getstate()


def assert_twins(name, make_genomes, settings):
    """Goes on from the present state of `random`, so that refills fall everywhere."""
    state, count = random.getstate(), 2 if name.startswith("cx") else 1
    expected = outcome(getattr(tools, name), make_genomes()[:count], settings)
    random.setstate(state)
    assert outcome(getattr(deap_enlu, name), make_genomes()[:count], settings) == expected


def parents(rng):
    """Genes that are equal, close, apart and at the bounds."""
    first = [rng.choice([0.0, 1.0, *[rng.random()] * 4]) for _ in range(rng.choice([0, 1, 9, 9]))]
    second = [gene * (1 - rng.choice([0, 1e-14, 1e-13, 1e-3, 0.3, 1])) for gene in first]
    return first, second + [0.5] * rng.randrange(2)


@pytest.mark.parametrize("name", SETTINGS)
@pytest.mark.parametrize("genome", GENOMES)
def test_any_genome_with_any_settings(name, genome):
    rng, make = random.Random(0), GENOMES[genome]
    random.seed(0)
    for settings in SETTINGS[name] * 2:
        pair = parents(rng)
        random.getrandbits(32 * rng.randrange(1, 3))
        assert_twins(name, lambda pair=pair: [make(genes) for genes in pair], settings)


@pytest.mark.parametrize("genome", GENOMES)
def test_the_first_child_alone_is_deaps_first(genome):
    def deaps(first, *settings):
        return tools.cxSimulatedBinaryBounded(first, make(pair[1]), *settings)[:1]

    def ours(first, *settings):
        named = dict(zip(("eta", "low", "up"), settings, strict=True))
        second = make(pair[1])
        if not make_first_child(first, second, named):
            return (tools.cxSimulatedBinaryBounded(first, second, **named)[0],)
        assert repr(list(second)) == repr(list(make(pair[1])))
        return (first,)

    rng, make = random.Random(0), GENOMES[genome]
    for seed, settings in enumerate(SETTINGS["cxSimulatedBinaryBounded"] * 4):
        pair = parents(rng)
        random.seed(seed)
        expected = outcome(deaps, [make(pair[0])], settings)
        random.seed(seed)
        assert outcome(ours, [make(pair[0])], settings) == expected


@pytest.mark.parametrize("name", SETTINGS)
@pytest.mark.parametrize("genome", FAST)
def test_a_long_line_of_offspring_without_deaps_help(name, genome):
    def line(function):
        random.seed(1)
        pair = [GENOMES[genome]([random.random() for _ in range(30)]) for _ in range(2)]
        for _ in range(150):
            function(*pair[: 2 if name.startswith("cx") else 1], *SETTINGS[name][0])
        return [*map(spelled, pair)], random.getstate()

    expected = line(getattr(tools, name))
    with mock.patch.dict(ORIGINAL, {name: None}):
        assert line(getattr(deap_enlu, name)) == expected


@pytest.mark.parametrize("name", ["cxSimulatedBinaryBounded", "cxBlend", "cxUniform"])
def test_parents_that_are_one_or_overlap_or_differ_in_kind(name):
    genes = np.linspace(0, 1, 11).tolist()

    def overlapping():
        whole = np.array(genes)
        return whole[1:], whole[:-1]

    for make in (
        lambda: [List(genes)] * 2,
        lambda: [Doubles(genes)] * 2,
        overlapping,
        lambda: (List(genes), Numpy(genes[::-1])),
        lambda: (Singles(genes), Numpy(genes[::-1])),
    ):
        assert_twins(name, make, SETTINGS[name][0])


@pytest.mark.parametrize("name", ["cxSimulatedBinaryBounded", "mutPolynomialBounded"])
def test_numpy_may_be_set_to_raise_on_underflow(name):
    settings = (40, 0, 1, 1)[: len(SETTINGS[name][0])]
    with np.errstate(all="raise"):
        assert_twins(name, lambda: [Numpy([1e-12] * 20), Numpy([2e-12] * 20)], settings)


@pytest.mark.parametrize("name", SETTINGS)
@pytest.mark.parametrize("stand_in", ["random.random", "random.gauss", "module"])
def test_a_stand_in_for_random_is_used(name, stand_in):
    def result(function):
        random.seed(0)
        rng, genomes = random.Random(5), [List([0.2] * 9), List([0.7] * 9)]
        if stand_in == "module":
            patch = mock.patch.object(inspect.getmodule(getattr(tools, name)), "random", rng)
        else:
            patch = mock.patch(stand_in, getattr(rng, stand_in.partition(".")[2]))
        with patch:
            return outcome(
                function, genomes[: 2 if name.startswith("cx") else 1], SETTINGS[name][0]
            )

    assert result(getattr(deap_enlu, name)) == result(getattr(tools, name))


def test_a_class_that_changes_is_judged_again():
    kind = made(list)
    for _ in range(2):
        assert_twins("cxBlend", lambda: [kind([0.1, 0.2]), kind([0.3, 0.9])], (0.5,))
        kind.__setitem__ = lambda self, index, value: list.__setitem__(self, index, round(value))


@pytest.mark.parametrize("name", [*SETTINGS, "selTournamentDCD", "sortLogNondominated"])
def test_the_signature_is_deaps(name):
    def parameters(function):
        return [
            (p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()
        ]

    assert parameters(getattr(deap_enlu, name)) == parameters(getattr(tools, name))
    assert getattr(deap_enlu, name) is not getattr(tools, name)


@pytest.mark.parametrize("check", [is_inside, bounds.is_inside])
@pytest.mark.parametrize("genome", [*FAST, "array of floats", "list with its own indexing"])
def test_whether_genes_are_inside_their_bounds(check, genome):
    genes = GENOMES[genome]([0.0, 1.0, 2.0])
    for low, up in (0, 2), (-math.inf, math.inf), ([0, 1, 2], [0.0, 1, 2]), ([0], [0, 1]):
        assert check(genes, low, up) is True
    for low, up in (0.5, 2), (0, 1.5), ([0, 1.5, 0], 2), (-math.inf, [0, 1, 1]), ([0], [0, 0]):
        assert check(genes, low, up) is False
    assert check(List([math.nan, 1]), 0, 1) and not check(List([math.nan, math.inf]), 0, 1)
