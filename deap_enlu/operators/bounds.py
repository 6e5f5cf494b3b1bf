"""Whether genes lie within the bounds of an operator."""

from itertools import repeat
from typing import Any

import numpy as np


def is_inside(individual: Any, low: Any, up: Any) -> bool:
    """Whether no gene is below `low` or above `up`, each a number or a sequence.

    NaN counts as inside, and so does a gene beyond the end of a sequence.
    """
    genes = (
        list.copy(individual) if isinstance(individual, list) else np.asarray(individual).tolist()
    )
    lows, ups = (bound if np.iterable(bound) else repeat(bound) for bound in (low, up))
    below = any(gene < least for gene, least in zip(genes, lows, strict=False))
    return not below and not any(gene > most for gene, most in zip(genes, ups, strict=False))
