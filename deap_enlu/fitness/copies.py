"""Copies that keep all of a fitness."""

import copy
from typing import Any

from deap_enlu.fitness.snapshot import FitnessSnapshot, Individual


def deepcopy_whole(individual: Individual, memo: dict[int, Any]) -> Individual:
    """A deep copy with all of the fitness. DEAP's own has only the values, and no violation."""
    twin = copy.deepcopy(individual, memo)
    vars(twin.fitness).update(copy.deepcopy(vars(individual.fitness), memo))
    return twin


def custom_dominance_state(snapshot: FitnessSnapshot) -> dict[str, Any] | None:
    """The attributes of `snapshot.custom_dominance`. A deep copy of a fitness would drop them."""
    return None if snapshot.custom_dominance is None else dict(vars(snapshot.custom_dominance))


def restore_custom_dominance(state: dict[str, Any] | None, fitness: Any) -> Any:
    """A copy of `fitness` with those attributes."""
    if state is None:
        return None
    custom_dominance = copy.copy(fitness)
    vars(custom_dominance).update(state)
    return custom_dominance
