"""What counts as an individual's genes.

The genes of a list, array, set, dict or tree are its contents, as for DEAP's `==`. Those of any
other object are the attributes that the first population has.
"""

from __future__ import annotations

import array
import copy
import copyreg
from collections.abc import Collection, Sequence, Sized
from typing import Any

import numpy as np

_EVIDENCE = 8  # so many genomes of one length show that the length is fixed


def gene_names(population: Sequence[Any]) -> list[str] | None:
    """Return the attributes that are genes, or None if the individuals are containers."""
    if isinstance(population[0], Collection):
        return None
    # One that comes with a fitness may also have attributes that `evaluate` gave it.
    fresh = [individual for individual in population if not individual.fitness.valid]
    return sorted({name for individual in fresh or population for name in attributes(individual)})


def genome_of(individual: Any, names: Collection[str] | None) -> Any:
    if names is None:
        return individual
    return {name: value for name, value in attributes(individual).items() if name in names}


def fixed_length(population: Sequence[Any]) -> int | None:
    lengths = {len(ind) if isinstance(ind, Sized) else None for ind in population}
    return lengths.pop() if len(lengths) == 1 and len(population) >= _EVIDENCE else None


def with_genes(example: Any, genes: Any, names: Collection[str] | None, own: dict[str, Any]) -> Any:
    """Return a copy of `example` with these genes, and with `own` in place of its other attributes.

    The genes of an object that is no container are a dict by name.
    """
    individual = copy.deepcopy(example)
    for name in attributes(individual).keys() - {*(names or ()), *own}:
        delattr(individual, name)
    for name, value in own.items():
        setattr(individual, name, value)
    if names is not None:
        for name in names:
            setattr(individual, name, genes[name])
    elif isinstance(individual, np.ndarray):
        individual[...] = np.reshape(genes, individual.shape)
    elif isinstance(individual, dict | set):
        individual.clear()
        individual.update(genes)
    elif isinstance(individual, array.array):
        individual[:] = array.array(individual.typecode, genes)
    else:
        listed = genes.tolist() if isinstance(genes, np.ndarray) else list(genes)
        # A GP tree would refuse to have all its nodes replaced.
        kind = list if isinstance(individual, list) else type(individual)
        kind.__setitem__(individual, slice(None), listed)
    return individual


def attributes(obj: Any) -> dict[str, Any]:
    """Return an object's own attributes, all but a fitness."""
    found = dict(getattr(obj, "__dict__", ()))
    if hasattr(obj, "__slots__"):
        for name in copyreg._slotnames(type(obj)):  # type: ignore[attr-defined]
            if hasattr(obj, name):
                found[name] = getattr(obj, name)
    found.pop("fitness", None)
    return found


def copy_containers(value: Any) -> Any:
    """Copy the lists, dicts, sets and arrays in a value. All other objects stay themselves."""
    kind = type(value)
    if kind is list or kind is tuple:
        return kind(map(copy_containers, value))
    if kind is dict:
        return {key: copy_containers(item) for key, item in value.items()}
    return value.copy() if kind is set or kind is np.ndarray else value
