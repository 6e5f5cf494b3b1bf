"""`Summary`: all that a result shows of a run, whether it is read from a file or from memory."""

from __future__ import annotations

import dataclasses
from typing import Any

from deap import tools

from deap_enlu.records.ledger import Ledger
from deap_enlu.records.record import Record
from deap_enlu.space.definition import Definition

_TYPES = {"size": int, "nevals": int, "target": int, "unrecorded": int, "ended": str}


@dataclasses.dataclass(repr=False)
class Summary:
    """The ledger, and the run's *view*: its members, its logbook and its progress."""

    ledger: Ledger = dataclasses.field(default_factory=Ledger)
    ranks: dict[int, int] = dataclasses.field(default_factory=dict)  # of the members, by trial
    has_ranks: bool = True  # or else they must be worked out from the members' values
    logbook: tools.Logbook = dataclasses.field(default_factory=tools.Logbook)
    weights: list[float] = dataclasses.field(default_factory=list)  # empty if they are endless
    problem: dict[str, Any] | None = None  # the description of a `Problem`
    size: int = 0  # of the population when it is full
    nevals: int | None = None  # the offspring that the latest call asked for
    target: int | None = None  # the evaluations in all, for a `Problem`
    unrecorded: int = 0  # evaluations whose records were not kept
    ended: str | None = None  # why, unless the run is live or was interrupted
    live: bool = False
    waiting: int = 0  # individuals of the first population without a result
    offspring: int = 0  # whose evaluation has ended
    pending: int = 0
    pareto: bool = True  # false if the fitness has its own `dominates`

    def update(self, view: dict[str, Any]) -> None:
        """Take in a whole view, or a change of it."""
        for name in view.keys() & _TYPES:
            setattr(self, name, None if view[name] is None else _TYPES[name](view[name]))
        if "progress" in view:
            self.waiting, self.offspring, self.pending = map(int, view["progress"])
        self.weights = list(map(float, view.get("weights", self.weights)))
        self.problem = view.get("problem", self.problem)
        self.pareto = bool(view.get("pareto", self.pareto))
        if "joined" in view:
            self.ranks[view["joined"]], self.has_ranks = 0, False
        self.ranks.pop(view.get("left"), None)  # type: ignore[arg-type]
        self.has_ranks |= "ranks" in view
        self.ranks.update((trial, int(rank)) for trial, rank in view.get("ranks", ()))
        self.logbook.header = view.get("header", self.logbook.header)
        for row in view.get("rows", ()):
            add_row(self.logbook, row)


def judged(problem: Definition, record: Record) -> Record:
    """Hold a record against a problem's present variables and limits."""
    place = problem.space.locate(record.genes)
    if record.values is not None:
        excesses = problem.goals.excesses(problem.goals.outputs_of(record.values, record.extras))
        record = record._replace(violation=problem.violation(place.miss, excesses))
    tried = [*record.tried, place.fingerprint] if record.tried or record.values else []
    return record._replace(genes=place.genes, tried=tried)


def add_row(book: tools.Logbook, row: dict[str, Any]) -> None:
    """Add a row. DEAP prints a logbook only if every chapter has every row, so fill the gaps."""
    book.record(**{**{name: {} for name in book.chapters}, **row})
    for chapter in book.chapters.values():
        chapter[:0] = [dict.fromkeys(chapter[-1], "")] * (len(book) - len(chapter))
