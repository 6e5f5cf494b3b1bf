"""Bounds as people give them."""

import random

import numpy as np
import pandas as pd
import pytest
from deap import tools

from deap_enlu import SteadyState, eaSteadyState
from tests.run.problems import make_class, make_population, make_toolbox, two_spheres


def bounded(low, up, evaluate=two_spheres):
    toolbox = make_toolbox(evaluate)
    toolbox.register("mate", tools.cxSimulatedBinaryBounded, eta=2.5, low=low, up=up)
    toolbox.register("mutate", tools.mutPolynomialBounded, eta=2.5, low=low, up=up, indpb=0.5)
    return toolbox


def offspring(toolbox, container=list, count=200):
    with SteadyState(make_population(kind=make_class(container)), toolbox, 0.8, 0.5) as run:
        tried = []
        for _ in range(10 + count):
            tried.append(individual := run.ask())
            run.tell(individual, two_spheres(individual))
    return np.array(tried[10:])


def decorator(operator):
    def wrapper(*individuals, **settings):
        return operator(*individuals, **settings)

    return wrapper


@pytest.mark.parametrize("container", [list, np.ndarray])
@pytest.mark.parametrize("decorated", [False, True])
def test_equal_bounds_hold_a_gene_fixed(container, decorated):
    toolbox = bounded([0, 0.25, 0], [1, 0.25, 1])
    if decorated:
        toolbox.decorate("mate", decorator)
        toolbox.decorate("mutate", decorator)
    genes = offspring(toolbox, container)
    assert set(genes[:, 1]) == {0.25} and len(set(genes[:, 0])) > 50
    assert ((genes >= 0) & (genes <= 1)).all()


@pytest.mark.parametrize(
    "kind", [np.array, pd.Series, tuple, np.vstack, lambda b: dict(enumerate(b)).values()]
)
def test_arrays_give_the_run_that_lists_give(kind):
    low, up = [0.0, -1.0, 0.0], [1.0, 1.0, 2.0]
    assert (offspring(bounded(kind(low), kind(up))) == offspring(bounded(low, up))).all()


@pytest.mark.parametrize(
    ("operator", "settings"),
    [
        (tools.mutUniformInt, {"low": [0, 0, 5], "up": [3, 4, 9]}),
        (tools.mutGaussian, {"mu": [0, 0, 1], "sigma": [1, 2, 3]}),
    ],
)
def test_so_do_they_for_the_other_mutations(operator, settings):
    def run(convert):
        toolbox = make_toolbox()
        toolbox.register(
            "mutate", operator, indpb=1, **{k: convert(v) for k, v in settings.items()}
        )
        return offspring(toolbox)

    assert (run(np.array) == run(list)).all()


@pytest.mark.parametrize("container", [list, np.ndarray])
@pytest.mark.parametrize("swapping", [False, True])
def test_offspring_stay_inside_narrowed_bounds(tmp_path, caplog, container, swapping):
    def run(up, nevals):
        toolbox = bounded(0, up, lambda each: tried.append(list(each)) or two_spheres(each))
        if swapping:
            toolbox.register("mate", tools.cxUniform, indpb=0.5)
        first = make_population(kind=make_class(container))
        eaSteadyState(first, toolbox, 0.8, 0.5, nevals, checkpoint=tmp_path / "run", resume="force")

    tried = []
    run([1, 1, 1], 50)
    assert "bounds" not in caplog.text
    tried.clear()
    run([1, 0.1, 1], 300)
    assert len(tried) == 250 and all(0 <= genes[1] <= 0.1 for genes in tried)
    assert caplog.text.count("outside its bounds [0, 0.1]") == 1 and "gene 1 " in caplog.text


@pytest.mark.parametrize("container", [list, np.ndarray])
def test_an_unbounded_partner_may_leave_the_bounds_without_a_crash(container):
    toolbox = bounded(0, 0.3)
    toolbox.register("mutate", tools.mutGaussian, mu=0, sigma=0.5, indpb=1)
    genes = offspring(toolbox, container)
    assert genes.dtype == float and np.isfinite(genes).all() and genes.max() > 0.3


def test_such_a_pair_breeds_as_deap_does_where_that_works():
    def run(mutate):
        toolbox = make_toolbox()
        toolbox.register("mutate", mutate, eta=20, low=0, up=1, indpb=0.5)
        return offspring(toolbox), random.getstate()

    ours = run(tools.mutPolynomialBounded)
    theirs = run(lambda individual, **settings: tools.mutPolynomialBounded(individual, **settings))
    assert (ours[0] == theirs[0]).all() and ours[1] == theirs[1] and ours[0].min() < 0


def test_reversed_bounds_are_refused_before_any_evaluation():
    with pytest.raises(ValueError, match=r"gene 2 in toolbox\.mate.*low is 3 and up is 1"):
        eaSteadyState(make_population(), bounded([0, 0, 3], 1, pytest.fail), 1, 1, 10)


def test_an_operator_may_be_registered_under_two_names():
    toolbox = bounded(np.array([0, 0.25, 0]), np.array([1, 0.25, 1]))
    toolbox.register("mutate", toolbox.mutate)
    assert set(offspring(toolbox)[:, 1]) == {0.25}


def test_bounds_that_a_function_hides_get_a_clear_error():
    toolbox = make_toolbox()
    toolbox.register("mutate", lambda genes: tools.mutPolynomialBounded(genes, 2, 0.5, 0.5, 1))
    with pytest.raises(ValueError, match=r"mutPolynomialBounded failed.*Register it directly"):
        offspring(toolbox)


@pytest.mark.parametrize("kind", [list, tuple, np.array])
def test_a_setting_may_be_changed_in_place(kind):
    toolbox = bounded(kind([0, 0, 0]), kind([1, 1, 1]))
    with SteadyState(make_population(), toolbox, 0, 1) as run:
        for _ in range(11):
            run.tell(individual := run.ask(), two_spheres(individual))
        toolbox.mutate.keywords["indpb"] = 0
        assert all(run.ask() in run.population for _ in range(20))
