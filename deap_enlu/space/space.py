"""The designs that a problem allows, and the way between a design's values and its codes."""

from __future__ import annotations

import copy
import difflib
import math
import random
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from deap_enlu.genomes.genes import copy_containers
from deap_enlu.space.cells import are_alike, is_empty
from deap_enlu.space.gene import Codes, Decoder
from deap_enlu.space.variable import Position, Variable


class Place(NamedTuple):
    """Where a design lies."""

    genes: dict[str, Any]  # its labels, without rounding errors
    codes: Codes  # of the nearest design that is allowed
    fingerprint: str
    miss: float  # how far it is from being allowed, summed over the variables


class Space:
    """The checked variables of a problem, in order. A design may lack `optional` ones."""

    def __init__(self, variables: Mapping[str, Any], optional: bool = False) -> None:
        if not isinstance(variables, Mapping):
            raise TypeError(f"variables must be a dict by name, not {reprlib.repr(variables)}")
        if not variables:
            raise ValueError("a problem needs at least one variable")
        self.variables = {name: _checked(name, each) for name, each in variables.items()}
        self.names, self.genes = list(variables), [each.gene for each in self.variables.values()]
        self.description = [
            {"name": name, "kind": variable.kind, **variable.description()}
            for name, variable in self.variables.items()
        ]
        counts = [gene.count() for gene in self.genes]
        self.size = math.inf if math.inf in counts else math.prod(counts)
        self.decoder, self.optional = Decoder(self.variables), optional
        self.containers = sorted(  # the choices of which each design needs its own copy
            name
            for name, variable in self.variables.items()
            if any(copy_containers(each.value) is not each.value for each in variable.options)
        )

    def labels(self, design: Any) -> dict[str, Any]:
        """Return the labels of a dict of values, which need not be allowed."""
        if not hasattr(design, "keys"):
            raise TypeError(f"a design must be a dict by variable, not {reprlib.repr(design)}")
        given, genes = set(design.keys()), {}
        others = given.difference(self.names)
        for name, variable in self.variables.items():
            if name not in given and self.optional:
                continue
            if name not in given:
                raise ValueError(
                    f"the design lacks the variable {name!r}{misspelling(name, others)}"
                )
            try:
                genes[name] = variable.label(design[name])
            except (TypeError, ValueError) as error:
                raise type(error)(f"variable {name!r}: {error}") from None
        if others:
            raise ValueError(f"the design has {min(others, key=str)!r}, which is not a variable")
        return genes

    def read(
        self,
        genes: dict[str, Any],
        name: str,
        cell: Any,
        decimal_comma: bool,
        any_choice: bool = False,
    ) -> None:
        """Enter a table's cell among a design's labels, unless it agrees with them."""
        variable, empty = self.variables[name], is_empty(cell)
        label = variable.read(cell, decimal_comma) if variable.options or not empty else None
        if name in genes and (are_alike(label, genes[name]) or label == str(genes[name])):
            return
        unknown = variable.options and variable.position(label).miss
        if empty and (unknown or not variable.options):
            if not self.optional:
                raise ValueError("the cell is empty")
            genes.pop(name, None)
        elif unknown and not any_choice:
            raise ValueError(variable.objection(label))
        else:
            genes[name] = label

    def locate(self, genes: Mapping[str, Any], near: Codes | None = None) -> Place:
        """Find a design by its labels. This alone decides whether a design is allowed.

        A variable that it lacks gets its code from `near`, so that offspring can inherit one.
        """
        found = {}
        for i, (name, variable) in enumerate(self.variables.items()):
            if name in genes:
                found[name] = variable.position(genes[name])
            else:
                code = variable.gene.nearest(near[i]) if near else variable.gene.code(0.5)
                found[name] = Position(None, code, math.nan, 0.0 if self.optional else 1.0)
        _, codes, _, misses = zip(*found.values(), strict=True)
        fingerprint = self.decoder.digest([found[name].key for name in sorted(found)])
        labels = {name: position.label for name, position in found.items() if name in genes}
        return Place(labels, codes, fingerprint, sum(misses))

    def objection(self, genes: Mapping[str, Any]) -> str:
        """Say why `locate` does not allow a design."""
        for name, label in genes.items():
            if self.variables[name].position(label).miss:
                return f"variable {name!r}: {self.variables[name].objection(label)}"
        return "it lacks a variable"

    def allowed(self, design: Any) -> Place:
        """Find a design by its values, or raise if it is not allowed."""
        if (place := self.locate(self.labels(design))).miss:
            raise ValueError(self.objection(place.genes))
        return place

    def sample(self, count: int, generator: random.Random) -> list[Codes]:
        """Return a Latin hypercube, less its repeats.

        Each variable's range is cut into `count` equal parts, and each part is used once.
        """
        columns = []
        for gene in self.genes:
            columns.append([gene.code((i + generator.random()) / count) for i in range(count)])
            generator.shuffle(columns[-1])
        return list(dict.fromkeys(zip(*columns, strict=True)))

    def following(self, codes: Codes) -> Codes | None:
        """Return the next design of a finite space, or None after the last."""
        result = list(codes)
        for i, gene in enumerate(self.genes):
            if result[i] < gene.up:
                result[i] = gene.nearest(result[i] + gene.step / gene.divisor)
                return tuple(result)
            result[i] = gene.low
        return None


def misspelling(name: str, others: Iterable[Any], likeness: float = 0.6) -> str:
    """Return a question to end an error message with, if one of `others` is much like `name`."""
    by_lower = {other.lower(): other for other in others if isinstance(other, str)}
    close = difflib.get_close_matches(name.lower(), by_lower, 1, likeness)
    return f"; is {by_lower[close[0]]!r} a misspelling of it?" if close else ""


def _checked(name: Any, variable: Any) -> Variable:
    if not isinstance(name, str):
        raise TypeError(f"the name of a variable must be a text, not {name!r}")
    try:
        if not isinstance(variable, Variable):
            raise TypeError(
                "it must be a Real(low, up), an Integer(low, up) or a Choice(values), "
                f"not {reprlib.repr(variable)}"
            )
        _ = (variable := copy.copy(variable)).gene
    except (TypeError, ValueError) as error:
        raise type(error)(f"variable {name!r}: {error}") from None
    return variable
