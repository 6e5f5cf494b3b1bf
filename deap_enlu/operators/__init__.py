"""Twins of DEAP's functions, and `accelerate`, which puts them in place.

A twin has the signature of DEAP's function. From the same state of `random` it gives the same
objects, types and bits, and leaves the same state. For any input that it cannot handle, it calls
DEAP's function.
"""

import copy
from typing import TYPE_CHECKING, Any

from .acceleration import accelerate as accelerate
from .compiled import twins
from .table import TWINS
from .toolbox import twin_of as twin_of

if TYPE_CHECKING or twins:
    from ._twins import clone, first_of_simulated_binary, is_inside
else:
    from .bounds import is_inside as is_inside

    clone = copy.deepcopy

    def first_of_simulated_binary(ind1: Any, ind2: Any, settings: dict[str, Any]) -> Any:
        return cxSimulatedBinaryBounded(ind1, ind2, **settings)[0]


if TYPE_CHECKING:
    from ._twins import *  # noqa: F403
    from .sorting import sortLogNondominated as sortLogNondominated
else:
    cxBlend, cxUniform = TWINS["cxBlend"], TWINS["cxUniform"]
    cxSimulatedBinaryBounded = TWINS["cxSimulatedBinaryBounded"]
    mutFlipBit, mutGaussian = TWINS["mutFlipBit"], TWINS["mutGaussian"]
    mutPolynomialBounded = TWINS["mutPolynomialBounded"]
    selTournamentDCD, sortLogNondominated = TWINS["selTournamentDCD"], TWINS["sortLogNondominated"]
