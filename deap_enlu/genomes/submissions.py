"""Turning a design that the caller submits into an individual of the run."""

from __future__ import annotations

import array
import contextlib
import copy
import numbers
import reprlib
from collections.abc import Mapping, Sequence, Set
from typing import Any

import numpy as np

from deap_enlu.genomes.assignment import is_evaluated, weights_of
from deap_enlu.genomes.genes import attributes, fixed_length, with_genes
from deap_enlu.genomes.individuals import Genomes

_SEQUENCES = (list, array.array, np.ndarray)
VARIES = object()


def fresh_attributes(first: Sequence[Any], genomes: Genomes) -> dict[str, Any]:
    """Return the attributes that all the first have, each with its common value or `VARIES`."""
    fresh = [individual for individual in first if not is_evaluated(individual)] or first
    own, common = attributes(fresh[0]), genomes.extras(fresh[0])
    found = {name: own[name] for name in common if name in own}
    for individual in fresh[1:] if found else ():
        theirs = genomes.extras(individual)
        found = {
            n: v if theirs[n] == common[n] else VARIES for n, v in found.items() if n in theirs
        }
    with contextlib.suppress(Exception):  # a toolbox's own `clone` may share what cannot be copied
        return copy.deepcopy(found, {id(VARIES): VARIES})
    return found


def submitted_individual(
    design: Any, first: Sequence[Any], fresh: dict[str, Any], optimizer: Any
) -> Any:
    """Check a design that is an individual or bare genes. One that is in use is copied."""
    if not hasattr(design, "fitness"):
        individual = _from_genes(design, first[0], fresh, optimizer.genomes.names)
    elif weights_of(design) != weights_of(first[0]):
        raise ValueError("the individual has other weights than the population")
    else:
        waits = any(design is each for each in optimizer.waiting.values())
        individual = copy.deepcopy(design) if waits or is_evaluated(design) else design
    length = fixed_length([*first, *optimizer.archive])
    if length is not None and len(individual) != length:
        raise ValueError(f"the design has {len(individual)} genes, and the others {length}")
    if isinstance(first[0], _SEQUENCES) and all(all(map(_is_number, each)) for each in first[:8]):
        for position, gene in enumerate(individual):
            if not _is_number(gene):
                raise ValueError(f"gene {position} of the design is {gene!r}, which is no number")
    optimizer.assigner.forget(individual)
    return individual


def _from_genes(genes: Any, example: Any, fresh: dict[str, Any], names: list[str] | None) -> Any:
    if own := sorted(name for name, value in fresh.items() if value is VARIES):
        raise TypeError(
            f"each individual of the first population has its own {', '.join(own)}: "
            "submit an individual, not only its genes"
        )
    try:
        if isinstance(example, _SEQUENCES):
            if isinstance(genes, str | bytes | Mapping | Set):
                raise TypeError("give them in order, as a list")
            if hasattr(genes, "columns") and len(genes) != 1:
                raise TypeError("give one row of the table")
            if hasattr(genes, "columns"):  # to iterate over a table would give its labels
                genes = np.asarray(genes, dtype=object)[0]
        individual = with_genes(example, genes, names, copy.deepcopy(fresh))
    except Exception as error:
        raise TypeError(
            f"{reprlib.repr(genes)} is no individual, and cannot be its genes: {error}"
        ) from error
    return individual


def _is_number(gene: Any) -> bool:
    return isinstance(gene, numbers.Number | np.bool_) and gene == gene
