"""Compiled stand-ins that make the full grids take minutes rather than hours.

They compute what `deap_enlu.textbook`, DEAP's operators and the public selectors compute, and the
tests hold them to that, count for count.
"""

try:
    from .core import Nsga2, breed, dtlz, tally
except ImportError as error:
    raise ImportError(
        "the experiments need the compiled build: reinstall deap-enlu where a C++ compiler is found"
    ) from error

__all__ = ["Nsga2", "breed", "dtlz", "tally"]
