"""The types of array that all parts share, and the filter for non-dominated rows."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_enlu._interruptible import interruptibly

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

_MOST_OBJECTIVES = 255  # moocore's limit
_QUICK = 20_000  # numbers, which are filtered before anyone would press Ctrl-C


def undominated(costs: NDArray[Any], keep_equal: bool = True) -> Mask:
    """Mark the rows that no other dominates. The values may be infinite, or exact integers."""
    import moocore  # slow to import, and most scripts do without it

    if not costs.size:
        return np.ones(len(costs), dtype=bool)
    if costs.dtype != float or not np.isfinite(costs).all():  # moocore takes only finite floats
        orders = [np.unique(column, return_inverse=True)[1] for column in costs.T]
        costs = np.column_stack(orders).astype(float)
    if 1 < costs.shape[1] <= _MOST_OBJECTIVES:
        mark = partial(moocore.is_nondominated, costs, keep_weakly=keep_equal)
        return mark() if costs.size < _QUICK else interruptibly(mark)
    marks = np.ones(len(costs), dtype=bool)
    for i in np.lexsort(costs.T):  # in this order, no row is dominated by a later one
        if marks[i]:
            marks &= (costs < costs[i]).any(axis=1) | ((costs == costs[i]).all(axis=1) & keep_equal)
            marks[i] = True
    return marks
