"""Pictures of fronts and of a run's progress. They need matplotlib, from the `plot` extra.

Each function draws on the `Axes` that you give, or on a new figure, and returns the `Axes`.
"""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError('deap_enlu.plot needs matplotlib: pip install "deap-enlu[plot]"') from error

from deap_enlu.plot.logbook import _FirstPanel, progress  # noqa: F401, as pickled figures name it
from deap_enlu.plot.objectives import fronts

__all__ = ["fronts", "progress"]

# A pickle names the module of a function, so let that be the public one.
fronts.__module__ = progress.__module__ = __name__
