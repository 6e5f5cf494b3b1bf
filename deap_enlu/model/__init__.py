"""A model of the results so far, which says what is worth evaluating. It knows only numbers."""

from deap_enlu.model.memory import Result
from deap_enlu.model.surrogate import Surrogate

__all__ = ["Result", "Surrogate"]
