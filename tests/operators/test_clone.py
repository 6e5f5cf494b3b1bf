"""`clone` equals `copy.deepcopy`: the same values and types, and the same parts shared."""

import array
import copy
import copyreg
import operator
import random
from collections import OrderedDict, defaultdict
from types import SimpleNamespace
from unittest import mock

import numpy as np
import pytest
from deap import base, creator, gp

from deap_enlu import clone
from tests.operators.test_variation import Costs, Doubles, List, Numpy, made

ATOMS = (int, float, str, bytes, type(None), np.generic, type)
Made = creator.MetaCreator("Made", base.Fitness, {"weights": (1.0, 1.0)})
Bounded = creator.MetaCreator("Bounded", base.ConstrainedFitness, {"weights": [1.0, 1.0]})
Tree = made(gp.PrimitiveTree, fitness=Made)


def anatomy(part, numbers):
    """All of an object, with each part numbered when it is first met."""
    if isinstance(part, ATOMS):
        return type(part), repr(part)
    if id(part) in numbers:
        return numbers[id(part)][0]
    numbers[id(part)] = len(numbers), part
    inside = []
    if isinstance(part, np.ndarray | array.array):
        inside = [repr(part), *part.tolist()]
    elif isinstance(part, dict):
        inside = [*part, *part.values()]
    elif isinstance(part, list | tuple | set):
        inside = list(part)
    attributes = {**getattr(part, "__dict__", {}), "slot": getattr(part, "slot", None)}
    inside += [*attributes, *attributes.values()]
    return type(part), [anatomy(each, numbers) for each in inside]


def result(function, individual):
    random.seed(0)
    numbers = {}
    anatomy(individual, numbers)  # so that what the copy shares with it shows
    return anatomy(function(individual), numbers), random.random()


def evaluated(individual, **attributes):
    individual.fitness.values = (1.0, 2.0)
    individual.fitness.crowding_dist = 0.5
    vars(individual).update(attributes)
    return individual


def tree():
    primitives = gp.PrimitiveSet("main", 1)
    primitives.addPrimitive(operator.add, 2)
    return Tree(gp.genFull(primitives, 2, 2))


def infeasible():
    individual = made(list, fitness=Bounded)([1.0])
    individual.fitness.constraint_violation = [1.0]
    return individual


FAST = {
    "list": lambda: evaluated(List([0.5, 1, True, "a", None, np.float64(2)])),
    "empty": List,
    "plain list": lambda: [1.0, [2.0]],
    "array": lambda: evaluated(Doubles([0.5, 1.5])),
    "NumPy": lambda: evaluated(Numpy([[1, 2], [3, 4]])),
    "set": lambda: evaluated(made(set)(set(range(0, 4000, 8)) - set(range(64, 3900)))),
    "dict": lambda: evaluated(made(dict)({"b": 1, "a": [2]})),
    "tree": lambda: evaluated(tree()),
    "nested lists": lambda: evaluated(List([[i, [i]] for i in range(200)])),
    "extras": lambda: evaluated(List([1]), strategy=Doubles([1]), age=3, tag=("a", 1), notes={}),
    "constrained": infeasible,
    "many parts, each twice": lambda: List([[i] for i in range(20)] * 2),
    "the same tuple twice": lambda: evaluated(List([(1, 2.5)] * 2)),
    "the same tuple of lists twice": lambda: evaluated(List([([1], 2)] * 2)),
}


class Own(list):
    def __deepcopy__(self, memo):
        return Own([*self, random.random()])


class Drawing(Costs):
    def __init__(self):
        self.mark, self.fitness = random.random(), None


class Slotted(list):
    __slots__ = ("slot",)


class Reduced(list):
    def __getstate__(self):
        return {"kept": 1}


class Doubling(list):
    def append(self, item):
        super().extend([item, item])


class Marked(gp.PrimitiveTree):
    def __init__(self, content):
        super().__init__(content)
        self.mark, self.fitness = random.random(), None


def with_change(individual, change):
    change(individual)
    return individual


OTHERS = {
    "number": lambda: 1.5,
    "shared parts": lambda: List([[1]] * 2),
    "many parts held elsewhere": lambda: evaluated(
        List(rows := [[i] for i in range(99)]), all=rows
    ),
    "a part as an attribute": lambda: evaluated(List([row := [1]]), first=row),
    "a fitness twice": lambda: with_change(List(), lambda x: setattr(x, "best", x.fitness)),
    "a cycle": lambda: with_change(List(), lambda x: x.append(x)),
    "a cycle by an attribute": lambda: with_change(Doubles(), lambda x: setattr(x, "me", x)),
    "a tuple of lists": lambda: List([([1], 2)]),
    "NumPy rows in a list": lambda: List([np.zeros(2)]),
    "any object": lambda: SimpleNamespace(fitness=Costs((1, 2)), genes=[1]),
    "its own __deepcopy__": lambda: Own([1]),
    "one on the instance": lambda: evaluated(List([1]), __deepcopy__=lambda memo: 7),
    "a fitness with its own __init__": lambda: made(list, fitness=Drawing)([1]),
    "a tree with such a fitness": lambda: made(gp.PrimitiveTree, fitness=Drawing)(tree()),
    "a fitness with parts": lambda: creator.MetaCreator("F", Costs, {"log": list})(),
    "a tree with its own __init__": lambda: Marked(tree()),
    "a tree without its fitness": lambda: with_change(tree(), lambda x: delattr(x, "fitness")),
    "slots": lambda: with_change(Slotted(), lambda x: setattr(x, "slot", [1])),
    "its own state": lambda: Reduced([1]),
    "its own append": lambda: Doubling([1]),
    "defaultdict": lambda: made(defaultdict)(list, {1: [2]}),
    "OrderedDict": lambda: made(OrderedDict)({1: 2}),
    "set of tuples": lambda: made(set)({(1, 2)}),
}


@pytest.mark.parametrize("make", (FAST | OTHERS).values(), ids=FAST | OTHERS)
def test_it_equals_deepcopy(make):
    individual = make()
    assert result(clone, individual) == result(copy.deepcopy, individual)


@pytest.mark.parametrize("make", FAST.values(), ids=FAST)
def test_the_usual_kinds_need_no_deepcopy(make):
    individual = make()
    with mock.patch("copy.deepcopy", None):
        assert clone(individual) is not individual


def test_later_changes_to_a_class_are_followed(monkeypatch):
    individual = evaluated(List([1]))
    clone(individual)
    monkeypatch.setattr(base.Fitness, "__deepcopy__", lambda self, memo: "patched")
    assert clone(individual).fitness == "patched"
    monkeypatch.undo()
    monkeypatch.setitem(copyreg.dispatch_table, List, lambda x: (str, ("reduced",)))
    assert clone(individual) == "reduced"


def test_a_memo_is_used_and_errors_are_deepcopys():
    part = [1]
    assert clone(List([part]), {id(part): "known"}) == ["known"]
    with pytest.raises(TypeError, match="generator"):
        clone(List([(x for x in ())]))
    deep = []
    for _ in range(100_000):
        deep = [deep]
    with pytest.raises(RecursionError):
        clone(deep)
