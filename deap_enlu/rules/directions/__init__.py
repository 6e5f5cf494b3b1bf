"""Selection by reference directions: MOEA/DD's rule and NSGA-III's, with their normalisation."""

from deap_enlu.rules.directions.lattice import reference_directions
from deap_enlu.rules.directions.rule import DirectionsRule
from deap_enlu.rules.directions.settings import Directions

__all__ = ["Directions", "DirectionsRule", "reference_directions"]
