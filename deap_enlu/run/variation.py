"""`Variation`: how an offspring is made. `ToolboxVariation` does it with DEAP operators."""

from __future__ import annotations

import functools
import random
from collections.abc import Callable, Sequence
from typing import Any

from deap_enlu.operators import (
    clone,
    cxSimulatedBinaryBounded,
    first_of_simulated_binary,
    twin_of,
)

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

    def vary(self, parents: Sequence[Any]) -> Any:
        child = self._clone.on_one(parents[0])
        crossed = random.random() < self._cxpb
        if crossed:
            child = self._cross(child, self._clone.on_one(parents[1]))
        if not crossed or random.random() < self._mutpb:
            (child,) = self._mutate.on_one(child)
        return child

    def mutate(self, offspring: Any) -> Any:
        return self._mutate.on_one(offspring)[0] if self._mutpb else None

    def _cross(self, first: Any, second: Any) -> Any:
        """Return the first child. The second need not be made, if nobody else could see it."""
        mate = self._mate
        mate.refresh()
        if mate.function is cxSimulatedBinaryBounded and self._clone.function is clone:
            return first_of_simulated_binary(first, second, mate.keywords)
        return mate.function(first, second, **mate.keywords)[0]


class _Operator:
    """The twin of what a toolbox has under a name. A script may register another in mid-run."""

    def __init__(self, toolbox: Any, name: str) -> None:
        self._toolbox, self._name = toolbox, name
        self._registered: Any = None
        self.function: Any = None
        self.keywords: dict[str, Any] = {}

    def refresh(self) -> None:
        registered = getattr(self._toolbox, self._name)
        if registered is not self._registered:
            self._registered = function = registered
            self.keywords = {}
            if type(registered) is functools.partial and not registered.args:
                function, self.keywords = registered.func, registered.keywords
            self.function = twin_of(function)

    def on_one(self, individual: Any) -> Any:
        self.refresh()
        if not self.keywords:
            return self.function(individual)
        return self.function(individual, **self.keywords)
