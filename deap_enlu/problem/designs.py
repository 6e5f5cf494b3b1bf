"""`Designs`: making a problem's designs from codes or labels, and describing them for a record."""

from __future__ import annotations

import contextlib
from typing import Any

from deap_enlu.genomes.genes import copy_containers
from deap_enlu.genomes.individuals import Genomes
from deap_enlu.genomes.plain_values import short
from deap_enlu.problem.design import INTERNAL, Design, DesignFitness
from deap_enlu.run.checkpoint.classes import Missing
from deap_enlu.space.cells import has_decimal_comma, is_empty
from deap_enlu.space.definition import Definition
from deap_enlu.space.gene import Codes
from deap_enlu.space.space import Place

_OF_THE_PLACE = ("plain_genes", "codes", "fingerprint", "miss")


class Designs(Genomes):
    inherits = False

    def __init__(self, problem: Definition) -> None:
        self._problem, self._space, self._weights = problem, problem.space, problem.goals.weights
        self._decoder, self._containers = problem.space.decoder, problem.space.containers
        super().__init__([self.of_codes(tuple(gene.low for gene in self._space.genes))])

    def of_codes(self, codes: Codes, fingerprint: str | None = None) -> Design:
        design = Design()
        design.plain_genes = self._decoder.fill(design, codes)
        for name in self._containers:
            design[name] = copy_containers(design[name])
        design.codes, design.extras = codes, {}
        design.fingerprint = fingerprint or self._decoder.fingerprint(codes)
        design.fitness = DesignFitness(self._weights)
        return design

    def at(self, place: Place) -> Design:
        """Return a new design. A value that the problem does not allow is there as its label."""
        design = self.of_codes(place.codes, place.fingerprint)
        for name, label in place.genes.items() if place.miss else ():
            if self._space.variables[name].position(label).miss:
                design[name] = design.plain_genes[name] = label
        for name in design.keys() - place.genes.keys() if len(place.genes) < len(design) else ():
            del design[name], design.plain_genes[name]
        design.miss = place.miss
        return design

    def move(self, design: Design, place: Place) -> None:
        """Give a design other values."""
        twin = self.at(place)
        design.clear()
        design.update(twin)
        vars(design).update({name: getattr(twin, name) for name in _OF_THE_PLACE})

    def relocate(self, design: Design, row: dict[str, Any]) -> None:
        """Take note of the caller's changes, in the design or in a result's `row`."""
        if row:
            genes, comma = self._space.labels(design), has_decimal_comma(row.values())
            for name, cell in row.items():
                if name not in genes and is_empty(cell):
                    continue  # `repair` had deleted it
                try:
                    self._space.read(genes, name, cell, comma)
                except (TypeError, ValueError) as error:
                    raise ValueError(f"variable {name!r}: {error}") from None
            self.move(design, self._space.locate(genes, design.codes))
        elif not self._decoder.is_unchanged(design, design.plain_genes, design.codes):
            place = self._space.locate(self._space.labels(design), design.codes)
            vars(design).update(zip(_OF_THE_PLACE, place, strict=True))

    def upgrade(self, design: Design, saved: Definition) -> None:
        """Give a design of format 3 its labels. Its objects may have changed, but not its codes."""
        if not hasattr(design, "plain_genes"):
            genes, was_allowed = {}, not vars(design).get("outside")
            for (name, variable), code in zip(
                saved.space.variables.items(), design.codes, strict=True
            ):
                by_code = variable.options and was_allowed
                genes[name] = (
                    variable.options[int(code)].label if by_code else variable.label(design[name])
                )
            self.move(design, self._space.locate(genes))

    def fingerprint(self, individual: Any) -> str:
        return individual.fingerprint

    def fingerprint_of_copy(self, copy: Any) -> str | None:
        with contextlib.suppress(TypeError, ValueError):
            return self._space.locate(self._space.labels(copy)).fingerprint
        return None

    def is_supplied(self, individual: Any) -> bool:
        return individual.supplied

    def genes(self, individual: Any) -> Any:
        return getattr(individual, "plain_genes", None)

    def violation(self, individual: Any) -> float:
        if not individual.fitness.constraint_violation:
            return 0.0
        return self._problem.violation(individual.miss, individual.excesses)

    def extras(self, individual: Any) -> dict[str, Any]:
        if own := _own(individual):
            return {name: short(own[name]) for name in sorted(own)} | individual.extras
        return individual.extras

    def remainder(self, individual: Any, genes: Any) -> Any:
        """Return the attributes that the caller has given a design."""
        own = _own(individual)
        return {name: self._kept(name, value) for name, value in own.items()} if own else None

    def restore(self, record: Any, remainder: Any) -> Any:
        design: Any = self.at(self._space.locate(record.genes))
        own = _own(remainder) if isinstance(remainder, Design) else remainder  # as in format 3
        vars(design).update(copy_containers(own or {}))
        design.extras = record.extras
        if record.values is not None:
            design.fitness.values = record.values
            design.fitness.constraint_violation = [record.violation] if record.violation else None
        return design

    def fresh_copy(self, individual: Any) -> Any:
        return self.at(self._space.locate(individual.plain_genes))

    def parts(self, individual: Any) -> tuple[Any, ...]:
        genes, own = individual.plain_genes, vars(individual).copy()
        if not individual.fitness.wvalues:  # the caller may have changed a pending design
            with contextlib.suppress(TypeError, ValueError):
                if not self._decoder.is_unchanged(individual, genes, individual.codes):
                    genes = self._space.labels(individual)
        for name in "fitness", "plain_genes", "fingerprint", "miss":
            own.pop(name, None)
        if len(genes) == len(individual.codes):  # the labels say it all
            del own["codes"]
        return genes, own, vars(individual.fitness)

    def from_parts(self, genes: Any, own: dict[str, Any], fitness: dict[str, Any]) -> Any:
        design: Any = self.at(self._space.locate(genes, own.pop("codes", None)))
        vars(design).update(own)
        vars(design.fitness).update(fitness)
        return design


def _own(design: Any) -> Any:
    state = design.__dict__
    if INTERNAL.issuperset(state):  # the usual case
        return None
    return {k: v for k, v in state.items() if k not in INTERNAL and not isinstance(v, Missing)}
