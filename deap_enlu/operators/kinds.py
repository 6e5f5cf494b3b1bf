"""Which classes the twins can handle: those that override no method that DEAP would call."""

import array
import enum
import inspect
from typing import Any

import numpy as np
from deap import base, creator, gp, tools

from deap_enlu.operators.originals import FUNCTIONS, is_deaps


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
    OBJECT = 9


_DOMINATES = next(filter(is_deaps, [FUNCTIONS["Fitness.dominates"]]), object())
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


def compares_plainly(cls: type) -> bool:
    """Whether it is a fitness that is compared and hashed by its `wvalues` alone."""
    names = "__lt__", "__le__", "__gt__", "__ge__", "__eq__", "__hash__"
    return issubclass(cls, base.Fitness) and _has_deaps_methods(cls, base.Fitness, names)


def dominates_plainly(cls: Any) -> bool:
    """Whether it is a fitness with DEAP's own `dominates`, unless an instance holds another."""
    if not (issubclass(cls, base.Fitness) and _inherits(cls, object, ("__getattribute__",))):
        return False
    return inspect.getattr_static(cls, "dominates") is _DOMINATES


def has_plain_values(cls: Any) -> bool:
    """Whether it is a fitness whose `values` are its `wvalues` divided by its `weights`."""
    if not (issubclass(cls, base.Fitness) and type(cls.values) is property):
        return False
    return cls.values.fget is base.Fitness.getValues and is_deaps(cls.values.fget)


def is_plain_hall(cls: type) -> bool:
    """Whether it is a hall of fame whose members are its `items`."""
    hall, names = tools.support.HallOfFame, ("__len__", "__getitem__", "__iter__")
    return issubclass(cls, hall) and _has_deaps_methods(cls, hall, names)


def copying(cls: Any) -> Copying:
    model = next((model for model in _MODELS if issubclass(cls, model)), None)
    if type(cls) not in (type, creator.MetaCreator):
        return Copying.OTHER
    if model is None:
        return Copying.OBJECT if _is_plain_object(cls) else Copying.OTHER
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


def _has_deaps_methods(cls: type, model: type, names: tuple[str, ...]) -> bool:
    return _inherits(cls, model, names) and all(is_deaps(getattr(cls, name)) for name in names)


class _Empty:
    pass


def _is_plain_object(cls: type) -> bool:
    """Whether all that an instance holds is in its `__dict__`, and is copied in the usual way."""
    return (
        (cls.__basicsize__, cls.__itemsize__) == (_Empty.__basicsize__, 0)
        and _inherits(cls, object, _MAKING + _REDUCING + _FILLING[:2])
        and not any("__slots__" in vars(parent) for parent in cls.__mro__)
    )


def _is_patched(model: type) -> bool:
    """Whether a script has put a method of its own on one of DEAP's classes."""
    methods = [getattr(model, name, None) for name in ("__init__", *_MAKING)]
    methods += [base.Fitness.__init__] if model is base.ConstrainedFitness else []
    return any(not is_deaps(method) for method in methods if hasattr(method, "__code__"))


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
