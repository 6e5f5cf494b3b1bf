"""The digest of an `evaluate`. What it tells apart is tested with the checkpoint's signature."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from deap_enlu.run.checkpoint.digest import digest
from tests.run.problems import environment

SCRIPT = """
import dataclasses, enum, functools, operator, random, re
import numpy as np
from deap import base, creator, gp, tools
from deap_enlu.run.checkpoint.digest import digest

class Metal(enum.Enum):
    STEEL = 1

@dataclasses.dataclass
class Part:
    name: str
    parent: object = None

    @property
    def mass(self):
        return self.name in {"a", "b", "c"}

    @classmethod
    def make(cls):
        return cls("a")

root = Part("root")
root.parent = Part("child", root)
pset = gp.PrimitiveSet("main", 1)
pset.addPrimitive(operator.add, 2)
pset.addEphemeralConstant("constant", functools.partial(random.uniform, 0, 1))
creator.create("Costs", base.Fitness, weights=(-1,))
creator.create("Tree", gp.PrimitiveTree, fitness=creator.Costs)
toolbox = base.Toolbox()
toolbox.register("compile", gp.compile, pset=pset)
WORDS, PATTERN = {"one", "two", "three", frozenset(["four"])}, re.compile("a+")

def evaluate(tree):
    return toolbox.compile(tree)(root.mass), WORDS, PATTERN, Metal.STEEL, np.sin(1)

print(digest(tools.DeltaPenalty(lambda tree: True, 7)(evaluate), creator.Tree))
"""


def test_it_is_the_same_in_every_process_and_on_any_line():
    def run(seed):
        command = [sys.executable, "-c", "\n" * seed + SCRIPT]
        settings = {**environment(), "PYTHONHASHSEED": str(seed)}
        return subprocess.run(command, env=settings, capture_output=True, check=True).stdout

    first = run(1)
    assert len(first.strip()) == 64 and run(2) == first


@pytest.mark.parametrize("view", [lambda data: data, lambda data: data.T[::2], np.ndarray.tobytes])
def test_large_data_is_streamed(view):
    data = view(np.zeros((2000, 1000)))
    tracemalloc.start()
    found = digest(lambda: data)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert found and peak < 2e6


def test_one_number_in_large_data_counts():
    data = np.zeros(200_000)
    before = digest(lambda: data)
    data[150_000] = 1
    assert digest(lambda: data) != before


def test_a_lazy_array_is_not_computed():
    lazy = pytest.importorskip("dask.array")
    computed = []
    data = lazy.zeros(10, chunks=5).map_blocks(computed.append, meta=np.zeros(0))
    assert digest(lambda: data) and not computed
