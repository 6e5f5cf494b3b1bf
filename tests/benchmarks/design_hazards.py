"""Problems that could mislead a model: it must do no harm on them."""

import math
import random
import zlib

from pymoo.problems import get_problem

from deap_enlu import Choice, Integer, Real
from tests.benchmarks.design_problems import Case, from_pymoo


def zdt1(values):
    """With the optimum of each further variable inside its range, where clipping cannot find it."""
    distance = 1 + 9 * sum(abs(x - 0.3) for x in values[1:]) / (len(values) - 1)
    return [values[0], distance - math.sqrt(values[0] * distance)]


def failing(values):
    """Half of the space fails, and the front lies on the edge of that half."""
    if values[1] + values[2] > 0.6 and values[3] > 0.3:
        raise RuntimeError("the solver diverged")
    return zdt1(values)


def penalised(values):
    return [1e9, 1e9] if values[1] + values[2] > 0.6 and values[3] > 0.3 else zdt1(values)


def rough(values):
    """Each variable's effect is drawn by lot, so nothing can be interpolated."""
    draws = [zlib.crc32(f"{i} {value}".encode()) for i, value in enumerate(values)]
    return [sum(draw % 1000 for draw in draws) / 1e3, sum(draw % 997 for draw in draws) / 1e3]


def choices(values):
    """Each of three choices moves the optimum of a number, and has a cost of its own."""
    kinds, numbers = values[:3], values[3:]
    shifted = [x - (kind * 3 % 5) / 5 + 0.2 for x, kind in zip(numbers[1:], kinds, strict=True)]
    first, second = zdt1([numbers[0], *shifted])
    return [first, second + sum(kind * 2 % 5 for kind in kinds) / 10]


def noisy(values):
    return [value + random.gauss(0, 0.05) for value in zdt1(values)]


def hazards():
    """Each case, the outputs by which its designs are scored, and the reference point."""
    unit, kinds = Real(0, 1), [Choice(range(5))] * 3
    yield Case("100 variables", [unit] * 100, 2, 0, zdt1), zdt1, [1.1, 3.5]
    yield Case("failures", [unit] * 8, 2, 0, failing), penalised, [1.1, 2]
    yield Case("penalties of 1e9", [unit] * 8, 2, 0, penalised), penalised, [1.1, 2]
    yield Case("noise", [unit] * 8, 2, 0, noisy), zdt1, [1.1, 2]
    yield Case("choices", kinds + [unit] * 4, 2, 0, choices), choices, [1.1, 2]
    yield Case("no smoothness", [Integer(0, 30)] * 6, 2, 0, rough), rough, [3, 3]
    for name, options, reference in [
        ("zdt3", {"n_var": 10}, [1.1, 2]),
        ("zdt4", {"n_var": 5}, [1.1, 25]),
        ("zdt6", {"n_var": 10}, [1.1, 8]),
        ("kursawe", {}, [-14, 1]),
        ("dtlz1", {"n_var": 6, "n_obj": 3}, [60] * 3),
        ("dtlz7", {"n_var": 10, "n_obj": 3}, [1.1, 1.1, 9]),
        ("wfg9", {"n_var": 8, "n_obj": 2}, [2.2, 4.4]),
    ]:
        case = from_pymoo(name.upper(), get_problem(name, **options))
        yield case, case.outputs, reference
