"""The totals that a caller passes as ``counter=``."""

from dataclasses import dataclass


@dataclass
class ComparisonCounter:
    """Adds up the work of every call that it is passed to.

    ``pairs`` counts dominance tests. ``comparisons`` counts each look at one objective of two
    points: in a dominance test, which stops as soon as its answer is known, in the presort of ENS,
    and in the corner search. Crowding is not counted.

    >>> ComparisonCounter()
    ComparisonCounter(comparisons=0, pairs=0)
    """

    comparisons: int = 0
    pairs: int = 0
