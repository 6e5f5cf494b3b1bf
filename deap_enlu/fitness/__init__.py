"""The one place that reads and checks DEAP's fitness objects.

Everything else works on the `FitnessSnapshot` that `read` returns. `reading` can read any fitness.
`_plain` is its compiled shortcut for the usual kind, which the engine uses too.
"""

from collections.abc import Iterable

from deap_enlu.fitness.copies import (
    custom_dominance_state,
    deepcopy_whole,
    restore_custom_dominance,
)
from deap_enlu.fitness.snapshot import (
    FitnessSnapshot,
    Individual,
    NeedsFallback,
    Number,
    Shape,
    beats,
    dominates,
    to_float,
)

try:
    from deap_enlu.fitness._plain import read
except ImportError:  # installed without a compiler
    from deap_enlu.fitness.reading import read

__all__ = [
    "FitnessSnapshot",
    "Individual",
    "NeedsFallback",
    "Number",
    "Shape",
    "beats",
    "custom_dominance_state",
    "deepcopy_whole",
    "dominates",
    "read",
    "read_all",
    "restore_custom_dominance",
    "to_float",
]


def read_all(
    individuals: Iterable[Individual], shape: Shape | None = None
) -> list[FitnessSnapshot]:
    """Read individuals that are to be compared with one another."""
    snapshots = []
    for position, individual in enumerate(individuals):
        snapshots.append(read(individual, position, shape))
        shape = snapshots[-1].shape
    return snapshots
