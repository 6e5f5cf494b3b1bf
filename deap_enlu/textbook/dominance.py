"""The four tests that the algorithms make on two members, and how each is counted."""

from collections.abc import Callable
from typing import Any

_NO_OBJECTIVES = "a fitness with its own `dominates` can be sorted only by dominance tests"


def allow_interrupt() -> None:
    """Let Ctrl-C through a compiled loop, which never returns to the interpreter by itself."""
    repr(None)  # CPython runs pending signal handlers on entry to repr()


class Dominance:
    """Members 0 to ``size - 1``, and running totals of the ``comparisons`` and ``pairs`` spent."""

    def __init__(self) -> None:
        self.comparisons = 0
        self.pairs = 0

    @property
    def size(self) -> int:
        """The number of members."""
        raise NotImplementedError

    @property
    def objectives(self) -> int:
        """The number of objectives."""
        raise TypeError(_NO_OBJECTIVES)

    def compare(self, a: int, b: int) -> int:
        """The two-way test: 1 if a dominates b, -1 if b dominates a, otherwise 0.

        It stops once each of the two has been better in some objective.
        """
        raise NotImplementedError

    def dominates(self, a: int, b: int) -> bool:
        """The one-way test. It stops at the first objective in which a is worse."""
        raise NotImplementedError

    def dominates_without(self, a: int, b: int, skipped: int) -> int:
        """The one-way test on all objectives but one, in which a is known to be no worse.

        It gives -1 as soon as a is worse; otherwise 1 if a is better somewhere, and 0 for a tie.
        """
        raise TypeError(_NO_OBJECTIVES)

    def precedes(self, a: int, b: int, first: int) -> bool:
        """Whether a is strictly before b, by objective ``first`` and then the others, cyclically.

        It stops at the first difference. It is no dominance test, so it adds nothing to ``pairs``.
        """
        raise TypeError(_NO_OBJECTIVES)


class Rows(Dominance):
    """Pareto dominance on tuples of Python numbers, which are compared exactly and minimised.

    The list is not copied: the caller may append rows, and overwrite those that are not in use.
    """

    def __init__(self, rows: list[Any]) -> None:
        Dominance.__init__(self)
        self.rows = rows

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def objectives(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    def compare(self, a: int, b: int) -> int:
        self.pairs += 1
        a_better = b_better = False
        for x, y in zip(self.rows[a], self.rows[b], strict=False):
            self.comparisons += 1
            if x < y:
                a_better = True
            elif y < x:
                b_better = True
            if a_better and b_better:
                return 0
        return a_better - b_better

    def dominates(self, a: int, b: int) -> bool:
        self.pairs += 1
        better = False
        for x, y in zip(self.rows[a], self.rows[b], strict=False):
            self.comparisons += 1
            if y < x:
                return False
            if x < y:
                better = True
        return better

    def dominates_without(self, a: int, b: int, skipped: int) -> int:
        self.pairs += 1
        x, y = self.rows[a], self.rows[b]
        better = 0
        for objective in range(len(x)):
            if objective != skipped:
                self.comparisons += 1
                if y[objective] < x[objective]:
                    return -1
                if x[objective] < y[objective]:
                    better = 1
        return better

    def precedes(self, a: int, b: int, first: int) -> bool:
        x, y = self.rows[a], self.rows[b]
        m = len(x)
        for step in range(m):
            objective = (first + step) % m
            self.comparisons += 1
            if x[objective] != y[objective]:
                return bool(x[objective] < y[objective])
        return False


class Relation(Dominance):
    """Dominance as a function of two items. It has no objectives, so only ``pairs`` counts.

    The list is not copied. If the function is not a strict partial order the fronts mean nothing,
    but every algorithm still ends, with each member in exactly one front.
    """

    def __init__(self, items: list[Any], dominates: Callable[[Any, Any], Any]) -> None:
        Dominance.__init__(self)
        self.items = items
        self.relation = dominates

    @property
    def size(self) -> int:
        return len(self.items)

    def compare(self, a: int, b: int) -> int:
        self.pairs += 1
        if self.relation(self.items[a], self.items[b]):
            return 1
        return -1 if self.relation(self.items[b], self.items[a]) else 0

    def dominates(self, a: int, b: int) -> bool:
        self.pairs += 1
        return bool(self.relation(self.items[a], self.items[b]))
