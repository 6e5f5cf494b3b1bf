"""ENLU and the five baselines as published, with every comparison counted.

Members are integer ids, the row numbers of a `Dominance`, and all objectives are minimised.
Each module is plain Python; the ``.pxd`` beside it only adds C types for the compiled build.

>>> dominance = Rows([(1, 4), (3, 3), (2, 2)])
>>> SORTS["fnds"](dominance)
[[0, 2], [1]]
>>> dominance.pairs, dominance.comparisons
(3, 6)
"""

from collections.abc import Callable

from deap_enlu.textbook.corner import corner_sort
from deap_enlu.textbook.counter import ComparisonCounter
from deap_enlu.textbook.deductive import deductive_sort
from deap_enlu.textbook.dominance import Dominance, Relation, Rows
from deap_enlu.textbook.enlu import Levels, enlu_sort
from deap_enlu.textbook.ens import ens_binary, ens_sequential
from deap_enlu.textbook.fnds import fast_nondominated_sort
from deap_enlu.textbook.own_sort import OwnSort, run_own_sort

try:
    from deap_enlu.textbook.vector_points import Points
except ImportError:  # installed without a compiler
    from deap_enlu.textbook.plain_points import Points  # type: ignore[assignment]

SORTS: dict[str, Callable[[Dominance], list[list[int]]]] = {
    "enlu": enlu_sort,
    "fnds": fast_nondominated_sort,
    "ds": deductive_sort,
    "cs": corner_sort,
    "ens-ss": ens_sequential,
    "ens-bs": ens_binary,
}

Sort = str | OwnSort
"""The name of a sort, or a user's function."""


def sort(nd: Sort, dominance: Dominance) -> list[list[int]]:
    """All fronts, best first, by a named sort or by a user's own."""
    return SORTS[nd](dominance) if isinstance(nd, str) else run_own_sort(nd, dominance)


__all__ = [
    "SORTS",
    "ComparisonCounter",
    "Dominance",
    "Levels",
    "OwnSort",
    "Points",
    "Relation",
    "Rows",
    "Sort",
    "sort",
]
