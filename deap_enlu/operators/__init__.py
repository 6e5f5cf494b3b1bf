"""Twins of DEAP's functions, and `accelerate`, which puts them in place.

A twin has the signature of DEAP's function. From the same state of `random` it gives the same
objects, types and bits, and leaves the same state. For any input that it cannot handle, it calls
DEAP's function.
"""

import copy
from typing import TYPE_CHECKING, Any

from deap_enlu.operators.acceleration import accelerate as accelerate
from deap_enlu.operators.compiled import twins
from deap_enlu.operators.table import TWINS
from deap_enlu.operators.toolbox import twin_of as twin_of

if TYPE_CHECKING or twins:
    from deap_enlu.operators._twins import clone, is_inside, make_first_child
else:
    from deap_enlu.operators.bounds import is_inside as is_inside

    clone = copy.deepcopy

    def make_first_child(ind1: Any, ind2: Any, settings: dict[str, Any]) -> bool:
        return False


if TYPE_CHECKING:
    from deap_enlu.operators._twins import *  # noqa: F403
    from deap_enlu.operators.sorting import sortLogNondominated as sortLogNondominated
else:
    cxBlend, cxUniform = TWINS["cxBlend"], TWINS["cxUniform"]
    cxSimulatedBinaryBounded = TWINS["cxSimulatedBinaryBounded"]
    mutFlipBit, mutGaussian = TWINS["mutFlipBit"], TWINS["mutGaussian"]
    mutPolynomialBounded = TWINS["mutPolynomialBounded"]
    selTournamentDCD, sortLogNondominated = TWINS["selTournamentDCD"], TWINS["sortLogNondominated"]
