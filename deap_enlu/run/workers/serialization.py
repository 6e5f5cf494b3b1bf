"""Turning `evaluate` and individuals into bytes for a worker, and back.

`evaluate` is sent once, by `pack`. What the script defines is sent by value, as it stands when the
run starts. A global that cannot be pickled, such as a `ctypes.CDLL`, is sent by name instead: a
worker that has imported the script has made its own, as with `Pool.map`.

Both ends then hold the same list of classes and functions, called the definitions. The pickle of
an individual refers to them by their positions in that list.
"""

from __future__ import annotations

import contextlib
import ctypes
import io
import pickle
import sys
from collections.abc import Callable
from typing import Any

from deap import base, creator

from deap_enlu.errors import describe
from deap_enlu.genomes import pickling

Evaluate = Callable[[Any], Any]
GlobalName = tuple[str, str]  # the name of one of the script's globals, and that of its type

_REFUSAL = "toolbox.evaluate, or something that it uses, cannot be sent to workers: "
_SIMPLE = b"S"  # marks the result of `dumps_simple`; no pickle of protocol 2 or later begins so
_PICKLING_HOOKS = {"__new__", "__iter__", "__slots__", "__getstate__", "__setstate__"}
_PICKLING_HOOKS |= {"__reduce__", "__reduce_ex__", "__getnewargs__", "__getnewargs_ex__"}


class Serializer:
    """Pickles and unpickles individuals and errors, given the definitions."""

    def __init__(self, definitions: list[Any]) -> None:
        self.definitions = definitions
        self._positions = {id(definition): i for i, definition in enumerate(definitions)}
        self._lists = self._made_by_creator(list)
        self._fitnesses = self._made_by_creator(base.Fitness, base.ConstrainedFitness)

    def position(self, definition: Any) -> int | None:
        return self._positions.get(id(definition))

    def dumps(self, obj: Any) -> bytes:
        return self.dumps_simple(obj) or pickling.dumps(obj, self.position)

    def dumps_simple(self, individual: Any) -> bytes | None:
        """Pickle the usual individual, a list that holds only built-in values, or return None.

        This makes no call into Python. Without it, a job takes 1.4 times as long to hand over.
        """
        try:
            attributes = vars(individual).copy()
            fitness = attributes.pop("fitness")
            classes = self._lists[id(type(individual))], self._fitnesses[id(type(fitness))]
            file = io.BytesIO()
            _BuiltInPickler(file).dump((classes, list(individual), attributes, vars(fitness)))
        except (KeyError, TypeError):
            return None
        return _SIMPLE + file.getvalue()

    def loads(self, data: bytes) -> Any:
        if not data.startswith(_SIMPLE):
            return pickling.loads(data, self.definitions.__getitem__)
        classes, genes, attributes, fitness_attributes = pickle.loads(data[len(_SIMPLE) :])
        individual: Any = list.__new__(self.definitions[classes[0]])
        list.extend(individual, genes)
        fitness = object.__new__(self.definitions[classes[1]])
        vars(fitness).update(fitness_attributes)
        vars(individual).update(attributes, fitness=fitness)
        return individual

    def _made_by_creator(self, *parents: type) -> dict[int, int]:
        """Return, by id, the positions of the classes that pickle just like one of the parents."""
        return {
            id(cls): position
            for position, cls in enumerate(self.definitions)
            if isinstance(cls, creator.MetaCreator)
            and cls.__base__ in parents
            and _PICKLING_HOOKS.isdisjoint(vars(cls))
        }


class _BuiltInPickler(pickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:  # built-in values never come here
        raise TypeError


def pack(evaluate: Evaluate, definitions: list[Any]) -> tuple[bytes, list[Any]]:
    """Pickle `evaluate`, for a worker that shares no memory with the run.

    Also return the definitions: those given, those that DEAP has generated, and those that
    `evaluate` refers to.
    """
    script = _ScriptPickler()
    named = {k: cls for k, cls in pickling.creator_classes().items() if script.can_send(cls)}
    known = [*definitions, *named.values(), *filter(script.can_send, pickling.ephemeral_classes())]
    try:
        packed, found = script.dumps((evaluate, named, known))
    except Exception as error:
        raise TypeError(_REFUSAL + describe(error)) from error
    return packed, known + found


def unpack(packed: bytes) -> tuple[Evaluate, list[Any]]:
    """Undo `pack`, in a worker."""
    unpickler = _Unpickler(io.BytesIO(packed))
    evaluate, named, known = unpickler.load()
    found = unpickler.load()
    vars(creator).update(named)
    return evaluate, known + found


class _ScriptPickler:
    """Pickles objects, writing the name of each global of the script that cannot be pickled."""

    def __init__(self) -> None:
        main = sys.modules["__main__"]
        importable = getattr(main, "__spec__", None) or hasattr(main, "__file__")
        self._globals = {id(v): k for k, v in vars(main).items()} if importable else {}
        self._names: dict[int, GlobalName | None] = {}

    def dumps(self, obj: Any) -> tuple[bytes, list[Any]]:
        with contextlib.suppress(Exception):  # the usual case, which needs no call for each object
            return _dumps(obj, None)
        return _dumps(obj, self._name_if_unpicklable)

    def can_send(self, obj: Any) -> bool:
        try:
            self.dumps(obj)
        except Exception:
            return False
        return True

    def _name_if_unpicklable(self, obj: Any) -> GlobalName | None:
        key = id(obj)
        if key in self._globals and key not in self._names:
            self._names[key] = None
            try:
                # Other globals are skipped, so a toolbox that refers to a library goes by value.
                _dumps(obj, lambda part: None if part is obj else self._globals.get(id(part)))
            except Exception:
                self._names[key] = self._globals[key], type(obj).__name__
        return self._names.get(key)


def _dumps(obj: Any, persistent_id: Callable[[Any], Any] | None) -> tuple[bytes, list[Any]]:
    """Pickle `obj`, and then the list of the classes and functions in it. Return that list too."""
    file = io.BytesIO()
    found: list[Any] = []
    pickler: Any = _Pickler(file, found.append)
    if persistent_id:
        pickler.persistent_id = persistent_id
    pickler.dump(obj)
    definitions = list(found)
    pickler.dump(definitions)  # as references into the first pickle, which the pickler remembers
    return file.getvalue(), definitions


class _Pickler(pickling.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, ctypes.CDLL):  # its handle is an int, which would crash a worker
            raise TypeError(f"cannot pickle {obj!r}")
        return super().reducer_override(obj)


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, reference: GlobalName) -> Any:
        name, type_name = reference
        script = vars(sys.modules["__main__"])
        if name not in script or type(script[name]).__name__ != type_name:
            raise TypeError(
                f"{_REFUSAL}the global {name!r} cannot be pickled, and importing the script "
                f"did not make it a {type_name}. Make it at the top of the script, or in a module"
            )
        return script[name]
