"""`Genomes`: the way from a run's individuals to the parts of their records, and back."""

from __future__ import annotations

import array
import contextlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_enlu.fitness import deepcopy_whole, to_float
from deap_enlu.fitness.constraints import violation_of
from deap_enlu.fitness.reading import STANDARD_VALUES
from deap_enlu.genomes.assignment import forget_fitness, is_constrained
from deap_enlu.genomes.fingerprints import fingerprint
from deap_enlu.genomes.genes import attributes, copy_containers, gene_names, genome_of, with_genes
from deap_enlu.genomes.plain_values import is_long, packed, plain, short, unpacked

_RECORDED_EXACTLY = frozenset([type(None), bool, float])
_DOUBLE = np.dtype(float).str
_FLOATS = frozenset([float, np.float64])
_OF_ANY_FITNESS = frozenset(["wvalues", "rank", "crowding_dist"])


class Genomes:
    """Serves the individuals of a toolbox. A `Problem` has a subclass for its designs."""

    inherits = True  # whether an offspring has its parent's attributes

    def __init__(self, first: Sequence[Any]) -> None:
        self.example, self.names = first[0], gene_names(first)
        self._heritable = set(attributes(example := first[0]))
        usual = type(example.fitness).values in STANDARD_VALUES
        flat = usual and isinstance(example, list | array.array | np.ndarray)
        self._flat_class, self._fitness_class = (
            type(example) if flat else None,
            type(example.fitness),
        )
        self._has_slots = hasattr(example, "__slots__")
        self._is_constrained = is_constrained(example)

    def fingerprint(self, individual: Any) -> str:
        return fingerprint(genome_of(individual, self.names))

    def fingerprint_or_none(self, individual: Any) -> str | None:
        """Return None for a genome that defies comparison, where that is no reason to stop."""
        try:
            return self.fingerprint(individual)
        except Exception:
            return None

    def fingerprint_of_copy(self, copy: Any) -> str | None:
        """Return the fingerprint of what the caller has copied, or may have changed."""
        return self.fingerprint_or_none(copy)

    def is_supplied(self, individual: Any) -> bool:
        """Tell whether one of the first population is to be evaluated even if it is a repeat."""
        return False

    def genes(self, individual: Any) -> Any:
        if isinstance(individual, list) and _are_floats(genes := list.copy(individual)):
            return genes
        if isinstance(individual, array.array) and individual.typecode == "d" and individual:
            return _DOUBLE, (len(individual),), individual.tobytes()
        genome = genome_of(individual, self.names)
        return packed(genome) or plain(genome)

    def genes_if_all(self, individual: Any) -> Any:
        """Return the genes of the usual individual, which has only floats, and else None."""
        fitness = individual.fitness
        if type(individual) is not self._flat_class or type(fitness) is not self._fitness_class:
            return None
        if self._has_slots or len(individual.__dict__) != 1 or not _are_floats(fitness.wvalues):
            return None
        if self._is_constrained or not _OF_ANY_FITNESS.issuperset(fitness.__dict__):
            return None
        if isinstance(individual, list):
            genes = list.copy(individual)
            return genes if _are_floats(genes) else None
        genes = self.genes(individual)
        return genes if self._is_exact(individual, genes) else None

    def violation(self, individual: Any) -> float:
        return float(violation_of(individual.fitness) or 0.0) if is_constrained(individual) else 0.0

    def extras(self, individual: Any) -> dict[str, Any]:
        """Return the attributes beside the fitness and the genes, with long ones cut."""
        if not self._has_slots and len(getattr(individual, "__dict__", ())) == 1:
            return {}
        names = self.names or ()
        return {name: short(v) for name, v in attributes(individual).items() if name not in names}

    def remainder(self, individual: Any, genes: Any) -> Any:
        """Return a copy of what a record with these genes lacks, or None if it lacks nothing.

        That is the whole individual if `genes` is None or does not give it back exactly. Otherwise
        it is its attributes and those of its fitness. One that is too long becomes None, unless
        the first population has it.
        """
        own, fitness = {}, individual.fitness
        if self._has_slots or len(getattr(individual, "__dict__", ())) != 1:
            own = attributes(individual)
        flat = type(fitness) is self._fitness_class and self._is_exact(individual, genes)
        usual = flat and (
            _are_floats(fitness.wvalues) or set(map(type, fitness.wvalues)) <= _FLOATS
        )
        if usual and not own and _OF_ANY_FITNESS.issuperset(fitness.__dict__):
            return None
        copies = {id(v): self._kept(n, v) for n, v in own.items() if n not in (self.names or ())}
        if not flat:
            with contextlib.suppress(Exception):  # one that cannot be copied stays itself
                return deepcopy_whole(individual, copies)
            return individual
        own = {n: copies[id(v)] for n, v in own.items() if type(v) not in _RECORDED_EXACTLY}
        state = {n: v for n, v in vars(fitness).items() if not (usual and n in _OF_ANY_FITNESS)}
        return (own, copy_containers(state)) if own or state else None

    def restore(self, record: Any, remainder: Any) -> Any:
        """Return a new individual, or None if the record does not give back its genes."""
        if remainder is not None and type(remainder) is not tuple:
            return self.remainder(remainder, None)
        own, fitness = copy_containers(remainder) or ({}, {})
        with contextlib.suppress(Exception):
            individual = self.from_parts(unpacked(record.genes), record.extras | own, {})
            if record.values:
                individual.fitness.values = record.values
            if is_constrained(individual) and record.violation is not None:
                individual.fitness.constraint_violation = [record.violation]
            vars(individual.fitness).update(fitness)
            exact = self._is_exact(individual, record.genes)
            if exact or self.fingerprint_or_none(individual) in record.tried:
                return individual
        return None

    def fresh_copy(self, individual: Any) -> Any:
        return deepcopy_whole(individual, {})

    def is_as_recorded(self, individual: Any, restored: Any, void: bool = False) -> bool:
        """Tell whether an individual has the genes of its record, and its values unless `void`."""
        now, then = ([to_float(x) for x in each.fitness.wvalues] for each in (individual, restored))
        same = void or (len(now) == len(then) and np.allclose(now, then, 1e-12, 0, equal_nan=True))
        return same and self.fingerprint_of_copy(individual) == self.fingerprint_or_none(restored)

    def parts(self, individual: Any) -> tuple[Any, ...]:
        """Return a form that is quick to pickle, for an individual without a remainder."""
        genes = np.asarray(individual) if isinstance(individual, np.ndarray) else list(individual)
        return genes, attributes(individual), vars(individual.fitness)

    def from_parts(self, genes: Any, own: dict[str, Any], fitness: dict[str, Any]) -> Any:
        individual = with_genes(self.example, genes, self.names, own)
        forget_fitness(individual)
        vars(individual.fitness).update(fitness)
        return individual

    def _is_exact(self, individual: Any, genes: Any) -> bool:
        if type(individual) is not self._flat_class:
            return False
        if isinstance(individual, np.ndarray) and type(genes) is tuple:
            return bool(
                (individual.shape, individual.dtype) == (self.example.shape, self.example.dtype)
            )
        return type(genes) is tuple or (type(genes) is list and _are_floats(individual))

    def _kept(self, name: str, value: Any) -> Any:
        if not is_long(value):
            return copy_containers(value)
        return value if name in self._heritable else None


def _are_floats(items: Any) -> bool:
    for item in items:
        if type(item) is not float:
            return False
    return len(items) > 0
