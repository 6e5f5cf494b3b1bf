"""The compiled reader gives what its Python counterpart gives."""

import subprocess
import sys

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from deap_enlu.fitness import _plain, reading
from tests.support import individual

NUMBER = (
    st.floats()
    | st.integers(-(2**54), 2**54)
    | st.floats(width=32).map(np.float32)
    | st.floats().map(np.float64)
    | st.booleans()
)
WEIGHT = st.sampled_from([-1.0, 1, 0, 0.0, -0.3, 7, np.float64(2), np.float32(0.1)])


def outcome(read, *arguments):
    try:
        return repr(read(*arguments)[:-1])
    except ValueError as error:
        return str(error)


@settings(max_examples=300)
@given(
    st.lists(st.tuples(NUMBER, WEIGHT), min_size=1, max_size=3),
    st.sampled_from([tuple, list]),
    st.none() | st.tuples(st.booleans(), st.booleans()),
)
def test_the_same_snapshot_or_the_same_error(objectives, container, shape):
    values, weights = zip(*objectives, strict=True)
    with np.errstate(all="ignore"):
        arguments = individual(values, container(weights)), 3, shape
    assert outcome(_plain.read, *arguments) == outcome(reading.read, *arguments)


def test_a_patch_of_deap_that_comes_before_the_import_is_followed():
    script = """
import functools, types
from deap import base
own = base.Fitness.dominates
base.Fitness.dominates = functools.wraps(own)(lambda a, b: own(b, a))
base.Fitness.values = property(lambda self: (7.0,), base.Fitness.setValues)
from deap_enlu.fitness import dominates, read
kind = type("Low", (base.Fitness,), {"weights": (-1.0,)})
one, two = (read(types.SimpleNamespace(fitness=kind((x,)))) for x in (1.0, 2.0))
assert dominates(two, one) and one.values == (7.0,)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
