"""Copies what `evaluate` did to a worker's copy of an individual back to the run's own.

An individual is split into parts: its genes, its attributes and its fitness's attributes. Only the
parts that have changed are sent, so the others keep their identity, as in a serial run.
"""

from __future__ import annotations

import contextlib
import io
import types
from collections import deque
from typing import Any

import numpy as np

from deap_enlu.genomes import pickling
from deap_enlu.run.workers.serialization import Serializer

Part = tuple[str, str]  # its owner and its name
_GENES: Part = ("genes", "")


def record(before: Any, after: Any, values: Any, serializer: Serializer) -> tuple[bytes, list[str]]:
    """Pickle `values` with the parts in which two copies of an individual differ.

    Also name the attributes that cannot be pickled. They count as deleted, so that no individual
    keeps an ancestor's value.
    """
    old, new = _parts(before), _parts(after)
    changed, unpicklable = {}, []
    for part, value in list(new.items()):
        try:
            data = _dumps(value, after, serializer)
        except Exception:
            if part == _GENES:
                raise
            unpicklable.append(".".join(part))
            del new[part]
        else:
            if part not in old or data != _dumps(old[part], before, serializer):
                changed[part] = value
    deleted = [part for part in old if part not in new]
    return _dumps((values, changed, deleted), after, serializer), unpicklable


def apply(data: bytes, individual: Any, serializer: Serializer) -> Any:
    """Change `individual` as `record` says, and return the values."""
    owners = {"individual": individual, "fitness": individual.fitness}
    unpickler: Any = pickling.Unpickler(io.BytesIO(data))
    unpickler.look_up = serializer.definitions.__getitem__
    unpickler.persistent_load = owners.__getitem__
    values, changed, deleted = unpickler.load()
    if _GENES in changed:
        _set_genes(individual, changed.pop(_GENES))
    for owner, name in deleted:
        if name in _slots(type(owners[owner])):
            object.__delattr__(owners[owner], name)
        else:
            vars(owners[owner]).pop(name, None)
    for (owner, name), value in changed.items():
        if name in _slots(type(owners[owner])):
            object.__setattr__(owners[owner], name, value)
        else:
            vars(owners[owner])[name] = value
    return values


def _parts(individual: Any) -> dict[Part, Any]:
    parts = {_GENES: _genes(individual)}
    for owner, obj in ("individual", individual), ("fitness", individual.fitness):
        for name, value in getattr(obj, "__dict__", {}).items():
            parts[owner, name] = value
        for name in _slots(type(obj)):
            with contextlib.suppress(AttributeError):
                parts[owner, name] = object.__getattribute__(obj, name)
    parts.pop(("individual", "fitness"), None)
    return parts


def _slots(cls: type) -> list[str]:
    return [
        name
        for parent in cls.__mro__
        if "__slots__" in vars(parent)
        for name, member in vars(parent).items()
        if isinstance(member, types.MemberDescriptorType)
    ]


def _container(individual: Any) -> Any:
    """Return the built-in type that holds the genes, or None if attributes do.

    Its methods bypass a subclass's checks. A GP tree would refuse to have all its nodes replaced.
    """
    for cls in type(individual).__mro__:
        if cls is set or isinstance(vars(cls).get("__setitem__"), types.WrapperDescriptorType):
            return cls
    return None


def _genes(individual: Any) -> Any:
    container = _container(individual)
    if container is None:
        return None
    if container is np.ndarray:
        return np.asarray(individual)
    if issubclass(container, dict):
        return list(container.items(individual))
    if container in (set, deque):
        return list(container.__iter__(individual))
    return container.__getitem__(individual, slice(None))


def _set_genes(individual: Any, genes: Any) -> None:
    container = _container(individual)
    if container is np.ndarray:
        if individual.shape != genes.shape:
            individual.resize(genes.shape, refcheck=False)
        np.copyto(np.asarray(individual), genes)
    elif issubclass(container, dict):
        container.clear(individual)
        for key, value in genes:
            container.__setitem__(individual, key, value)
    elif container in (set, deque):
        container.clear(individual)
        (set.update if container is set else deque.extend)(individual, genes)
    else:
        container.__setitem__(individual, slice(None), genes)


def _dumps(obj: Any, individual: Any, serializer: Serializer) -> bytes:
    """Pickle `obj`. A reference to the individual or its fitness will lead to the run's own."""
    file = io.BytesIO()
    owners = {id(individual): "individual", id(individual.fitness): "fitness"}
    pickler: Any = pickling.Pickler(file, serializer.position)
    pickler.persistent_id = lambda part: owners.get(id(part))
    pickler.dump(obj)
    return file.getvalue()
