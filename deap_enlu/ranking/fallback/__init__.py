"""The archive's store, the selector and the hall's index, on the textbook algorithms.

They serve what the engine does not: counted comparisons, the baseline sorts, fitness classes with
their own `dominates`, numbers that no float holds, and installs without a compiler.
"""

from .hall import HallIndex
from .selector import Selector
from .store import Store

__all__ = ["HallIndex", "Selector", "Store"]
