"""`Variation`: how an offspring is made. `ToolboxVariation` does it with DEAP operators."""

from __future__ import annotations

import contextlib
import functools
import random
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from deap_enlu.operators import (
    clone,
    cxSimulatedBinaryBounded,
    is_inside,
    make_first_child,
    mutPolynomialBounded,
    twin_of,
)
from deap_enlu.run.variations import bounds

_SWAPPING = ("cxOnePoint", "cxTwoPoint", "cxUniform")  # these keep any bounds
_WITH_LISTS = ("mutGaussian", "mutUniformInt")  # these too take a setting for each gene

Select = Callable[[int], Sequence[Any]]
"""Draws so many members as parents, in the way of the archive's rule."""


class Variation:
    """Makes one offspring at a time, and takes all its random numbers from `random`.

    A plain variation sets `n_parents` and overrides `vary`. One that wraps another, to choose among
    its offspring, overrides `offspring`.
    """

    n_parents = 2

    def offspring(self, select: Select) -> Any:
        """Return a new individual, or None if none can be found."""
        return self.vary(select(self.n_parents))

    def without_parents(self) -> Any:
        """Return a new individual for a run that has no members yet, or None if it takes some."""
        return None

    def vary(self, parents: Sequence[Any]) -> Any:
        """Return a new individual, and leave the parents as they are."""
        raise NotImplementedError

    def mutate(self, offspring: Any) -> Any:
        """Change an offspring further and return it, or return None if that cannot be done."""
        return None


class ToolboxVariation(Variation):
    """Every offspring is crossed, mutated or both. If neither is drawn, the draw is repeated."""

    def __init__(self, toolbox: Any, cxpb: float, mutpb: float) -> None:
        self._clone = _Operator(toolbox, "clone")
        self._mate = _Operator(toolbox, "mate")
        self._mutate = _Operator(toolbox, "mutate")
        # The chance of crossover, given that at least one operator applies.
        self._cxpb = cxpb and cxpb / (cxpb + mutpb - cxpb * mutpb)
        self._mutpb = mutpb
        self._clipper = bounds.Clipper()
        self._binding: _Operator | None = None  # has bounds that both operators keep
        self._refresh()

    def vary(self, parents: Sequence[Any]) -> Any:
        self._refresh()
        child = self._copy(parents[0])
        crossed = random.random() < self._cxpb
        try:
            if crossed:
                child = self._cross(child, parents[1])
            if not crossed or random.random() < self._mutpb:
                child = self.mutate(child)
        except (TypeError, ValueError, ZeroDivisionError) as error:
            bounds.explain(error)
            raise
        return child

    def mutate(self, offspring: Any) -> Any:
        if not self._mutpb:
            return None
        if self._binding is None and not self._mutate.has_inside(offspring):
            return self._vary_outside(self._mutate, [offspring])
        (child,) = self._mutate.on_one(offspring)
        return child

    def _refresh(self) -> None:
        mate, mutate = self._mate, self._mutate
        self._clone.refresh()
        if mate.refresh() | mutate.refresh():
            used = [mate] * (self._cxpb > 0) + [mutate] * (self._mutpb > 0)
            used = [each for each in used if each.kind not in _SWAPPING]
            limits = [each.bounds() for each in used if each.bounded]
            shared = used and len(limits) == len(used) and bounds.are_equal(limits[0], limits[-1])
            self._binding = used[0] if shared else None

    def _copy(self, member: Any) -> Any:
        copy = self._clone.on_one(member)
        if self._binding is not None and not self._binding.has_inside(copy):
            self._clipper.clip(copy, *self._binding.bounds())
        return copy

    def _cross(self, first: Any, member: Any) -> Any:
        """Return the first child. The second need not be made, if nobody else could see it."""
        mate = self._mate
        plain = mate.function is cxSimulatedBinaryBounded and self._clone.function is clone
        if plain and make_first_child(first, member, mate.keywords):
            return first
        second = self._copy(member)
        if self._binding is None and not (mate.has_inside(first) and mate.has_inside(second)):
            return self._vary_outside(mate, [first, second])
        return mate.function(first, second, **mate.keywords)[0]

    def _vary_outside(self, operator: _Operator, individuals: list[Any]) -> Any:
        """The other operator may leave this one's bounds, so clip only if this one then fails."""
        copies = list(map(clone, individuals))
        with contextlib.suppress(TypeError, FloatingPointError), np.errstate(invalid="raise"):
            return operator.on_all(individuals)[0]
        for each in copies:
            self._clipper.clip(each, *operator.bounds())
        return operator.on_all(copies)[0]


class _Operator:
    """The twin of what a toolbox has under a name. A script may register another in mid-run."""

    def __init__(self, toolbox: Any, name: str) -> None:
        self._toolbox, self._name = toolbox, name
        self._registered: Any = None
        self.function: Any = None
        self.keywords: dict[str, Any] = {}
        self._layers: list[dict[str, Any]] = []  # the keywords of nested partials, innermost first
        self.kind: str | None = None  # the name of DEAP's function, if it is one that we know
        self.bounded = self._has_fixed_genes = self._is_polynomial = False

    def refresh(self) -> bool:
        """Look the function up again, and return whether it is another."""
        registered = function = getattr(self._toolbox, self._name, None)
        if registered is self._registered:
            if self._layers:
                self._merge_keywords()
            return False
        layers: list[dict[str, Any]] = []
        while type(function) is functools.partial and not function.args:
            layers.insert(0, function.keywords)
            function = function.func
        kind = bounds.name_of_operator(function, [*bounds.BOUNDED, *_SWAPPING, *_WITH_LISTS])
        self.kind, self._layers = kind, layers
        self._merge_keywords()
        if len(layers) == 1 and not (kind and any(map(bounds.needs_list, layers[0].values()))):
            self.keywords, self._layers = layers[0], []  # the usual case, with nothing to merge
        keywords = self.keywords
        bounded = kind in bounds.BOUNDED and "low" in keywords and "up" in keywords
        if bounded:
            bounds.check_order(keywords["low"], keywords["up"], self._name)
        self._registered, self.function, self.bounded = registered, twin_of(function), bounded
        named = bounded and "eta" in keywords and "indpb" in keywords
        self._is_polynomial = named and self.function is mutPolynomialBounded
        self._has_fixed_genes = bounded and bounds.fix_a_gene(*self.bounds())
        return True

    def _merge_keywords(self) -> None:
        """Do so at each use, since a script may change a setting in place."""
        merged = {name: value for layer in self._layers for name, value in layer.items()}
        self.keywords = bounds.with_lists(merged) if self.kind else merged

    def bounds(self) -> tuple[Any, Any]:
        return self.keywords["low"], self.keywords["up"]

    def has_inside(self, genes: Any) -> bool:
        """Whether no gene is outside the bounds, if this operator has any."""
        return not self.bounded or is_inside(genes, self.keywords["low"], self.keywords["up"])

    def on_one(self, individual: Any) -> Any:
        if not self.keywords:
            return self.function(individual)
        if self._has_fixed_genes:
            return bounds.mutate_with_fixed_genes(self.function, individual, self.keywords)
        given = self.keywords
        if self._is_polynomial and len(given) == 4:  # a faster call
            low, up = given["low"], given["up"]
            return self.function(individual, given["eta"], low, up, given["indpb"])
        return self.function(individual, **given)

    def on_all(self, individuals: list[Any]) -> Any:
        if len(individuals) == 1:
            return self.on_one(individuals[0])
        return self.function(*individuals, **self.keywords)
