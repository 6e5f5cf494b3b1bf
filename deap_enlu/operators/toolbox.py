"""`accelerate(toolbox)`: register twins in place of DEAP's functions."""

import copy
import itertools
import warnings
from collections.abc import Callable, Sized
from contextlib import suppress
from functools import partial
from typing import Any

from deap import base, tools

import deap_enlu  # its selectors are imported on first use, which `accelerate()` never makes
from deap_enlu.fitness import Individual, read
from deap_enlu.fitness.reading import PARETO_RELATIONS
from deap_enlu.operators import sorting
from deap_enlu.operators.compiled import twins
from deap_enlu.operators.originals import FUNCTIONS
from deap_enlu.operators.table import REPLACEABLE, TWINS

_BY_VIOLATION = "ranks individuals with broken constraints by their violation"
_OWN_DOMINATES = 'uses the fitness\'s own `dominates` under nd="log"'
_warned: set[str] = set()


def accelerate_toolbox(toolbox: Any) -> list[str]:
    _warned.clear()
    replaced = []
    for alias, function in list(vars(toolbox).items()):
        if (twin := twin_of(function)) is not function:
            setattr(toolbox, alias, twin)
            replaced.append(alias)
    return replaced


def twin_of(function: Any) -> Any:
    """The twin of a function, with the same bound arguments; or the function, if it has none."""
    if type(function) is not partial:
        return _BY_ID.get(id(function), function)
    if (twin := twin_of(function.func)) is function.func:
        return function
    bound = partial(twin, *function.args, **function.keywords)
    vars(bound).update(vars(function))
    return bound


def selNSGA2(individuals: Any, k: Any, nd: str = "standard", **options: Any) -> Any:
    """`deap.tools.selNSGA2` in an accelerated toolbox. It also sets `fitness.rank`."""
    if options or (twins and twins.is_ordinary(individuals, k) and sorting.is_unpatched()):
        # The same result, and it reuses the fronts of the last call.
        return deap_enlu.selNSGA2(individuals, k, nd, **options)
    ours = partial(deap_enlu.selNSGA2, individuals, k, nd)
    return _as_deap(partial(_select_with_ranks, individuals, k, nd), ours, individuals, nd)


def sortNondominated(
    individuals: Any, k: Any, first_front_only: bool = False, **options: Any
) -> Any:
    """`deap.tools.sortNondominated` in an accelerated toolbox."""
    ours = partial(deap_enlu.sortNondominated, individuals, k, first_front_only, **options)
    exact = partial(sorting.sortNondominated, individuals, k, first_front_only)
    return ours() if options else _as_deap(exact, ours, individuals, "standard")


def _as_deap(exact: Callable[[], Any], ours: Callable[[], Any], individuals: Any, nd: str) -> Any:
    """DEAP's result, except in the two documented cases, and where DEAP would raise.

    There it is the result of this package's own function, or its clearer error.
    """
    if not isinstance(individuals, Sized):  # an iterator, which can be read only once
        return ours()
    try:
        difference = _difference(individuals, nd)
        result = ours() if difference else None
    except ValueError:  # some are unevaluated or NaN, which only DEAP's way allows
        difference = None
    if difference is None:
        with suppress(Exception):
            return exact()
        return ours()
    if difference not in _warned:
        _warned.add(difference)
        warnings.warn(
            f"deap_enlu.accelerate(toolbox) {difference}, which DEAP does not, so this run may "
            "differ from DEAP's. For DEAP's exact run, call deap_enlu.accelerate() without the "
            "toolbox. To keep this behaviour without the warning, register deap_enlu.selNSGA2 or "
            "deap_enlu.sortNondominated.",
            RuntimeWarning,
            stacklevel=3,
        )
    return result


def _difference(individuals: Any, nd: str) -> str | None:
    """Which of the two documented differences from DEAP applies, if any."""
    classes = {type(getattr(individual, "fitness", None)) for individual in individuals}
    if any(getattr(cls, "dominates", None) not in PARETO_RELATIONS for cls in classes):
        return _OWN_DOMINATES if nd == "log" else None
    constrained = any(issubclass(cls, base.ConstrainedFitness) for cls in classes)
    if constrained and any(read(individual).violation for individual in individuals):
        return _BY_VIOLATION
    return None


def _select_with_ranks(individuals: Any, k: Any, nd: str) -> Any:
    ranks, assign_distances = itertools.count(), sorting.helper("assignCrowdingDist")

    def assign(front: list[Individual]) -> None:
        assign_distances(front)
        rank = next(ranks)
        with suppress(AttributeError):  # the class may have a `rank` that cannot be set
            for individual in front:
                individual.fitness.rank = rank

    return sorting.select(individuals, k, nd, assign)


IN_TOOLBOXES: dict[str, Any] = {
    **{name: twin for name, twin in TWINS.items() if name in dir(tools)},
    "assignCrowdingDist": TWINS["assignCrowdingDist"],
    "selNSGA2": selNSGA2,
    "sortNondominated": sortNondominated,
}
"""What a toolbox gets in place of each of DEAP's operators."""

_BY_ID = {id(FUNCTIONS[name]): IN_TOOLBOXES[name] for name in IN_TOOLBOXES if name in REPLACEABLE}
if "Toolbox.register" in REPLACEABLE:
    _BY_ID |= {id(copy.deepcopy): twins.clone, id(twins.portable_clone): twins.clone}
