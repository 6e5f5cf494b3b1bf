"""The individuals of a file's history, from which the members can be chosen anew."""

from __future__ import annotations

import array
import contextlib
from typing import Any

import numpy as np

from deap_enlu.fitness.reading import STANDARD_VALUES
from deap_enlu.run import plain_values
from deap_enlu.run.assignment import forget_fitness, is_constrained
from deap_enlu.run.checkpoint import frames, records
from deap_enlu.run.checkpoint.classes import Classes
from deap_enlu.run.checkpoint.file import CheckpointFile
from deap_enlu.run.errors import CheckpointError
from deap_enlu.run.genomes import SelfDescribed, attributes, fingerprint_or_none, with_genes

_PLAIN = (list, array.array, np.ndarray)
_RECORDED_EXACTLY = frozenset([type(None), bool, float])
_FLOATS = frozenset([float, np.float64])
_OF_ANY_FITNESS = frozenset(["wvalues", "rank", "crowding_dist"])


class StoredIndividuals:
    """Pickles only what an individual's record lacks, which for most is nothing."""

    def __init__(
        self, file: CheckpointFile, classes: Classes, example: Any, gene_names: list[str] | None
    ) -> None:
        self._file, self._classes, self._example, self._names = file, classes, example, gene_names
        self._heritable = set(attributes(example))
        usual = type(example.fitness).values in STANDARD_VALUES
        plain = usual and isinstance(example, _PLAIN)
        self._plain_classes = (type(example), type(example.fitness)) if plain else None

    def pickle(self, individual: Any) -> bytes:
        """Return a pickle of the individual, or of (attributes, those of its fitness), or none."""
        if not self._has_plain_genes(individual):
            return self._classes.dumps(
                plain_values.without_long_attributes(individual, self._heritable)
            )
        own = {
            name: None if name not in self._heritable and plain_values.is_long(value) else value
            for name, value in attributes(individual).items()
            if type(value) not in _RECORDED_EXACTLY
        }
        state = vars(individual.fitness)
        usual = _OF_ANY_FITNESS if _FLOATS.issuperset(map(type, individual.fitness.wvalues)) else ()
        fitness = {name: value for name, value in state.items() if name not in usual}
        return self._classes.dumps((own, fitness)) if own or fitness else b""

    def keep_failed(self, trial: int, individual: Any) -> None:
        """The record of a failure lacks what the individual inherited."""
        with contextlib.suppress(CheckpointError):
            lean = plain_values.without_long_attributes(individual, self._heritable)
            self.keep(trial, self._classes.dumps(lean))

    def as_tuple(self, individual: Any) -> tuple[Any, ...]:
        """A form that is quick to pickle, for an individual whose `pickle` is empty."""
        genes = np.asarray(individual) if isinstance(individual, np.ndarray) else list(individual)
        return genes, attributes(individual), vars(individual.fitness)

    def from_tuple(self, genes: Any, own: dict[str, Any], fitness: dict[str, Any]) -> Any:
        individual = with_genes(self._example, genes, self._names, own)
        forget_fitness(individual)
        vars(individual.fitness).update(fitness)
        return individual

    def keep(self, trial: int, pickled: bytes) -> None:
        if pickled:
            self._file.keep(frames.INDIVIDUAL, b"%d" % trial, pickled)

    def load(self) -> tuple[dict[int, Any], set[int]]:
        """Return each finished trial's individual or None, and the trials without a result."""
        rows: dict[int, dict[str, Any]] = {}
        pickles, given, evaluations = {}, 0, 0
        for kind, plain, pickled in self._file.history():
            if kind == frames.INDIVIDUAL:
                pickles[int(plain)] = pickled
            elif kind == frames.GIVEN:
                given += 1
                rows[-given] = records.decode(plain)
            elif kind == frames.EVALUATION:
                fields = records.decode(plain)
                rows[fields.get("trial", evaluations)] = fields
                evaluations += 1
            else:
                fields = records.decode(plain)
                rows[fields["trial"]] |= fields
                if fields["error"] is None:  # a newer pickle follows, if one is needed
                    pickles.pop(fields["trial"], None)
        individuals = {trial: self._restore(row, pickles.get(trial)) for trial, row in rows.items()}
        return individuals, {trial for trial, row in rows.items() if row.get("error") is not None}

    def _has_plain_genes(self, individual: Any) -> bool:
        if (type(individual), type(individual.fitness)) != self._plain_classes:
            return False
        if isinstance(individual, np.ndarray):
            layout = individual.shape, individual.dtype
            if layout != (self._example.shape, self._example.dtype):
                return False
        return records.can_pack(individual)

    def _restore(self, row: dict[str, Any], pickled: bytes | None) -> Any:
        loaded: Any = ({}, {}) if pickled is None else self._classes.loads(pickled, self._file.path)
        if type(loaded) is not tuple:
            return loaded
        individual = self._from_record({**row, "extras": row["extras"] | loaded[0]})
        if individual is not None:
            vars(individual.fitness).update(loaded[1])
        return individual

    def _from_record(self, row: dict[str, Any]) -> Any:
        """Format 2 and the failures of a loop have no pickles, so the genes are checked."""
        with contextlib.suppress(Exception):
            if isinstance(self._example, SelfDescribed):  # its run completes it
                own = {k: v for k, v in vars(self._example).items() if k in self._example.INTERNAL}
                own.pop("fitness", None)
                return with_genes(self._example, row["genes"], self._names, own)
            individual = self.from_tuple(row["genes"], row["extras"], {})
            if row.get("values"):
                individual.fitness.values = row["values"]
            if is_constrained(individual) and row.get("violation") is not None:
                individual.fitness.constraint_violation = [row["violation"]]
            if fingerprint_or_none(individual, self._names) in row["tried"]:
                return individual
        return None
