"""Selection by reference directions: MOEA/DD's rule and NSGA-III's, with their normalisation."""

from .lattice import reference_directions
from .rule import DirectionsRule
from .settings import Directions

__all__ = ["Directions", "DirectionsRule", "reference_directions"]
