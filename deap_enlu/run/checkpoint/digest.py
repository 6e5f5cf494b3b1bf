"""A digest of an `evaluate`: its code, all that it carries, and the globals that it names.

Equal digests show that the function is the same, unless it reads a file or the like. Different ones
show nothing, since a comment may have become a docstring, or a job number may be new.

It is the hash of a pickle, taken as the pickle is written. joblib and Dask have such hashes, but
they know a module's function only by its name, and they hold the whole pickle in memory.
"""

from __future__ import annotations

import array
import dis
import functools
import hashlib
import importlib.util
import itertools
import operator
import os
import random
import re
import sys
import types
import warnings
from typing import Any

import cloudpickle
import numpy as np
from deap import creator, gp

_WRITTEN_IN_PLACE = frozenset([type(None), bool, int, float, str, bytes, tuple, list, np.float64])
_CACHED_FUNCTION = type(functools.cache(len))
_GLOBAL_GENERATORS = [getattr(each.random, "__self__", each) for each in (random, np.random)]
_LOOK_UP_BY_TEXT = frozenset(["eval", "exec", "globals"])
_INTERPRETERS_OWN = frozenset(["_abc_impl", "__annotate_func__", "__annotate__"])
_STANDARD_FOLDER = os.path.normcase(os.path.dirname(os.__file__) + os.sep)
_LIBRARY_FOLDER = re.compile(r"[/\\](site|dist)-packages[/\\]")
_BLOCK = 1 << 16  # items of an array
# Beyond these, to evaluate one design again is likely to be quicker.
_MOST_BYTES = 4 << 30
_MOST_OBJECTS = 1_000_000


def digest(*things: Any) -> str | None:
    """Return the same text for the same things in any process, or None if that cannot be done."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # such as that pickling an iterator is deprecated
            return _Digester().digest(things)
    except Exception:  # it holds a lock or a connection, or is too large, or hides what it reads
        return None


class _Hash:
    """A file that keeps only the hash of what is written to it."""

    def __init__(self) -> None:
        self.hash, self._size = hashlib.sha256(), 0

    def write(self, data: Any) -> None:
        self._size += memoryview(data).nbytes
        if self._size > _MOST_BYTES:
            raise OverflowError("too many bytes")
        self.hash.update(data)


class _Digester(cloudpickle.Pickler):
    """Writes each object as its number, and its contents later. That deals with cycles."""

    def __init__(self) -> None:
        self._file = _Hash()
        super().__init__(self._file, 5)
        self.fast = True  # or it would matter whether two equal strings are one object
        self._queue: list[Any] = []
        self._numbers: dict[int, int] = {}
        self._current: Any = None

    def digest(self, root: Any) -> str:
        self._queue.append(root)
        for thing in self._queue:
            if type(thing) in (np.ndarray, np.memmap) and not thing.dtype.hasobject:
                self.dump((str(thing.dtype), thing.shape))
                flags: Any = ["external_loop", "buffered", "zerosize_ok"]
                blocks: Any = np.nditer(thing, flags, order="C", buffersize=_BLOCK)
                for block in blocks:
                    self._file.write(block.tobytes())
            elif type(thing) is array.array:
                self.dump((thing.typecode, len(thing)))
                self._file.write(thing)
            else:
                self._current = _contents(thing)
                self.dump(self._current)
        return self._file.hash.hexdigest()

    def persistent_id(self, thing: Any) -> int | None:
        if type(thing) in _WRITTEN_IN_PLACE:
            return None
        if thing is self._current:
            self._current = None
            return None
        if id(thing) not in self._numbers:
            if len(self._queue) > _MOST_OBJECTS:
                raise OverflowError("too many objects")
            self._numbers[id(thing)] = len(self._queue)
            self._queue.append(thing)
        return self._numbers[id(thing)]


def _contents(thing: Any) -> Any:
    """What stands for a thing whose pickle has only a name, or differs between processes."""
    if isinstance(thing, types.FunctionType):
        return _function(thing)
    if isinstance(thing, types.CodeType):
        return thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames
    if isinstance(thing, gp.MetaEphemeral):
        return thing.name, thing.func
    if isinstance(thing, type):
        if isinstance(thing, creator.MetaCreator) or not _is_library(thing.__module__):
            return thing.__name__, thing.__bases__, _members(thing)
        return _release(thing.__module__), thing.__qualname__
    if isinstance(thing, types.ModuleType):
        return _release(thing.__name__) if _is_library(thing.__name__) else _members(thing)
    if type(thing) is functools.partial:  # a toolbox copies the function's attributes onto it
        return thing.func, thing.args, thing.keywords
    if any(thing is generator for generator in _GLOBAL_GENERATORS):
        return "a global generator"
    if isinstance(thing, _CACHED_FUNCTION):
        return (thing.__wrapped__,)
    if isinstance(thing, functools.cached_property):
        return (thing.func,)
    if type(thing) is itertools.repeat and operator.length_hint(thing, -1) < 0:
        return "repeat", next(thing)  # DEAP's penalties hold one, and Python 3.14 cannot pickle it
    if isinstance(thing, set | frozenset):
        return "set", sorted(thing, key=repr)
    return thing


def _function(function: types.FunctionType) -> tuple[Any, ...]:
    """A library's function may wrap the user's, so its closure counts. Its globals do not."""
    known, module = function.__globals__, function.__globals__.get("__name__", "")
    if _is_library(module):
        named: Any = _release(module)
    else:
        names = _names(function.__code__)
        if _LOOK_UP_BY_TEXT.intersection(names) - known.keys():
            raise LookupError("it may read any global")
        named = [(name, known[name]) for name in sorted(names & known.keys())]
    defaults = function.__defaults__, function.__kwdefaults__
    return function.__code__, defaults, function.__closure__, vars(function), named


def _names(code: types.CodeType) -> set[str]:
    for step in dis.get_instructions(code):
        # To import it here could start what the function leaves to a worker, such as a GPU.
        if step.opname == "IMPORT_NAME" and not _is_library(step.argval):
            raise LookupError("it imports a module of the user's")
    inner = (_names(each) for each in code.co_consts if isinstance(each, types.CodeType))
    return set(code.co_names).union(*inner)


def _members(owner: Any) -> list[tuple[str, Any]]:
    """The contents of a class or module, without what the interpreter has put there."""
    return [
        (name, member)
        for name, member in vars(owner).items()
        if (callable(member) or not name.startswith("__")) and name not in _INTERPRETERS_OWN
    ]


def _is_library(module: str) -> bool:
    package = module.partition(".")[0]
    if package in ("deap", "deap_enlu", "__main__", ""):
        return package.startswith("deap")
    if package in sys.modules:
        file = getattr(sys.modules.get(module, sys.modules[package]), "__file__", None)
    else:
        file = getattr(importlib.util.find_spec(package), "origin", None)
    if file in (None, "built-in", "frozen"):
        return package in sys.stdlib_module_names
    path = os.path.normcase(str(file))
    return path.startswith(_STANDARD_FOLDER) or bool(_LIBRARY_FOLDER.search(path))


def _release(module: str) -> tuple[str, str]:
    package = sys.modules.get(module.partition(".")[0])
    return module, str(getattr(package, "__dict__", {}).get("__version__"))
