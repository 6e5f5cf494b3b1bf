"""The archive's store, the selector and the hall's index, on the textbook algorithms.

They serve what the engine does not: counted comparisons, the baseline sorts, fitness classes with
their own `dominates`, numbers that no float holds, and installs without a compiler.
"""

from deap_enlu.ranking.fallback.hall import HallIndex
from deap_enlu.ranking.fallback.selector import Selector
from deap_enlu.ranking.fallback.store import Store

__all__ = ["HallIndex", "Selector", "Store"]
