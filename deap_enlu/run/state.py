"""What a run has achieved so far. It changes by one result at a time, and can be saved."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from deap import tools

from deap_enlu.archive import IncrementalFronts
from deap_enlu.run.results import is_evaluated

_CALLERS_OWN = ("similar", "maxsize")  # a hall of fame's settings, as opposed to its contents


class Run:
    """The archive, the logbook and the hall of fame, and the counts that go with them."""

    def __init__(self, size: int, worst: Any, stats: Any, halloffame: Any) -> None:
        self.size = size
        self.stats = stats
        self.halloffame = halloffame
        self.archive = IncrementalFronts(worst=worst)
        self._full = False  # once true, it spares asking the archive
        self.waiting: dict[int, Any] = {}  # the first population's unevaluated, by position
        self.offspring = 0  # whose evaluation has ended, well or not
        self.logbook = tools.Logbook()
        self._set_header()
        # The evaluations and failures that no row of the logbook has counted yet.
        self._first_counts = [0, 0]
        self._offspring_counts = [0, 0]

    def begin(self, population: Sequence[Any]) -> None:
        self.waiting = {i: ind for i, ind in enumerate(population) if not is_evaluated(ind)}
        evaluated = [ind for i, ind in enumerate(population) if i not in self.waiting]
        self.archive.extend(evaluated)
        if self.halloffame is not None and evaluated:
            self.halloffame.update(evaluated)
        if not self.waiting:
            self._record_first_population()

    def accept(self, position: int | None, individual: Any) -> None:
        """Take in a result. An offspring has no position, and a failure no individual."""
        counts = self._offspring_counts if position is None else self._first_counts
        counts[0] += 1
        if individual is None:
            counts[1] += 1
        else:
            if self._full or len(self.archive) == self.size:
                self._full = True
                self.archive.step(individual)
            else:
                self.archive.add(individual)
            if self.halloffame is not None:
                self.halloffame.update([individual])

        if position is None:
            self.offspring += 1
            if self.offspring % self.size == 0:
                self.record()
        else:
            del self.waiting[position]
            if not self.waiting:
                self._record_first_population()

    def record(self) -> None:
        """Add a row for the evaluations since the last one, if there are any."""
        self._record_first_population()  # a straggler must not hold up the logbook
        evaluations = self._first_counts[0] + self._offspring_counts[0]
        if evaluations:
            self._add_row(evaluations, self._first_counts[1] + self._offspring_counts[1])
            self._first_counts, self._offspring_counts = [0, 0], [0, 0]

    def state(self) -> dict[str, Any]:
        """Return what a checkpoint holds. The keys are part of its format."""
        hall = getattr(self.halloffame, "__dict__", {})
        return {
            "size": self.size,
            "members": list(self.archive),
            "waiting": self.waiting,
            "offspring": self.offspring,
            "counts": (self._first_counts, self._offspring_counts),
            "logbook": self.logbook,
            "halloffame": {k: v for k, v in hall.items() if k not in _CALLERS_OWN},
        }

    def restore(self, state: dict[str, Any]) -> None:
        """Take the place of :meth:`begin`."""
        self.size = state["size"]
        self.archive.extend(state["members"])
        self.waiting = state["waiting"]
        self.offspring = state["offspring"]
        self._first_counts, self._offspring_counts = state["counts"]
        self.logbook = state["logbook"]
        self.logbook.buffindex = 0  # a verbose run prints the header and the earlier rows again
        self._set_header()
        for name, value in state["halloffame"].items():
            setattr(self.halloffame, name, value)

    def _set_header(self) -> None:
        self.logbook.header = ["gen", "nevals", "failures", *getattr(self.stats, "fields", ())]

    def _record_first_population(self) -> None:
        if not self.logbook and len(self.archive):
            self._add_row(*self._first_counts)
            self._first_counts = [0, 0]

    def _add_row(self, evaluations: int, failures: int) -> None:
        figures = self.stats.compile(list(self.archive)) if self.stats else {}
        # DEAP prints a logbook only if every chapter has every row, and a resumed run's `stats`
        # may have other chapters than before.
        for name in self.logbook.chapters:
            figures.setdefault(name, {})
        self.logbook.record(gen=len(self.logbook), nevals=evaluations, failures=failures, **figures)
        for chapter in self.logbook.chapters.values():
            chapter[:0] = [dict.fromkeys(chapter[-1], "")] * (len(self.logbook) - len(chapter))
