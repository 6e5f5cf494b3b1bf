"""Compiled functions that make the full grids take minutes rather than hours.

`tally` counts what the baselines of `deap_enlu.textbook` count, and `dtlz` gives the values of
`deap.benchmarks`. The tests check both.
"""

try:
    from .core import dtlz, tally
except ImportError as error:
    raise ImportError(
        "the experiments need the compiled build: reinstall deap-enlu where a C++ compiler is found"
    ) from error

__all__ = ["dtlz", "tally"]
