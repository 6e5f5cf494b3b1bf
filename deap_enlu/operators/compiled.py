"""The compiled twins, or None if the package was installed without a compiler."""

from typing import Any

from deap_enlu._install import warn_of_missing_engine

twins: Any
try:
    from deap_enlu.operators import _twins as twins
except ImportError as error:
    twins = None
    warn_of_missing_engine(error)
