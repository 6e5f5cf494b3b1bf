"""Which classes the twins can handle: those that override no method that DEAP would call."""

import array
import enum
from typing import Any

import numpy as np
from deap import base, creator, gp


class Copying(enum.IntEnum):
    """What `copy.deepcopy` does with an instance. kinds.pxi has the same numbers."""

    OTHER = 0
    LIST = 1
    ARRAY = 2
    NDARRAY = 3
    TREE = 4
    SET = 5
    DICT = 6
    FITNESS = 7
    CONSTRAINED = 8


_INDEXING = ("__getitem__", "__setitem__", "__len__", "__iter__")
_MAKING = ("__new__", "__getattribute__", "__getattr__", "__setattr__", "__del__", "__deepcopy__")
_REDUCING = ("__reduce_ex__", "__reduce__", "__getstate__", "__setstate__")
_FILLING = ("__getnewargs__", "__getnewargs_ex__", "__array_finalize__", "append", "items")
_MODELS = {
    gp.PrimitiveTree: Copying.TREE,
    list: Copying.LIST,
    creator.class_replacers[array.array]: Copying.ARRAY,
    creator.class_replacers[np.ndarray]: Copying.NDARRAY,
    set: Copying.SET,
    dict: Copying.DICT,
    base.ConstrainedFitness: Copying.CONSTRAINED,
    base.Fitness: Copying.FITNESS,
}
_CONSTRUCTED = (Copying.TREE, Copying.SET, Copying.FITNESS, Copying.CONSTRAINED)  # by __init__


def indexes_plainly(cls: type) -> bool:
    """Whether it is a list or an array whose items can be read and written directly."""
    models = (list, array.array, np.ndarray)
    return any(issubclass(cls, model) and _inherits(cls, model, _INDEXING) for model in models)


def copying(cls: Any) -> Copying:
    model = next((model for model in _MODELS if issubclass(cls, model)), None)
    if model is None or type(cls) not in (type, creator.MetaCreator):
        return Copying.OTHER
    kind = _MODELS[model]
    plain = (
        _inherits(cls, model, _MAKING + _REDUCING + _FILLING + _INDEXING)
        and not any(vars(parent).get("__slots__") for parent in cls.__mro__)
        and not _is_patched(model)
        and (kind not in _CONSTRUCTED or _has_plain_init(cls, model))
    )
    if plain and issubclass(cls, base.Fitness):
        plain = isinstance(cls.weights, tuple | list)
        for name in "wvalues", "constraint_violation":
            plain &= not hasattr(getattr(cls, name, None), "__get__")
    return kind if plain else Copying.OTHER


def _inherits(cls: type, model: type, names: tuple[str, ...]) -> bool:
    return all(getattr(cls, name, None) is getattr(model, name, None) for name in names)


def _is_patched(model: type) -> bool:
    """Whether a script has put a method of its own on one of DEAP's classes."""
    methods = [getattr(model, name, None) for name in ("__init__", *_MAKING)]
    methods += [base.Fitness.__init__] if model is base.ConstrainedFitness else []
    return any(not str(m.__module__).startswith("deap.") for m in methods if hasattr(m, "__code__"))


def _has_plain_init(cls: Any, model: type) -> bool:
    """Whether `__init__` does only what the model's does, and perhaps gives a genome a fitness."""
    owner = next(parent for parent in cls.__mro__ if "__init__" in vars(parent))
    if owner is model:
        return True
    if getattr(owner.__init__, "__module__", None) != creator.__name__:
        return False
    _, parent, given = owner.reduce_args
    made = {name: value for name, value in given.items() if isinstance(value, type)}
    if "fitness" in made and not issubclass(cls, base.Fitness):
        return len(made) == 1 and copying(made["fitness"]) > 0 and _has_plain_init(parent, model)
    return not made and _has_plain_init(parent, model)
