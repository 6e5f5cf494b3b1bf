"""Pickles in which DEAP's generated classes keep their identity.

DEAP pickles a ``creator`` class or an ephemeral constant by value, so every load makes a new
class and rebinds its name. That is slow, leaks, and makes equal GP trees unequal. Here such a
class is written as a key, and the reader says which class a key means.
"""

from __future__ import annotations

import io
import itertools
import operator
import pickle
import types
import warnings
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import cloudpickle
import numpy as np
from deap import base, creator, gp

DEFINITIONS = (type, types.FunctionType)
_PROTOCOL = 5
_NUMPY_REDUCE = creator.class_replacers[np.ndarray].__reduce__
_MADE_WITH_THE_CLASS = {"__init__", "__dict__", "__weakref__", "__slotnames__", "reduce_args"}

KeyOf = Callable[[Any], Hashable | None]


def dumps(obj: Any, key_of: KeyOf = lambda definition: None, reducers: Any = None) -> bytes:
    """Pickle ``obj``. A class or function for which ``key_of`` has a key is written as that key.

    ``reducers`` has, by class, a function to use in place of ``__reduce__``.
    """
    file = io.BytesIO()
    Pickler(file, key_of, reducers).dump(obj)
    return file.getvalue()


def loads(data: bytes, look_up: Callable[[Any], Any] | None = None) -> Any:
    """Undo :func:`dumps`; ``look_up`` turns a key back into a class or function."""
    unpickler = Unpickler(io.BytesIO(data))
    unpickler.look_up = look_up
    return unpickler.load()


def creator_classes() -> dict[str, type]:
    """Return what ``creator.create`` has made, by name."""
    return {k: v for k, v in vars(creator).items() if isinstance(v, creator.MetaCreator)}


def ephemeral_classes() -> list[type]:
    """Return the classes of all ephemeral constants, oldest first."""
    return list(gp.MetaEphemeral.cache.values())


def definitions_in(individuals: Iterable[Any]) -> list[Any]:
    """Return the classes and functions that a pickle of these individuals refers to."""
    found = []

    def note(definition: Any) -> int:
        found.append(definition)
        return 0

    dumps(list(individuals), note)
    return found


def _by_key(key: Hashable) -> Any:
    """Stand for the reader's ``look_up``. Checkpoints hold this name, so it must not change."""
    raise pickle.UnpicklingError(f"{key!r} can be resolved only by the run that it belongs to")


class Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, key_of: KeyOf, reducers: Any = None) -> None:
        super().__init__(file, _PROTOCOL)
        self.key_of, self.reducers = key_of, reducers or {}

    def reducer_override(self, obj: Any) -> Any:
        if obj is _by_key:
            return NotImplemented
        if type(obj) in self.reducers:
            return self.reducers[type(obj)](obj)
        if isinstance(obj, DEFINITIONS):
            key = self.key_of(obj)
            if key is not None:
                return _by_key, (key,)
            if isinstance(obj, creator.MetaCreator):
                return _reduce_creator_class(obj)
            if isinstance(obj, gp.MetaEphemeral):
                return _reduce_ephemeral_class(obj)
            return super().reducer_override(obj)
        if isinstance(obj, np.ndarray) and type(obj).__reduce__ is _NUMPY_REDUCE:
            # DEAP would write one Python object per gene.
            return np.ndarray.view, (np.asarray(obj), type(obj)), vars(obj)
        if type(obj) is itertools.repeat and operator.length_hint(obj, -1) < 0:
            return itertools.repeat, (next(obj),)  # endless weights; Python 3.14 pickles none
        if type(obj) is base.Toolbox:
            # Scripts register a pool's map, which can neither travel nor work in a worker.
            return base.Toolbox, (), {k: v for k, v in vars(obj).items() if k != "map"}
        return NotImplemented


class Unpickler(pickle.Unpickler):
    look_up: Callable[[Any], Any] | None

    def find_class(self, module: str, name: str) -> Any:
        if self.look_up and name == _by_key.__name__ and module.startswith("deap_enlu."):
            return self.look_up
        return super().find_class(module, name)


def _reduce_creator_class(cls: Any) -> tuple[Any, ...]:
    # The attributes follow as state, since they may lead back to the class.
    name, parent, given = cls.reduce_args
    per_instance = {k: v for k, v in given.items() if isinstance(v, type)}
    attributes = {k: v for k, v in vars(cls).items() if k not in _MADE_WITH_THE_CLASS}
    return creator.MetaCreator, (name, parent, per_instance), attributes, None, None, _fill_class


def _fill_class(cls: Any, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        setattr(cls, name, value)
    cls.reduce_args[2].update(attributes)


def _reduce_ephemeral_class(cls: Any) -> tuple[Any, ...]:
    # DEAP would add the class's address, and look it up among those of another process.
    return _make_ephemeral_class, (cls.name, cls.func, cls.ret)


def _make_ephemeral_class(name: str, function: Callable[[], Any], returns: type) -> type:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that a lambda cannot be pickled: this one just was
        return gp.MetaEphemeral(name, function, returns)
