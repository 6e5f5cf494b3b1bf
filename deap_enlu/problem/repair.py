"""Calling a problem's `repair` on the designs that the search draws."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping

from deap_enlu.errors import brief, describe
from deap_enlu.problem.designs import Designs
from deap_enlu.space.definition import Definition
from deap_enlu.space.gene import Codes
from deap_enlu.space.space import Place


class Repair:
    def __init__(self, problem: Definition, designs: Designs) -> None:
        self._function, self._space, self._designs = problem.repair, problem.space, designs
        self._refused: Place | None = None  # the latest result that is not allowed
        self._has_returned = False

    def __call__(self, codes: Codes) -> Place | None:
        """Return where `repair` moves a design, or None if another must be drawn."""
        drawn = self._designs.of_codes(codes, "unused")
        try:
            repaired = self._function(dict(drawn))
        except Exception as error:
            raise RuntimeError(f"repair failed on {brief(drawn)}: {describe(error)}") from error
        if repaired is None:
            return None
        if not isinstance(repaired, Mapping):
            raise TypeError(f"repair must return a design or None, not {reprlib.repr(repaired)}")
        try:
            place = self._space.locate(self._space.labels(repaired), codes)
        except (TypeError, ValueError) as error:
            raise type(error)(f"repair returned {brief(dict(repaired))}, but {error}") from None
        self._has_returned = True
        if place.miss:
            self._refused = place
        return None if place.miss else place

    def why_none(self) -> str:
        """Say what became of the draws, when they have given no new design."""
        if not self._has_returned:
            return "repair returned None for all of them. It must return a design that can be made"
        refused = self._refused and self._space.objection(self._refused.genes)
        example = f" (such as {refused})" if refused else ""
        return f"repair returned only None, repeats, or values that are not allowed{example}"
